"""Which train, or which station of a network, a cell names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from certcheck.formats.document import MAX_NAME
from certcheck.formats.tables import as_text
from certcheck.formats.text import Text
from certcheck.formats.timetable.cells import is_number, trimmed
from certcheck.formats.timetable.headings import Role
from certcheck.formats.workbook import refuse_unusable
from certcheck.formats.writer import quoted
from certcheck.messages import listed, near_miss, shorten
from certcheck.outcomes import Rule

_NUMBER = re.compile(r"[+-]?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:[eE][+-]?[0-9]{1,3})?")


class Names:
    """A name counts as it is spelt. Failing that, it counts as a spreadsheet may have left it."""

    def __init__(self, text: Text, names: Sequence[str], rule: Rule = Rule.TRAIN) -> None:
        self.text, self.names, self.rule = text, names, rule
        self.spellings = {quoted(name): i for i, name in enumerate(self.names)}
        self.spellings |= {name: i for i, name in enumerate(self.names)}
        self.spellings |= {as_text(name): i for name, i in self.spellings.items()}
        self.altered: dict[str, int] = {}

    @cached_property
    def _by_value(self) -> dict[Decimal | str, list[int]]:
        positions = defaultdict(list)
        for i, name in enumerate(self.names):
            positions[_value(name)].append(i)
        return dict(positions)

    def fitting(self, cell: str) -> list[int]:
        """The positions of the names that the cell may stand for."""
        if cell in self.spellings:
            return [self.spellings[cell]]
        for spelling in (cell.strip(), trimmed(cell)):
            if spelling in self.spellings:
                return [self.spellings[spelling]]
        return self._by_value.get(_value(trimmed(cell)), [])

    def position(self, cell: str, line: int) -> int:
        """The position of the one name that the cell stands for."""
        if cell in self.spellings:
            return self.spellings[cell]
        fitting, name = self.fitting(cell), trimmed(cell)
        if len(fitting) == 1:
            if name not in self.spellings:
                self.altered[name] = fitting[0]
            return fitting[0]
        refuse_unusable(self.text, line, cell)
        if fitting:
            why = f"found '{shorten(name)}', which fits {listed([self.names[i] for i in fitting])}"
            hint = "a spreadsheet turns such names into numbers; format the column as text"
            raise self.text.error(Rule.AMBIGUOUS, why, line, hint=hint)
        rule = noun = self.rule
        if not name:
            hint = f"name the {noun} in every row; an empty or merged cell is not filled from above"
            raise self.text.error(rule, f"found no {noun} in this row", line, hint=hint)
        why = f"found '{shorten(name)}', expected a {noun} of the instance"
        raise self.text.error(rule, why, line, hint=near_miss(name, self.names))

    def notes(self) -> list[str]:
        """A word on the names that were not spelt as in the instance."""
        if not self.altered:
            return []
        names = [self.names[i] for i in self.altered.values()]
        return [f"read {listed(self.altered)} as {listed(names)}: no other {self.rule} fits"]


class Known(NamedTuple):
    """The names of an instance. An in-comb's stations are numbers, and so have none."""

    trains: Names
    stations: Names | None

    def is_value(self, role: Role, cell: str) -> bool:
        """Whether the cell could be a train, a station or a time."""
        if role is Role.TRAIN:
            return bool(self.trains.fitting(cell))
        if role is Role.STATION and self.stations:
            return bool(self.stations.fitting(cell))
        return is_number(cell)


def _value(name: str) -> Decimal | str:
    """What a spreadsheet or an input method keeps of a name: 007 is 7, and Ａ is A."""
    if len(name) > MAX_NAME:
        return name
    name = unicodedata.normalize("NFKC", name).removeprefix("'")
    if _NUMBER.fullmatch(name):
        return Decimal(name)
    return name.upper() if name.upper() in ("TRUE", "FALSE") else name
