"""The grammar's statements of an instance and a schedule to kernel objects: a method for each rule.

A method takes the words that its rule keeps. A rule within a statement, such as `runs`, is a list.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from certcheck.formats.assertions import Assertions
from certcheck.formats.document import OtherInstanceError
from certcheck.formats.spelling import TIMES_NOT_STATIONS, WordError, name_of
from certcheck.formats.text import Text
from certcheck.formats.writer import quoted
from certcheck.kernel.model import MAX_STEP, Run, Train
from certcheck.kernel.network import MAX_TIME, Link, Part, RoutedTrain, Station
from certcheck.messages import LONGEST_MESSAGE, shorten
from certcheck.outcomes import Problem, Rule

_Options = Sequence[Sequence[str]]  # each a key and its number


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
        self.network: dict[Part, dict[int, Any]] = {"stations": {}, "links": {}, "trains": {}}
        """The records of each part, by line."""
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

    def station(self, name: str, holds: str | None) -> None:
        """A station of a network."""
        self._declare("stations", Station(name_of(name), int(holds or 1)))

    def link(self, origin: str, direction: str, destination: str, options: _Options) -> None:
        """A link of a network."""
        ends, two_way = (name_of(origin), name_of(destination)), "<" in direction
        self._declare("links", Link(*ends, **_by_key(options), two_way=two_way))

    def train(self, name: str, route: Sequence[str], options: _Options) -> None:
        """A train of a network."""
        stops = tuple(map(name_of, route))
        self._declare("trains", RoutedTrain(name_of(name), stops, **_by_key(options)))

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

    def other_instance(self, why: str, line: int | None, *trains: str) -> OtherInstanceError:
        """The error for a file that embeds an instance other than the one given."""
        shown = (self.text.excerpt(line),) if line else ()
        why = shorten(f"this file embeds a different instance: the instance {why}", LONGEST_MESSAGE)
        problem = Problem(Rule.INSTANCE, why, self.text.name, line, trains=trains, excerpts=shown)
        return OtherInstanceError(problem)

    def _declare(self, part: Part, record: Station | Link | RoutedTrain) -> None:
        self._need_version(3, "a network")
        self.network[part][self.line] = record

    def _refuse_repeat(self, keyword: str, earlier: int | None) -> None:
        if earlier:
            why = f"'{keyword}' is given twice, on lines {earlier} and {self.line}"
            raise self.text.error(Rule.DUPLICATE, why, self.line, also=[earlier])

    def _add_steps(self, steps: dict[str, Steps], name: str, runs: Sequence[Sequence[str]]) -> None:
        if earlier := steps.get(name):
            why = f"{quoted(name)} has its steps twice, on lines {earlier.line} and {self.line}"
            raise self.text.error(Rule.DUPLICATE, why, self.line, also=[earlier.line])
        steps[name] = Steps(self.line, _joined(runs, MAX_STEP if self.version < 3 else MAX_TIME))


def _by_key(options: _Options) -> dict[str, Any]:
    numbers: dict[str, int] = {}
    for key, number in options:
        if key.casefold() in numbers:
            raise WordError(key, Rule.DUPLICATE, f"'{key}' is given twice")
        numbers[key.casefold()] = int(number)
    return numbers


def _joined(written: Sequence[Sequence[str]], latest: int) -> tuple[Run, ...]:
    """The runs, with those that follow one another without a wait made into one."""
    runs: list[Run] = []
    time = 0
    for left, right in written:
        first = int(left)
        last = int(right) if right else first
        if not time < first <= last <= latest:
            raise _bad_run(left, time, first, last, latest)
        if first == time + 1 and runs:
            first, _ = runs.pop()
        runs.append((first, last))
        time = last
    return tuple(runs)


def _bad_run(word: str, time: int, first: int, last: int, latest: int) -> WordError:
    if last > latest:
        return WordError(word, Rule.LIMIT, f"found a step past {latest:,}")
    if first == 0:
        why = f"found step 0, but the first is 1; {TIMES_NOT_STATIONS}"
    elif first <= time:
        why = f"found step {first}, expected one after {time}: steps increase, from 1"
    else:
        why = f"found the run {first}..{last}, expected its first step before its last"
    return WordError(word, Rule.STEPS, why)
