"""The worker's side of `worst`: everything that runs the algorithm."""

import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from types import ModuleType
from typing import Any, NamedTuple

from certcheck.conjectures.case import Case, transcript
from certcheck.conjectures.effort import GUESS, INSIST, SETTLE
from certcheck.conjectures.hunting.climb import Climb
from certcheck.conjectures.shrink import Shrinking, shrink
from certcheck.conjectures.spaces import Cases, Hunt, subjects
from certcheck.conjectures.statement import Bound, Statement
from certcheck.conjectures.trial import Trial, Trials, running
from certcheck.conjectures.witness import Witness, certified, witness
from certcheck.kernel.metrics import Metric
from certcheck.models.instances import CaseInstance, case_model, fingerprint, size_of
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.workers.scripts import Code

Algorithm = Callable[[Any], Any]

_UNBOUNDED = Fraction(10**15)  # a bound that no ratio reaches, so that a climb goes on toward it


class UnderTest(NamedTuple):
    """The algorithm, what it is measured by, and the list of `Cases` to try it on."""

    algorithm: Code
    metric: Metric
    cases: Code


class Measured(NamedTuple):
    """An exact ratio. The `witness` holds the algorithm's schedule, and `best` an optimal one."""

    ratio: Fraction
    value: Fraction
    optimum: Fraction
    witness: Witness
    best: Any
    by: str  # whom the optimum trusts, as long as the witness has no evidence

    @property
    def instance(self) -> CaseInstance:
        """What it was measured on."""
        instance: CaseInstance = self.witness.certificate.instance
        return instance

    @property
    def rank(self) -> tuple[Fraction, int, int]:
        """Of equal ratios, the smaller instance ranks higher."""
        return self.ratio, -size_of(self.instance), -len(self.instance.trains)


class Listed(NamedTuple):
    """A task: the instances with these `numbers`, of the `Cases` at this `position`."""

    position: int
    numbers: range


class Climbing(NamedTuple):
    """A task: one climb, on lines up to `most`, which begins with `starts`."""

    hunt: Hunt
    number: int
    most: int
    starts: tuple[CaseInstance, ...]


class Findings(NamedTuple):
    """A task's worst ratio at each size, or its `illegal` schedule, and what it had `left` to do.

    `tried` has the size of each instance, by its fingerprint.
    """

    worst: list[Measured]
    tried: dict[int, int]
    illegal: Witness | None = None
    left: Listed | Climbing | None = None


def ratio_of(value: Fraction, optimum: Fraction, metric: Metric) -> Fraction:
    """A delay may be 0, so both get 1 added. A makespan is 0 only where there are no trains."""
    match metric:
        case Metric.MAX_DELAY:
            return (value + 1) / (optimum + 1)
        case Metric.MAX_STRETCH | Metric.MAKESPAN:
            return value / optimum if optimum else Fraction(1)


@lru_cache(maxsize=1)
def _loaded(tested: UnderTest) -> tuple[list[Cases], Algorithm]:
    cases, found = tested.cases.load(), tested.algorithm.load()
    algorithm = getattr(found, "algorithm", None) if isinstance(found, ModuleType) else found
    if not callable(algorithm):
        why = "the file has no function 'algorithm'"
        hint = "write def algorithm(instance): return dispatch(instance, lambda train, *_: 0)"
        raise MalformedError(Problem(Rule.PYTHON, why, tested.algorithm.name, hint=hint))
    return cases, algorithm


def _statement(tested: UnderTest, bound: Fraction, known: dict[int, Fraction]) -> Statement:
    """That the ratio is below `bound`. No optimum is sought if it cannot reach the `known` one."""
    (_, algorithm), metric = _loaded(tested), tested.metric

    def conclusion(case: Case) -> Iterator[Bound]:
        value = case.value(algorithm(case.instance), metric)
        least = case_model(case.instance).unhindered(case.instance, metric)
        at_most = ratio_of(value, least, metric)
        if at_most >= known.get(size_of(case.instance), 0):
            ratio = ratio_of(value, case.optimum(metric), metric)
            yield Bound(ratio, "<", bound, about="the ratio", ratio=ratio)

    return Statement("worst", conclusion)


