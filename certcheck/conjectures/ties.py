"""What ties a theorem to our code: its formulas, read on the cases of a sweep."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from random import Random
from types import ModuleType

from certcheck.conjectures.statement import Fact
from certcheck.formats.document import runs_of
from certcheck.kernel.model import Instance, Run, Runs
from certcheck.kernel.rules import violations
from certcheck.logic.checker import Premise, Theorem
from certcheck.logic.existence import Existence
from certcheck.logic.reading import (
    OF_THE_SCHEDULE,
    Formula,
    Meaning,
    Reading,
    Sentence,
    compiled,
    sentence,
)
from certcheck.logic.replay import hypotheses
from certcheck.logic.rules import RULES, i, t
from certcheck.outcomes import FaultError

# The most values of its variables at which a formula is read in one case.
RULE_TRIES, HYPOTHESIS_TRIES, CONCLUSION_TRIES = 8, 32, 40

_RULES = [premise for rule in RULES for premise in rule.premises]


def random_for(instance: Instance) -> Random:
    """Choices that depend on the instance alone, so that a failure repeats."""
    return Random(hash((instance.last_station, *(train[1:] for train in instance.trains))))


def some_schedule(instance: Instance, random: Random) -> Runs:
    """A legal schedule in which trains also wait without need."""
    trains, eagerness = instance.trains, random.choice((0.3, 0.6, 0.9))
    places = {k: train.origin - train.external for k, train in enumerate(trains)}
    moves: list[list[int]] = [[] for _ in trains]
    for step in count(1):
        places = {k: place for k, place in places.items() if place < trains[k].destination}
        if not places:
            break
        taken = {place for k, place in places.items() if place >= trains[k].origin}
        for k in sorted(places, key=lambda k: (-places[k], random.random())):
            if places[k] + 1 not in taken and random.random() < eagerness:
                if places[k] >= trains[k].origin:
                    taken.remove(places[k])
                places[k] += 1
                taken.add(places[k])
                moves[k].append(step)
    schedule = tuple(map(runs_of, moves))
    if found := violations(instance, schedule):
        raise FaultError(f"the kernel rejects a schedule that we built: {found[0].rule}")
    return schedule


def all_true(
    premises: Sequence[Premise], read: Reading, tries: int, random: Random
) -> Iterator[Fact]:
    """That each of these assumptions is true in the reading."""
    for premise in premises:
        if (values := read.exception(claim := sentence(premise), tries, random)) is not None:
            yield Fact(False, f"the proof assumes: {premise.words}{claim.naming(values)}")


def obeys(instance: Instance, schedule: Runs, random: Random) -> Iterator[Fact]:
    """That the rules are true of a legal schedule."""
    return all_true(_RULES, Reading(instance, schedule), RULE_TRIES, random)


@cache
def _witness(existence: Existence) -> tuple[Formula, Formula]:
    return compiled(existence.place, [i, t]), compiled(existence.finish, [i])


def built(existence: Existence, instance: Instance, **symbols: Meaning) -> Runs:
    """The schedule that a proof of existence builds for this instance."""
    read, (place, finish) = Reading(instance, **symbols), _witness(existence)

    def runs(k: int) -> tuple[Run, ...]:
        places = [read(place, k, time) for time in range(read(finish, k) + 1)]
        return runs_of([step for step in range(1, len(places)) if places[step] > places[step - 1]])

    return tuple(map(runs, range(len(instance.trains))))


@cache
def _term(module: ModuleType, name: str) -> Formula:
    return compiled(getattr(module, name))


@cache
def _hypotheses(theorem: Theorem | Existence, *, with_schedule: bool) -> list[Premise]:
    return [
        premise
        for premise in hypotheses(theorem)
        if with_schedule or not sentence(premise).needs & OF_THE_SCHEDULE
    ]


class Tie:
    """One theorem on one instance. Keywords give the meaning of the theorem's own symbols, and
    `at` the values of its variables. `seen` collects the truth values that its conclusion took:
    true with all its assumptions on a legal schedule, and false where our code says so."""

    def __init__(
        self, module: ModuleType, theorem: Theorem | Existence, instance: Instance
    ) -> None:
        self.module, self.theorem, self.instance = module, theorem, instance
        self.conclusion: Sentence = sentence(theorem)
        self.random = random_for(instance)
        self.seen: set[bool] = set()

    def holds(self, schedule: Runs, **symbols: Meaning) -> Iterator[Fact]:
        """The rules, the hypotheses and the conclusion are all true of this legal schedule."""
        read = Reading(self.instance, schedule, **symbols)
        yield from self._assumes(schedule, read)
        yield self._true(read, "the theorem's conclusion")

    def assumes(self, schedule: Runs, **symbols: Meaning) -> Iterator[Fact]:
        """The rules and the hypotheses are true of it. The conclusion is about another schedule."""
        return self._assumes(schedule, Reading(self.instance, schedule, **symbols))

    def _assumes(self, schedule: Runs, read: Reading) -> Iterator[Fact]:
        yield from obeys(self.instance, schedule, self.random)
        assumed = _hypotheses(self.theorem, with_schedule=True)
        yield from all_true(assumed, read, HYPOTHESIS_TRIES, self.random)
        self.seen.add(True)

    def describes(self, **symbols: Meaning) -> Iterator[Fact]:
        """The hypotheses that are about the instance alone are true of it."""
        assumed = _hypotheses(self.theorem, with_schedule=False)
        return all_true(assumed, Reading(self.instance, **symbols), HYPOTHESIS_TRIES, self.random)

    def denies(
        self, what: str, schedule: Runs | None = None, at: Sequence[int] = (), **symbols: Meaning
    ) -> Fact:
        """The conclusion is false here, so it does say something."""
        allowed = Reading(self.instance, schedule, **symbols)(self.conclusion.formula, *at)
        self.seen.add(False)
        return Fact(not allowed, f"the theorem's conclusion rules out {what}", bites=False)

    def least(
        self, name: str, bound: int, at: Sequence[int] = (), **symbols: Meaning
    ) -> Iterator[Fact]:
        """Our code's bound is the least value of the symbol `name` that the conclusion allows."""
        read = Reading(self.instance, **symbols, **{name: bound})
        yield self._true(read, f"the theorem's conclusion allows our bound, {name} = {bound}")
        below = f"{name} = {bound - 1}, which is below our bound"
        yield self.denies(below, None, at, **symbols, **{name: bound - 1})

    def refutes(self, at: Sequence[int] = (), **symbols: Meaning) -> bool:
        """Whether by the theorem no schedule meets its hypotheses: those about the instance alone
        are true, and the conclusion is false."""
        if list(self.describes(**symbols)):
            return False
        if Reading(self.instance, **symbols)(self.conclusion.formula, *at):
            return False
        self.seen.add(False)
        return True

    def value(self, name: str, schedule: Runs | None = None, /, **symbols: Meaning) -> int:
        """The value of a term that the theorem's module has under this name."""
        return Reading(self.instance, schedule, **symbols)(_term(self.module, name))

    def witness(self, **symbols: Meaning) -> Runs:
        """The schedule that the theorem builds, if it says that one exists."""
        assert isinstance(self.theorem, Existence)
        return built(self.theorem, self.instance, **symbols)

    def _true(self, read: Reading, about: str) -> Fact:
        values = read.exception(self.conclusion, CONCLUSION_TRIES, self.random)
        where = "" if values is None else self.conclusion.naming(values)
        return Fact(values is None, about + where, bites=False)
