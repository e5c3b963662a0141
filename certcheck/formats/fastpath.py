"""A whole statement at a time, by patterns that `derive.py` makes from the grammar.

Lark's time goes by the word, and loading it takes longer than checking most files. So it starts
only at the first line that no pattern takes: to read on from there, or to say what is wrong.
"""

import json
import re
from functools import cache, cached_property
from typing import Any

from certcheck.formats.spelling import WordError
from certcheck.formats.statements import Statements
from certcheck.shipped import folder

STORED = folder("grammar") / "fastpath.json"
_PREFIX = 3  # letters by which a line is taken for the same kind of statement as an earlier one


class _Rule:
    """A statement's pattern, with a group for each word or list that its method takes.

    `lists` holds the position of each list among those, and the pattern of its items.
    """

    def __init__(self, name: str, pattern: str, lists: list[tuple[int, str]]) -> None:
        self.name, self._pattern, self._lists = name, pattern, lists

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(self._pattern)

    @cached_property
    def lists(self) -> list[tuple[int, re.Pattern[str]]]:
        return [(position, re.compile(item)) for position, item in self._lists]

    def apply(self, match: re.Match[str], statements: Statements) -> None:
        words: list[Any] = list(match.groups())
        for position, item in self.lists:
            words[position] = item.findall(words[position])
        getattr(statements, self.name)(*words)


@cache
def _rules() -> dict[str, _Rule]:
    stored = json.loads(STORED.read_text(encoding="utf-8"))
    return {name: _Rule(name, **parts) for name, parts in stored.items()}


def read(statements: Statements) -> str | None:
    """Give `statements` those of its text. Returns what is left for Lark, if anything is."""
    content, rules = statements.text.text, dict(_rules())
    header, end = rules.pop("header"), rules.pop("end")
    if not (opening := header.pattern.match(content)):
        return content
    header.apply(opening, statements)
    position = opening.end()
    statements.line = 1 + content.count("\n", 0, position)
    recent: dict[str, _Rule] = {}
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
            return None if whole else _only(statements, position, len(content))
        try:
            rule.apply(match, statements)
        except WordError:  # Lark will find the word's column
            return _only(statements, position, match.end()) + "end\n"
        statements.line += content.count("\n", position, match.end())
        position = match.end()


def _only(statements: Statements, start: int, stop: int) -> str:
    """A header, empty lines for those already read, and then this part of the text."""
    content = statements.text.text
    line_start = content.rfind("\n", 0, start) + 1
    empty_lines = "\n" * (statements.line - 1)
    return f"certcheck {statements.version}{empty_lines}{content[line_start:stop]}"
