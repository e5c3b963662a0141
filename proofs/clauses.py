"""Clausal proofs are sound: where a schedule meets the deadlines, the kernel's clauses have a
model, so no proof can refute them.
"""

from collections.abc import Iterator
from dataclasses import replace

from pysat.solvers import Glucose4

from certcheck import Case, Cases, Fact, Statement
from certcheck.kernel.clauses import Encoding
from certcheck.kernel.metrics import Metric, Target, deadlines


def conclusion(case: Case, sooner: int = 0) -> Iterator[Fact]:
    trains = sorted(case.instance.trains, key=lambda train: (train.origin, train.external))
    for metric in Metric:
        due = [last - sooner for last in deadlines(Target(metric, case.optimum(metric)), trains)]
        clauses = Encoding(trains, due, horizon=max([1, *due])).clauses()
        with Glucose4(bootstrap_with=clauses) as solver:
            met = solver.solve()
        yield Fact(met, f"the clauses for the best {metric} have a model", bites=len(trains) > 1)


clauses = Statement(
    "clauses",
    conclusion,
    quick=[Cases.every(2), Cases.drawn(30, 8)],
    full=[Cases.every(4), Cases.drawn(1_000)],
)
too_strong = replace(
    clauses,
    name="clauses-too-strong",
    conclusion=lambda case: conclusion(case, sooner=1),
    expected="fails",
)
