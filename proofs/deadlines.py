"""A schedule's metric is within a target exactly if each train meets the kernel's deadline. If it
is not, it is at least the bound that the kernel draws from refuting the target.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from _evidence import FULL, QUICK, target_symbols

from certcheck import Bound, Case, Fact, Statement
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.ties import Tie, random_for, some_schedule
from certcheck.kernel.metrics import Metric, Target, beyond, deadlines
from certcheck.kernel.model import Runs
from certcheck.logic.reading import by_train

OFFSETS = [Fraction(k, 6) for k in (-30, -6, -3, -1, 0, 1, 4, 6)]


def near(case: Case) -> Iterator[tuple[Runs, Fraction, Target]]:
    """A schedule, its value, and each target around that value."""
    schedule = some_schedule(case.instance, random_for(case.instance))
    for metric in Metric if schedule else ():
        value = case.value(schedule, metric)
        for offset, strict in product(OFFSETS, (False, True)):
            yield schedule, value, Target(metric, value + offset, strict)


def conclusion(case: Case, sooner: int = 0) -> Iterator[Bound | Fact]:
    trains = case.instance.trains
    for schedule, value, target in near(case):
        within = value < target.value if target.strict else value <= target.value
        pairs = zip(schedule, deadlines(target, trains), strict=True)
        on_time = all(runs[-1][1] <= last - sooner for runs, last in pairs)
        about = f"a {target.metric} of {value} meets the deadlines for {target.value}"
        yield Fact(on_time == within, f"{about} exactly if it meets that target")
        if not within:
            yield Bound(value, ">=", beyond(trains, target), about=f"the {target.metric}", ratio=0)


def ties(case: Case, tie: Tie) -> Iterator[Fact]:
    for schedule, value, target in near(case):
        symbols = target_symbols(case.instance, target)
        yield from tie.holds(schedule, **symbols)
        if value == target.value and not target.strict:
            sooner = symbols | {"deadline": by_train([schedule[0][-1][1] - 1])}
            yield tie.denies("a deadline that is too soon", schedule, (0,), **sooner)


WORDS = "a train's cost is within a target exactly if it finishes by the kernel's deadline"
statement = Statement(
    "deadlines", Proved(conclusion, Part(WORDS, "deadlines.theorem", ties)), quick=QUICK, full=FULL
)
too_strong = replace(
    statement,
    name="deadlines-too-strong",
    conclusion=attempted(lambda case: conclusion(case, sooner=1), "deadlines.too_strong"),
    expected="fails",
)
