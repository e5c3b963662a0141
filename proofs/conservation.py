"""The conservation law: the external trains weigh no more than the holes can collect.

It is proved for all weights and every φ, and read on each case with random weights. The bound that
is tried has each train weigh 1: with a max-delay of X, a hole lets in at most one train in each
step up to X + 1.
"""

from collections.abc import Iterator
from typing import Any

from z3 import And, If

from certcheck import Case, Cases, Fact, Statement
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.ties import Tie, some_schedule
from certcheck.conjectures.weighing import Weighing
from certcheck.kernel.weights import potential
from certcheck.logic.reading import Meaning, by_train
from certcheck.paper.testbeds import crowd


def entries(lost: int) -> Weighing:
    def steps_left(s: Any, t: Any, line: Any) -> Any:
        left = line.value + 2 - t - lost
        return If(And(s <= line.last_station, left > 0), left, 0)

    return Weighing(lambda train, line: 1, steps_left, metric="max-delay")


def ties(case: Case, tie: Tie) -> Iterator[Fact]:
    """With the kernel's φ for a schedule's own finishing times, and with a φ that is too small."""
    trains, schedule = case.instance.trains, some_schedule(case.instance, tie.random)
    due = [runs[-1][1] for runs in schedule]
    weights = [tie.random.choice((1, 1, 2, 7)) * train.external for train in trains]
    latest = [last - train.length + 1 for train, last in zip(trains, due, strict=True)]
    if any(weights) and (phi := potential(trains, due, weights)):
        symbols: dict[str, Meaning] = {"w": by_train(weights), "latest": by_train(latest)}
        yield from tie.holds(schedule, phi=phi.at, horizon=max(latest), **symbols)
        line = (1, case.instance.last_station)
        yield tie.denies("holes that collect nothing", schedule, line, phi=0, horizon=1, **symbols)


WORDS = "a region's external trains weigh no more than its holes can collect by φ"
crowded = Cases.of("crowded lines", [(3, 1, 0), (6, 1, 0), (6, 2, 0), (12, 2, 5)], crowd)
quick, full = [Cases.every(2), crowded], [Cases.every(4), crowded, Cases.drawn(1_000)]

conservation = Statement(
    "conservation",
    Proved(entries(lost=0), Part(WORDS, "conservation.theorem", ties)),
    quick=quick,
    full=full,
)
too_strong = Statement(  # each hole comes a step later
    "conservation-too-strong",
    attempted(entries(lost=1), "conservation.too_strong"),
    quick=quick,
    full=full,
    expected="fails",
)
