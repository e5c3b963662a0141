"""The tasks that use compiled code. They import it as they run, so that only a worker does."""

from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.kernel.model import Instance
from certcheck.search import effort
from certcheck.search.dispatch import Plan
from certcheck.search.windows import Refutation, Stuck, Windows

_NO_WINDOW = Stuck("no window was refuted")


class Brief(NamedTuple):
    """Find a schedule below `upper` with at most `most_stops` stops. None need beat `enough`."""

    metric: Metric
    upper: Fraction
    enough: Fraction
    most_stops: int
    seed: int


class Fit(NamedTuple):
    """The weights of the best rule so far, and the best value that a rule has reached."""

    weights: tuple[float, ...] = ()
    reached: Fraction | None = None
    first_rules_tried: int = 0

    def is_no_worse_than(self, other: "Fit") -> bool:
        """Whether the next round should go on from this one."""
        return other.reached is None or (self.reached is not None and self.reached <= other.reached)


class Tuned(NamedTuple):
    """A better plan, if one was found, and what the next round goes on from."""

    plan: Plan | None
    fit: Fit


class Descended(NamedTuple):
    """A better plan, if one was found, and the last entry steps, unless the line is too large."""

    plan: Plan | None
    draft: dict[int, int] | None


class Errand(NamedTuple):
    """Refute the first of the falling `values` that seems out of reach near `spots`, if any."""

    metric: Metric
    values: list[Fraction]
    spots: list[int]
    level: int
    solver: str


class Scouted(NamedTuple):
    """What became of `value`, the least value that this level cannot refute, and the work done."""

    value: Fraction
    verdict: Refutation | Stuck
    within_reach: Fraction | None
    spots: list[int]
    rounds: float


def tune(line: Instance, brief: Brief, fit: Fit) -> Tuned:
    """A round of fitting the rule to the line."""
    from certcheck.search.compiled import track, tuning

    return tuning.tune(track.Fleet(line.trains, brief.metric), brief, fit)


def descend(line: Instance, brief: Brief, draft: dict[int, int], part: range) -> Descended:
    """A round of annealing."""
    from certcheck.search.compiled import descent, track

    return descent.descend(track.Fleet(line.trains, brief.metric), brief, draft, part)


def scout(line: Instance, errand: Errand, start: dict[int, int], seed: int) -> Scouted:
    """Let annealing find a window in which a value seems out of reach, and a solver refute it."""
    from certcheck.search.compiled import scouting, track

    horizon, conflicts, work = effort.scouting(errand.level, len(line.trains))
    finder = scouting.Scout(track.Fleet(line.trains, errand.metric), horizon, start, seed)
    engine = effort.engine(errand.solver, conflicts)
    within_reach, spots, questions = None, errand.spots, 0
    surveys_left = 0 if spots else effort.SURVEYS

    def report(verdict: Refutation | Stuck) -> Scouted:
        rounds = finder.work / effort.ROUND_WORK + questions * effort.price(errand.level) / 2
        return Scouted(value, verdict, within_reach, spots, rounds)

    for value in errand.values:
        finder.aim_at(value)
        if surveys_left:
            spots = finder.spots(work)
            if spots:
                surveys_left -= 1
        for window in finder.windows(spots, work // effort.WINDOW_WORK_SHARE):
            due = deadlines(Target(errand.metric, value), line.trains)
            questions += 1
            if verdict := Windows(line.trains, due, engine, conflicts).refute(window, horizon):
                return report(verdict)
            if questions >= effort.FALSE_ALARMS:
                return report(_NO_WINDOW)
        within_reach = value
    return report(_NO_WINDOW)
