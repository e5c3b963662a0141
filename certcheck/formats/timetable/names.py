"""Which train a cell names."""

import re
import unicodedata
from collections import defaultdict
from decimal import Decimal
from functools import cached_property

from certcheck.formats.document import MAX_NAME
from certcheck.formats.text import Text, listed, near_miss, shorten
from certcheck.formats.timetable.cells import trimmed
from certcheck.formats.timetable.writer import as_text
from certcheck.formats.workbooks.sheet import refuse_unusable
from certcheck.formats.writer import quoted
from certcheck.kernel.model import Instance
from certcheck.outcomes import Rule

_NUMBER = re.compile(r"[+-]?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:[eE][+-]?[0-9]{1,3})?")


class Names:
    """A name counts as it is spelt. Failing that, it counts as a spreadsheet may have left it."""

    def __init__(self, text: Text, instance: Instance) -> None:
        self.text = text
        self.names = [train.name for train in instance.trains]
        self.spellings = {quoted(name): i for i, name in enumerate(self.names)}
        self.spellings |= {name: i for i, name in enumerate(self.names)}
        self.spellings |= {as_text(name): i for name, i in self.spellings.items()}
        self.altered: dict[str, int] = {}

    @cached_property
    def _by_value(self) -> dict[Decimal | str, list[int]]:
        trains = defaultdict(list)
        for i, name in enumerate(self.names):
            trains[_value(name)].append(i)
        return dict(trains)

    def fitting(self, cell: str) -> list[int]:
        """The positions of the trains that the cell may name."""
        for spelling in (cell, cell.strip(), trimmed(cell)):
            if spelling in self.spellings:
                return [self.spellings[spelling]]
        return self._by_value.get(_value(trimmed(cell)), [])

    def position(self, cell: str, line: int) -> int:
        """The position of the one train that the cell names."""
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
        if not name:
            hint = "name the train in every row; an empty or merged cell is not filled from above"
            raise self.text.error(Rule.TRAIN, "found no train in this row", line, hint=hint)
        why = f"found '{shorten(name)}', expected a train of the instance"
        raise self.text.error(Rule.TRAIN, why, line, hint=near_miss(name, self.names))

    def notes(self) -> list[str]:
        """A word on the names that were not spelt as in the instance."""
        if not self.altered:
            return []
        trains = [self.names[i] for i in self.altered.values()]
        return [f"read {listed(self.altered)} as {listed(trains)}: no other train fits"]


def _value(name: str) -> Decimal | str:
    """What a spreadsheet or an input method keeps of a name: 007 is 7, and Ａ is A."""
    if len(name) > MAX_NAME:
        return name
    name = unicodedata.normalize("NFKC", name).removeprefix("'")
    if _NUMBER.fullmatch(name):
        return Decimal(name)
    return name.upper() if name.upper() in ("TRUE", "FALSE") else name
