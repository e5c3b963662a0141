"""The conservation law: the external trains weigh no more than the holes can collect.

It is proved for all weights and every φ. It is tried here with one: each train weighs 1, and with a
max-delay of X a hole lets in at most one train in each step up to X + 1.
"""

from typing import Any

from z3 import And, If

from certcheck import Cases, Statement
from certcheck.conjectures.weighing import Weighing
from certcheck.paper.testbeds import crowd


def entries(lost: int) -> Weighing:
    def steps_left(s: Any, t: Any, line: Any) -> Any:
        left = line.value + 2 - t - lost
        return If(And(s <= line.last_station, left > 0), left, 0)

    return Weighing(lambda train, line: 1, steps_left, metric="max-delay")


crowded = Cases.of("crowded lines", [(3, 1, 0), (6, 1, 0), (6, 2, 0), (12, 2, 5)], crowd)
quick, full = [Cases.every(2), crowded], [Cases.every(4), crowded, Cases.drawn(1_000)]

conservation = Statement("conservation", entries(lost=0), quick=quick, full=full)
too_strong = Statement(  # each hole comes a step later
    "conservation-too-strong", entries(lost=1), quick=quick, full=full, expected="fails"
)
