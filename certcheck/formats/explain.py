"""What Lark refused and what it expected there, in the user's words. Nothing is accepted here."""

import re

from lark import Lark, Token, UnexpectedInput
from lark.lexer import PatternStr

from certcheck.formats.spelling import MAX_DIGITS, TIMES_NOT_STATIONS
from certcheck.formats.text import Text
from certcheck.kernel.metrics import Metric
from certcheck.messages import near_miss, shorten
from certcheck.outcomes import MalformedError, Rule

_HEADER = "the header 'certcheck 1'"
_MOVE = re.compile(r"(?i)\s*move\s")
_SPACES = re.compile(r"[^\S\n]*")
_UP_TO_LAST_WRITTEN = re.compile(r"(?ms).*^[^\S\n]*+(?=[^\s#])")
_WORD = re.compile(r"[^\s#]{0,200}")


def explain(text: Text, parser: Lark, content: str, error: UnexpectedInput) -> MalformedError:
    """The error for the place in `content` at which the parser stopped."""
    if getattr(error, "token", Token("", "")).type == "$END":
        return _cut_off(text)
    stop = _word_start(content, error.pos_in_stream or 0)
    start = _SPACES.match(content, stop).end()  # type: ignore[union-attr]
    word = _WORD.match(content, start)[0]  # type: ignore[index]
    line, column = content.count("\n", 0, start) + 1, start - content.rfind("\n", 0, start)
    expected = _expected(parser, content[:stop], glued=bool(word) and start == stop)
    if "VERSION" in expected and re.fullmatch("[0-9][0-9.]*", word):
        why = f"found format version {shorten(word)}, but this release reads versions 1 to 3"
        return text.error(Rule.VERSION, why, line, column)
    if expected == ["$END"]:
        after = shorten(text.line(line).strip())
        why = f"found '{after}' after 'end', expected the end of the file"
        return text.error(Rule.SYNTAX, why, line, also=[_last_written(text, text.start_of(line))])
    if re.search(f"[0-9]{{{MAX_DIGITS + 1}}}", word):
        return text.error(Rule.LIMIT, f"found a number of over {MAX_DIGITS} digits", line, column)
    found = f"'{shorten(word)}'" if word else "the end of the line"
    wanted = _HEADER if "CERTCHECK" in expected else _either(parser, expected)
    hint = near_miss(word, _keywords(parser, expected)) if word else None
    if _MOVE.match(text.line(line)) and (word.startswith("->") or "MOVE" in expected):
        hint = TIMES_NOT_STATIONS
    return text.error(Rule.SYNTAX, f"found {found}, expected {wanted}", line, column, hint=hint)


def _cut_off(text: Text) -> MalformedError:
    if not (line := _last_written(text, len(text.text))):
        return text.error(Rule.SYNTAX, f"found only comments, expected {_HEADER}", 1)
    why = "found the end of the file, expected 'end'"
    hint = "the file may have been cut off; a whole one closes with the line 'end'"
    return text.error(Rule.SYNTAX, why, line, len(text.line(line)) + 1, hint=hint)


def _last_written(text: Text, stop: int) -> int:
    """The last line before this position that is more than a comment, or 0."""
    written = _UP_TO_LAST_WRITTEN.match(text.text, 0, stop)
    return text.line_at(written.end()) if written else 0


def _word_start(content: str, stop: int) -> int:
    """Lark takes `move` out of `mover` and stops within the word. The whole word is at fault."""
    if content[stop].isalnum() or content[stop] in "_-":
        while stop and content[stop - 1].isalpha():
            stop -= 1
    return stop


def _expected(parser: Lark, before: str, glued: bool) -> list[str]:
    """The terminals that may come next, or else after a space, in the grammar's order."""
    state = parser.parse_interactive(before)
    state.exhaust_lexer()
    names = state.accepts()
    if "_S" in names and (not glued or "CERTCHECK" in names):
        state.feed_token(Token("_S", " "))
        names = (names | state.accepts()) - {"_S"}
    if "_COMMA" in names:
        names.discard("_TO")  # the description of a run has said that
    order = [symbol.name for rule in parser.rules for symbol in rule.expansion]
    return sorted(names, key=lambda name: (name in ("_EOL", "END"), [*order, name].index(name)))


def _keywords(parser: Lark, expected: list[str]) -> list[str]:
    patterns = (parser.get_terminal(name).pattern for name in expected)
    keywords = [pattern.value for pattern in patterns if isinstance(pattern, PatternStr)]
    return [*keywords, *Metric] if "METRIC" in expected else keywords


def _either(parser: Lark, expected: list[str]) -> str:
    """The terminals in words: a keyword as it is spelt, and others by their comments."""
    comments = dict(re.findall(r"(?m)^(\w+):.* // (.*)$", parser.source_grammar))
    spelt = {name: f"'{parser.get_terminal(name).pattern.value}'" for name in expected}
    *others, last = (comments.get(name, spelt[name]) for name in expected)
    return f"{', '.join(others)} or {last}" if others else last
