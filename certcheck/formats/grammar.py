"""Text to statements, by Lark and grammar/certificate.lark."""

from functools import cache
from typing import Any, cast

from lark import Lark, Token, Transformer, UnexpectedInput
from lark.tree import Meta

from certcheck.formats.explain import explain
from certcheck.formats.spelling import WordError
from certcheck.formats.statements import Statements
from certcheck.shipped import grammar_file


def source() -> str:
    """The grammar."""
    return grammar_file("certificate.lark")


@cache
def parser() -> Lark:
    """Lark's parser for the grammar."""
    return Lark(source(), parser="lalr", propagate_positions=True)


class _Calls(Transformer[Token, Any]):
    """Hands each statement to the method of its name. Any other rule becomes a list."""

    def __init__(self, statements: Statements) -> None:
        super().__init__()
        self.statements = statements

    def __default__(self, data: str, children: list[Any], meta: Meta) -> list[Any]:
        if method := getattr(self.statements, data, None):
            self.statements.line = meta.line
            method(*children)
        return children


def parse(content: str, statements: Statements) -> None:
    """Give `statements` those of `content`, whose lines have their numbers in the file."""
    try:
        tree = parser().parse(content)
    except UnexpectedInput as error:
        raise explain(statements.text, parser(), content, error) from None
    try:
        _Calls(statements).transform(tree)
    except WordError as fault:
        word = cast(Token, fault.word)
        raise statements.text.error(fault.rule, fault.why, word.line, word.column) from None
