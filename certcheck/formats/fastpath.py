"""A whole statement at a time, by patterns that `derive.py` makes from the grammar.

Lark's time goes by the word, and loading it takes longer than checking most files. So it starts
only at the first line that no pattern takes: to read on from there, or to say what is wrong.
"""

import json
import re
from collections import deque
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any, cast

from certcheck.formats.spelling import WordError
from certcheck.formats.statements import Statements
from certcheck.shipped import grammar_file

STORED = "fastpath.json"  # in the grammar's folder
_PREFIX = 3  # letters by which a line is taken for the same kind of statement as an earlier one
_LONG_LINE = 1_000  # characters
_KEPT_ITEMS = 3  # enough for any list to stay one


class _Word(str):
    """A word that knows its position in the text."""

    __slots__ = ("position",)
    position: int


def _located(match: re.Match[str]) -> list[Any]:
    words: list[Any] = list(match.groups())
    for n, found in enumerate(words):
        if found is not None:
            words[n] = _Word(found)
            words[n].position = match.start(n + 1)
    return words


class _StatementPattern:
    """A statement's pattern, in `parts`, with a group for each word or list that its method takes.

    `lists` holds the position of each list among those, and the pattern of its items.
    """

    def __init__(self, name: str, parts: list[str], lists: list[tuple[int, str]]) -> None:
        self.name, self._parts, self._lists = name, parts, lists

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile("".join(self._parts))

    @cached_property
    def lists(self) -> list[tuple[int, re.Pattern[str]]]:
        return [(position, re.compile(item)) for position, item in self._lists]

    def apply(self, match: re.Match[str], statements: Statements) -> None:
        words: list[Any] = list(match.groups())
        for position, item in self.lists:
            words[position] = item.findall(words[position])
        getattr(statements, self.name)(*words)

    def blame(self, match: re.Match[str], statements: Statements) -> None:
        """Apply again, with words that know their places, to say where one has no meaning."""
        words = _located(match)
        for position, item in self.lists:
            found = map(_located, item.finditer(match.string, *match.span(position + 1)))
            words[position] = [each if len(each) > 1 else each[0] for each in found]
        try:
            getattr(statements, self.name)(*words)
        except WordError as fault:
            at = cast(_Word, fault.word).position
            column = at - match.string.rfind("\n", 0, at)
            raise statements.text.error(fault.rule, fault.why, statements.line, column) from None

    def sound_items(self, content: str, start: int) -> Iterator[range]:
        """As far as a statement fits: where each of its lists is, but for its last few items."""
        opening = ""
        for part in reversed(self._parts):
            opening = f"(?:{part}{opening})?"
        match = re.compile(opening).match(content, start)
        for position, item in self.lists:
            if match and match[position + 1]:
                last = deque(item.finditer(content, *match.span(position + 1)), _KEPT_ITEMS)
                yield range(match.start(position + 1), last[0].start())


@cache
def _rules() -> dict[str, _StatementPattern]:
    stored = json.loads(grammar_file(STORED))
    return {name: _StatementPattern(name, **parts) for name, parts in stored.items()}


def read(statements: Statements) -> str | None:
    """Give `statements` those of its text. Returns what is left for Lark, if anything is."""
    content, rules = statements.text.text, dict(_rules())
    header, end = rules.pop("header"), rules.pop("end")
    if not (opening := header.pattern.match(content)):
        return content
    header.apply(opening, statements)
    position = opening.end()
    statements.line = 1 + content.count("\n", 0, position)
    recent: dict[str, _StatementPattern] = {}
    while True:
        prefix = content[position : position + _PREFIX]
        rule = recent.get(prefix, end)
        if not (match := rule.pattern.match(content, position)):
            for rule in rules.values():
                if match := rule.pattern.match(content, position):
                    recent[prefix] = rule
                    break
        if not match or rule is end:
            whole = match and match.end() == len(content)
            return None if whole else _rest(statements, position)
        try:
            rule.apply(match, statements)
        except WordError:
            rule.blame(match, statements)
            raise
        statements.line += content.count("\n", position, match.end())
        position = match.end()


def _rest(statements: Statements, start: int) -> str:
    """A header, empty lines for those already read, and then the text from this line on."""
    content = statements.text.text
    line_start = content.rfind("\n", 0, start) + 1
    pieces = [f"certcheck {statements.version}", "\n" * (statements.line - 1)]
    if content.find("\n", start) - start > _LONG_LINE:
        # Lark would take the items of a list one by one, only to find the fault after them.
        rules = (rule for rule in _rules().values() if rule.lists)
        for items in (each for rule in rules for each in rule.sound_items(content, start)):
            if items.start >= line_start:
                pieces += content[line_start : items.start], " " * len(items)
                line_start = items.stop
    return "".join([*pieces, content[line_start:]])
