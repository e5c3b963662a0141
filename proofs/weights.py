"""Weights are sound: where a schedule meets the deadlines, the trains weigh no more than the kernel
finds that the holes can collect. The kernel's two numbers must be the theorem's.
"""

from collections.abc import Iterator
from dataclasses import replace

from certcheck import Bound, Case, Cases, Fact, Statement
from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.kernel.weights import collectable, potential
from certcheck.logic.library import theorems


def conclusion(case: Case, spare: int = 0) -> Iterator[Bound | Fact]:
    trains = case.instance.trains
    by_length = [train.length if train.external else 0 for train in trains]
    alike = [1 if train.external else 0 for train in trains]
    for metric, weights in ((Metric.MAKESPAN, by_length), (Metric.MAX_STRETCH, alike)):
        due = deadlines(Target(metric, case.optimum(metric)), trains)
        if any(weights) and (phi := potential(trains, due, weights)):
            found = sum(weights), collectable(trains, phi)
            stated = theorems("weights").sides(case.instance, due, weights)
            yield Fact(found == stated, "the kernel's sums are the theorem's", bites=False)
            yield Bound(sum(weights) + spare, "<=", collectable(trains, phi), about="the weight")


weights = Statement(
    "weights",
    conclusion,
    quick=[Cases.every(2), Cases.drawn(30, 8)],
    full=[Cases.every(4), Cases.drawn(1_000)],
)
too_strong = replace(
    weights,
    name="weights-too-strong",
    conclusion=lambda case: conclusion(case, spare=1),
    expected="fails",
)
