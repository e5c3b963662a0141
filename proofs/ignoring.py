"""Ignoring some trains costs nothing. A legal schedule stays legal without them, and external ones
can be put back after the others have finished.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from _evidence import FULL, QUICK

from certcheck import Case, Fact, Instance, Statement
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.ties import Tie, random_for, some_schedule
from certcheck.kernel.model import Runs
from certcheck.kernel.rules import violations
from certcheck.logic.reading import by_train
from certcheck.paper.schedules import others_last


class Sample(NamedTuple):
    """A legal schedule, some of its trains, and the external ones among the others."""

    schedule: Runs
    kept: list[int]
    ignored: list[bool]

    def without_the_ignored(self) -> Runs:
        return tuple(
            () if out else runs for runs, out in zip(self.schedule, self.ignored, strict=True)
        )


def sample(case: Case) -> Sample:
    random, trains = random_for(case.instance), case.instance.trains
    kept = random.sample(range(len(trains)), random.randint(min(1, len(trains)), len(trains)))
    ignored = [train.external and k not in kept for k, train in enumerate(trains)]
    return Sample(some_schedule(case.instance, random), kept, ignored)


def conclusion(case: Case, sooner: int = 0) -> Iterator[Fact]:
    instance, some = case.instance, sample(case)
    part = Instance(instance.last_station, tuple(instance.trains[k] for k in some.kept))
    legal = not violations(part, tuple(some.schedule[k] for k in some.kept))
    yield Fact(legal, "it is legal without some trains", bites=part != instance)
    if any(some.ignored):
        whole = others_last(instance, some.without_the_ignored())
        shifted = [
            tuple((first - sooner * out, last - sooner * out) for first, last in runs)
            for runs, out in zip(whole, some.ignored, strict=True)
        ]
        case.value(tuple(shifted))
        yield Fact(all(whole[k] == some.schedule[k] for k in some.kept), "no other train is later")


def dropped(case: Case, tie: Tie) -> Iterator[Fact]:
    schedule, kept, _ = sample(case)
    yield from tie.holds(schedule, m=len(kept), kept=by_train(kept))
    if kept:
        yield tie.denies("one train kept twice", schedule, (0, 1, 0), m=2, kept=lambda _: 0)


def appended(case: Case, tie: Tie) -> Iterator[Fact]:
    if any((some := sample(case)).ignored):
        part, ignored = some.without_the_ignored(), by_train(some.ignored)
        whole, clear = others_last(case.instance, part), max(runs[-1][1] for runs in part if runs)
        yield from tie.holds(whole, ignored=ignored, clear=clear)
        ours = tie.value("otherwise", whole, ignored=ignored, clear=clear) == 0
        yield Fact(ours, "our schedule is the theorem's", bites=False)
        at = (some.ignored.index(True), 0, 0)
        yield tie.denies("an entry before time 1", whole, at, ignored=ignored, clear=-1)


ignoring = Statement(
    "ignoring",
    Proved(
        conclusion,
        Part("without any of its trains, a legal schedule is legal", "ignoring.dropped", dropped),
        Part(
            "a legal schedule for all but some external trains extends to those, at no cost",
            "ignoring.appended",
            appended,
        ),
    ),
    quick=QUICK,
    full=FULL,
)
too_strong = replace(  # they enter while the last of the others is at its destination
    ignoring,
    name="ignoring-too-strong",
    conclusion=attempted(lambda case: conclusion(case, sooner=1), "ignoring.too_strong"),
    expected="fails",
)