def explore(tested: UnderTest, order: tuple[Listed | Climbing, float, float]) -> Findings:
    """Do a task, for at most so many seconds, and not past a monotonic time."""
    task, seconds, until = order
    known: dict[int, Fraction] = {}
    statement = _statement(tested, _UNBOUNDED, known)
    until = min(until, time.monotonic() + seconds)
    worst, tried, left = dict[int, Trial](), dict[int, int](), None
    estimate: Trial | None = None  # the highest ratio with a guessed optimum, so at least that
    unshown: Witness | None = None  # an illegal schedule that no file can hold

    def keep(trial: Trial) -> None:
        size = size_of(trial.case.instance)
        if trial.ratio is not None and not trial.guessed and trial.ratio > known.get(size, 0):
            known[size], worst[size] = trial.ratio, trial

    with running(tested.algorithm, statement) as trials:
        for done, trial in enumerate(_trials(tested, trials, task), 1):
            tried[fingerprint(trial.case.instance)] = size_of(trial.case.instance)
            if trial.failure is not None:
                if not (illegal := witness(trial, None)).lacks_its_schedule:
                    return Findings([], tried, illegal)
                unshown = unshown or illegal
            keep(trial)
            if trial.guessed and (trial.ratio or 0) > ((estimate and estimate.ratio) or 0):
                estimate = trial
            if time.monotonic() > until:
                left = task if isinstance(task, Climbing) else Listed(task[0], task[1][done:])
                break
        else:
            if estimate and (estimate.ratio or 0) > max(known.values(), default=0):
                keep(trials.metered(estimate.case.instance, INSIST))
    return Findings([_measured(each, tested) for each in worst.values()], tried, unshown, left)


def _trials(tested: UnderTest, trials: Trials, task: Listed | Climbing) -> Iterator[Trial]:
    if isinstance(task, Climbing):
        climb = Climb(trials, task.hunt, task.number, task.starts, task.most)
        yield from (outcome for outcome in climb if isinstance(outcome, Trial))
        return
    cases, _ = _loaded(tested)
    with tested.cases.blaming():
        instances = [instance for instance, _ in subjects(cases[task.position], task.numbers)]
    for instance in instances:
        trials.outside(instance)  # which refuses what is no instance
        trial = trials.metered(instance, GUESS)
        yield trials.metered(instance, SETTLE) if trial.guessed else trial


def _measured(trial: Trial, tested: UnderTest) -> Measured:
    asked = transcript(trial.case)
    [value] = (shown.value for shown in asked.shown if shown.given)
    best = asked.optima[tested.metric]
    assert value is not None
    ratio = ratio_of(value, best.value, tested.metric)
    return Measured(ratio, value, best.value, witness(trial, None), best.schedule, best.by)


def shrunk(tested: UnderTest, found: Measured) -> Measured:
    """An instance that is as small as one slice of work makes it, with a ratio that is no lower."""
    if found.ratio == 1:  # so has the line without any station
        return found
    with running(tested.algorithm, _statement(tested, found.ratio, {})) as trials:
        smallest = shrink(trials, Shrinking(found.witness)).best.certificate.instance
    with running(tested.algorithm, _statement(tested, _UNBOUNDED, {})) as trials:
        trial = trials.metered(smallest, SETTLE)
    if trial.ratio is None or trial.guessed:
        return found
    return max(found, _measured(trial, tested), key=lambda each: each.rank)


def shrunk_illegal(tested: UnderTest, found: Witness) -> Witness:
    """The same for an instance on which the algorithm's schedule is illegal."""
    with running(tested.algorithm, _statement(tested, _UNBOUNDED, {})) as trials:
        return shrink(trials, Shrinking(found)).best


def with_evidence(_: UnderTest, found: Measured) -> Measured:
    """The same, with evidence for the optimum if that can be had."""
    shown = found.witness
    for needed in shown.unproved:
        shown = certified(shown, needed)
    return found._replace(witness=shown)
