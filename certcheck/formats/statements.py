"""The grammar's statements of an instance and a schedule to kernel objects: a method for each rule.

A method takes the words that its rule keeps. A rule within a statement, such as `runs`, is a list.
"""

from collections.abc import Sequence
from typing import NamedTuple

from certcheck.formats.assertions import Assertions
from certcheck.formats.spelling import WordError, name_of
from certcheck.formats.text import Text
from certcheck.formats.writer import quoted
from certcheck.kernel.model import MAX_STEP, Run, Train
from certcheck.outcomes import Rule


class Steps(NamedTuple):
    """The steps of one train, and the line that gives them."""

    line: int
    runs: tuple[Run, ...]


class Statements(Assertions):
    """All that a certificate says, before any of it is held against the rest."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.last_station = 0
        self.stations_line: int | None = None
        self.eager_line: int | None = None
        self.trains: list[Train] = []
        self.train_lines: list[int] = []
        self.moves: dict[str, Steps] = {}
        self.enters: dict[str, Steps] = {}

    def header(self, version: str) -> None:
        """The version of the format."""
        self.version = int(version)

    def stations(self, last: str) -> None:
        """The line."""
        self._refuse_repeat("stations", self.stations_line)
        self.last_station, self.stations_line = int(last), self.line

    def internal(self, name: str, origin: str, destination: str) -> None:
        """A train at a station."""
        self.trains.append(Train(name_of(name), int(origin), int(destination), False))
        self.train_lines.append(self.line)

    def external(self, name: str, origin: str, destination: str) -> None:
        """A train at an outer."""
        self.trains.append(Train(name_of(name), int(origin), int(destination), True))
        self.train_lines.append(self.line)

    def move(self, name: str, runs: Sequence[Sequence[str]]) -> None:
        """A train's steps, in the long form. A run of one step has no second word."""
        self._add_steps(self.moves, name_of(name), runs)

    def eager(self) -> None:
        """The schedule is in the short form."""
        self._refuse_repeat("schedule", self.eager_line)
        self.eager_line = self.line

    def enter(self, name: str, step: str) -> None:
        """An external train's entry, in the short form."""
        self._add_steps(self.enters, name_of(name), [(step, step)])

    def _refuse_repeat(self, keyword: str, earlier: int | None) -> None:
        if earlier:
            why = f"'{keyword}' is given twice, on lines {earlier} and {self.line}"
            raise self.text.error(Rule.DUPLICATE, why, self.line, also=[earlier])

    def _add_steps(self, steps: dict[str, Steps], name: str, runs: Sequence[Sequence[str]]) -> None:
        if earlier := steps.get(name):
            why = f"{quoted(name)} has its steps twice, on lines {earlier.line} and {self.line}"
            raise self.text.error(Rule.DUPLICATE, why, self.line, also=[earlier.line])
        steps[name] = Steps(self.line, _joined(runs))


def _joined(written: Sequence[Sequence[str]]) -> tuple[Run, ...]:
    """The runs, with those that follow one another without a wait made into one."""
    runs: list[Run] = []
    time = 0
    for left, right in written:
        first = int(left)
        last = int(right) if right else first
        if not time < first <= last <= MAX_STEP:
            raise _bad_run(left, time, first, last)
        if first == time + 1 and runs:
            first, _ = runs.pop()
        runs.append((first, last))
        time = last
    return tuple(runs)


def _bad_run(word: str, time: int, first: int, last: int) -> WordError:
    if last > MAX_STEP:
        return WordError(word, Rule.LIMIT, f"found a step past {MAX_STEP:,}")
    if first <= time:
        why = f"found step {first}, expected one after {time}: steps increase, from 1"
    else:
        why = f"found the run {first}..{last}, expected its first step before its last"
    return WordError(word, Rule.STEPS, why)
