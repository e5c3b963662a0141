"""One try at a set of deadlines, with an effort that its level sets. This is a worker's task.

Level 0 runs the heuristic and looks for a "no" in small windows. Level 1 repairs late trains
with a SAT solver. Higher levels add the conservation relaxation, and spend four times more each.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance
from certcheck.search import effort
from certcheck.search import relaxation as conservation
from certcheck.search.counts import find_count
from certcheck.search.dispatch import Plan, passes, tidy, value_of
from certcheck.search.plans import UNLIMITED, finish
from certcheck.search.windows import Refutation, Stuck, Windows


class Outcome(NamedTuple):
    """The best schedule seen, and why it misses the deadlines if it does."""

    plan: Plan
    value: Fraction
    verdict: Refutation | Stuck | None


def attempt(
    line: Instance,
    deadlines: list[int],
    metric: Metric,
    known: Plan | None,
    level: int,
    solver: str,
) -> Outcome:
    """Try to meet the deadlines or refute them. The trains of `line` are upstream first."""
    trains = line.trains
    plans = [known] if known else []
    for made, plan in enumerate(passes(trains, deadlines), 1):
        plans.append(plan)
        if not _lateness(plan, deadlines):
            return Outcome(plan, value_of(trains, plan, metric), None)
        if made >= effort.attempt_passes(level, len(trains), max(plan.entries.values(), default=0)):
            break
    start = min(plans, key=lambda plan: _lateness(plan, deadlines))
    conflicts = effort.attempt_conflicts(level)
    windows = Windows(trains, deadlines, effort.engine(solver, conflicts), conflicts)
    late = _suspects(plans, start, deadlines)
    verdict: Refutation | Stuck | None = next(_refutations(windows, late, level), None)
    if verdict is None and level == 0:
        verdict = Stuck("the heuristic missed the target")
    elif verdict is None:
        schedule = list(expand(line, start.entries, UNLIMITED))
        radius = line.last_station if len(trains) <= effort.FEW_TRAINS else effort.REPAIR_RADIUS
        for i in late:
            if verdict is None and finish(schedule[i]) > deadlines[i]:
                verdict = windows.repair(schedule, i, radius)
        plans.append(plan := tidy(trains, schedule))
        if verdict is None:
            return Outcome(plan, value_of(trains, plan, metric), None)
    value, best = min((value_of(trains, plan, metric), n) for n, plan in enumerate(plans))
    return Outcome(plans[best], value, verdict)


def _lateness(plan: Plan, deadlines: list[int]) -> int:
    return sum([f - d for f, d in zip(plan.finishes, deadlines, strict=True) if f > d])


def _suspects(plans: list[Plan], start: Plan, deadlines: list[int]) -> list[int]:
    """The late trains of `start`. Those that are late in most plans come first."""
    late = [i for i, time in enumerate(start.finishes) if time > deadlines[i]]

    def excess(i: int) -> Fraction:
        over = sum(max(0, plan.finishes[i] - deadlines[i]) for plan in plans)
        return Fraction(over, max(1, deadlines[i]))

    return sorted(late, key=excess, reverse=True)


def _refutations(windows: Windows, late: list[int], level: int) -> Iterator[Refutation]:
    """The cheap ways to say "no" that this level adds, the cheapest first."""
    trains, deadlines = windows.trains, windows.deadlines
    everything = range(len(trains))
    if level == 0 or (level == effort.QUICK_LEVEL and len(trains) > effort.FEW_TRAINS):
        yield from _small_windows(windows, late)
    work = effort.attempt_counting(level)
    if work and (found := find_count(trains, deadlines, work)):
        yield Refutation("kernel", "counting", everything, argument=found)
    if level >= effort.RELAXATION_LEVEL:
        for runs in effort.RELAXATION_RUNS:
            text = conservation.query(trains, deadlines, conservation.choose_cuts(trains, runs))
            if text is None or len(text) > effort.relaxation_characters(level):
                continue
            if conservation.refutes(text, effort.relaxation_time(level, len(text))):
                yield Refutation("z3", "conservation", everything)


def _small_windows(windows: Windows, late: list[int]) -> Iterator[Refutation]:
    tried: list[range] = []
    most = effort.SMALL_WINDOWS + len(windows.trains) // effort.TRAINS_PER_WINDOW
    for i in late:
        if not any(i in window for window in tried):
            tried.append(window := windows.around(i, effort.SMALL_RADIUS))
            if isinstance(verdict := windows.refute(window, effort.SMALL_HORIZON), Refutation):
                yield verdict
            if len(tried) >= min(most, effort.MOST_SMALL_WINDOWS):
                return
