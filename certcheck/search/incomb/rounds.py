"""The tasks that use compiled code. They import it as they run, so that only a worker does."""

from fractions import Fraction
from typing import NamedTuple

from certcheck.search.answers import Budget, Unknown
from certcheck.search.incomb import effort
from certcheck.search.incomb.compiled.goals import Descended, Goal, RuleFit, Tuned
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.windows import Refutation, Windows


class WindowTried(NamedTuple):
    """What became of `value`, the values that this level cannot refute, and the work in rounds."""

    value: Fraction
    verdict: Refutation | Unknown | None
    unrefuted: list[Fraction]
    hard_trains: list[int]
    price: float


def tune(line: SortedLine, goal: Goal, fit: RuleFit) -> Tuned:
    """A round of fitting the rule to the line."""
    from certcheck.search.incomb.compiled import track, tuning

    return tuning.tune(track.LineArrays(line), goal, fit)


def descend(line: SortedLine, goal: Goal, draft: dict[int, int], part: range) -> Descended:
    """A round of annealing."""
    from certcheck.search.incomb.compiled import descent, track

    return descent.descend(track.LineArrays(line), goal, draft, part)


def refute_window(
    line: SortedLine,
    values: list[Fraction],
    hard_trains: list[int],
    start: dict[int, int],
    level: int,
    budget: Budget,
) -> WindowTried:
    """Refute the first of the falling values that annealing cannot meet in some window.

    Windows are sought around the hard trains, which are found first if none are given.
    """
    from certcheck.search.incomb.compiled import locating, track

    horizon, conflicts, work = effort.window_effort(level, len(line.trains))
    finder = locating.WindowFinder(track.LineArrays(line), horizon, start, budget.seed)
    unrefuted, questions = list[Fraction](), 0
    surveys_left = 0 if hard_trains else effort.SURVEYS

    def tried(verdict: Refutation | Unknown | None) -> WindowTried:
        price = finder.work / effort.ROUND_WORK + questions * effort.price(level) / 2
        failed = [] if isinstance(verdict, Refutation) else [value]
        return WindowTried(value, verdict, unrefuted + failed, hard_trains, price)

    for value in values:
        finder.aim_at(value)
        if surveys_left and (hard_trains := finder.hard_trains(work)):
            surveys_left -= 1
        for window in finder.windows(hard_trains, work // effort.WINDOW_WORK_SHARE):
            questions += 1
            verdict = Windows(line, value, conflicts, budget).refute(window, horizon)
            if verdict or questions >= effort.FALSE_ALARMS:
                return tried(verdict)
        unrefuted.append(value)
    return tried(None)
