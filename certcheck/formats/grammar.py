"""Text to statements, by Lark and grammar/certificate.lark."""

import json
import re
import unicodedata
from functools import cache

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken
from lark.lexer import TerminalDef

from certcheck.formats.document import MAX_NAME
from certcheck.formats.text import Text, shorten
from certcheck.formats.writer import is_bare
from certcheck.shipped import folder

# A name, or one of the words and numbers of a statement that the grammar has accepted.
WORD = re.compile(r'"(?:[^"\\]|\\.)*"|#.*|[^\s#"]+')
_COMMON = ("MOVE", "INTERNAL", "EXTERNAL", "STEP", "ENTER")


class _Statements(Transformer[Token, list[Token]]):
    def start(self, children: list[Token]) -> list[Token]:
        return children


def source() -> str:
    """The grammar."""
    return (folder("grammar") / "certificate.lark").read_text(encoding="utf-8")


@cache
def _parser() -> Lark:
    ranks = iter(range(100))

    def rank(terminal: TerminalDef) -> None:
        # No two terminals overlap (a test builds the grammar with strict=True), so priorities
        # change only the speed. Distinct ones stop Lark from testing for overlap on every start.
        terminal.priority = next(ranks) + 100 * (terminal.name in _COMMON)

    return Lark(
        source(), parser="lalr", lexer="basic", transformer=_Statements(), edit_terminals=rank
    )


def statements(text: Text) -> list[Token]:
    """One token for each statement, from the header to `end`."""
    text.limit_lines()
    try:
        tokens: list[Token] = _parser().parse(text.text)  # type: ignore[assignment]
    except (UnexpectedCharacters, UnexpectedToken) as error:
        from certcheck.formats.explain import explain

        cut_off = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        raise explain(text, None if cut_off else error.line) from None
    return tokens


def name_of(word: str, text: Text, line: int) -> str:
    """The train name that a NAME of the grammar spells."""
    if word[0] == '"':
        try:
            name = unicodedata.normalize("NFC", json.loads(word, strict=False))
            name.encode()
        except ValueError:
            fault = r"has a bad escape; expected \", \\, \n or a whole character as \uXXXX"
        else:
            fault = ""
    else:
        name, fault = word, "" if is_bare(word) else "must be quoted: it holds more than letters"
    if not fault and len(name) <= MAX_NAME:
        return name
    why = f"the name {shorten(word)} {fault or f'has over {MAX_NAME:,} characters'}"
    raise text.error("syntax" if fault else "limit", why, line, text.lines[line - 1].find(word) + 1)
