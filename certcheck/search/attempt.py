"""One try at a set of deadlines, with an effort that its level sets. This is a worker's task.

Level 0 runs the heuristic and looks for a "no" in small windows. Level 1 repairs late trains
with a SAT solver. Higher levels add the conservation relaxation, and spend four times more each.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric, cost
from certcheck.kernel.model import Instance, Train
from certcheck.search.counts import find_count
from certcheck.search.dispatch import Plan, passes, tidy
from certcheck.search.windows import Refutation, Stuck, Windows
from certcheck.smt import conservation

UNLIMITED = 10**18
_CADICAL_FROM = 4  # the level from which `auto` takes CaDiCaL; Glucose is quicker on short runs


class Outcome(NamedTuple):
    """The best schedule seen, and why it misses the deadlines if it does."""

    plan: Plan
    value: Fraction
    verdict: Refutation | Stuck | None


def value_of(trains: Sequence[Train], plan: Plan, metric: Metric) -> Fraction:
    """The plan's value, as the search believes it."""
    latest: dict[int, int] = {}
    for train, finish in zip(trains, plan.finishes, strict=True):
        if finish > latest.get(length := train.length, 0):
            latest[length] = finish
    return max(cost(metric, length, finish) for length, finish in latest.items())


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
        if made >= _pass_count(plan, level):
            break
    start = min(plans, key=lambda plan: _lateness(plan, deadlines))
    engine = solver if solver != "auto" else "glucose" if level < _CADICAL_FROM else "cadical"
    windows = Windows(trains, deadlines, engine, 1_500 * 4**level)
    late = _suspects(plans, start, deadlines)
    verdict: Refutation | Stuck | None = next(_refutations(windows, late, level), None)
    if verdict is None and level == 0:
        verdict = Stuck("the heuristic missed the target")
    elif verdict is None:
        schedule = list(expand(line, start.entries, UNLIMITED))
        for i in late:
            if verdict is None and schedule[i][-1][1] > deadlines[i]:
                verdict = windows.repair(schedule, i, radius=8)
        plans.append(plan := tidy(trains, schedule))
        if verdict is None:
            return Outcome(plan, value_of(trains, plan, metric), None)
    value, best = min((value_of(trains, plan, metric), n) for n, plan in enumerate(plans))
    return Outcome(plans[best], value, verdict)


def _pass_count(plan: Plan, level: int) -> int:
    """Fewer passes where each costs more: with many trains, or many steps with entries."""
    work = len(plan.finishes) * max(1, max(plan.entries.values(), default=0) // 40)
    return int(max(2, min(6 * 3**level, 3_000 * 3**level // work)))


def _lateness(plan: Plan, deadlines: list[int]) -> int:
    return sum([f - d for f, d in zip(plan.finishes, deadlines, strict=True) if f > d])


def _suspects(plans: list[Plan], start: Plan, deadlines: list[int]) -> list[int]:
    """The late trains of `start`. Those that are late in most plans come first."""
    late = [i for i, finish in enumerate(start.finishes) if finish > deadlines[i]]

    def excess(i: int) -> Fraction:
        over = sum(max(0, plan.finishes[i] - deadlines[i]) for plan in plans)
        return Fraction(over, max(1, deadlines[i]))

    return sorted(late, key=excess, reverse=True)


def _refutations(windows: Windows, late: list[int], level: int) -> Iterator[Refutation]:
    """The cheap ways to say "no" that this level adds, the cheapest first."""
    trains, deadlines = windows.trains, windows.deadlines
    everything = range(len(trains))
    if level == 1 and (found := find_count(trains, deadlines)):
        yield Refutation("kernel", "counting", everything, argument=found)
    if level <= 1:
        yield from _small_windows(windows, late)
    if level >= 2:
        for runs in (2, 4):
            text = conservation.query(trains, deadlines, conservation.choose_cuts(trains, runs))
            if text and conservation.refutes(text, 1_000 * 4**level + len(text) // 10):
                yield Refutation("z3", "conservation", everything)
        radius, verdict = 12, None
        while verdict is None and radius <= 24 * 2**level:
            verdict = windows.refute(windows.around(late[0], radius), radius + 8)
            radius += radius // 2
        if isinstance(verdict, Refutation):
            yield verdict


def _small_windows(windows: Windows, late: list[int]) -> Iterator[Refutation]:
    tried: list[range] = []
    for i in late:
        if not any(i in window for window in tried):
            tried.append(window := windows.around(i, 10))
            if isinstance(verdict := windows.refute(window, 12), Refutation):
                yield verdict
            if len(tried) >= min(2 + len(windows.trains) // 400, 60):
                return
