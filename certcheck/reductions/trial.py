"""One source's way to its result. It runs the user's functions, so these are a worker's tasks."""

import pickle
import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from certcheck.disk.inputs import File
from certcheck.formats.load import load
from certcheck.formats.text import shorten
from certcheck.formats.writer import write_certificate
from certcheck.kernel.evidence import Weights
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance, Schedule
from certcheck.kernel.verdict import examine
from certcheck.processes.scripts import Code
from certcheck.reductions import three_partition
from certcheck.reductions.account import account
from certcheck.reductions.maps import chains_of, entries_of, named_chains
from certcheck.reductions.sides import (
    Scheduling,
    certificate,
    relaxation,
    scheduling_side,
    witnessed,
)
from certcheck.reductions.sources import Source, plain, reduction_in, text_of
from certcheck.results.outcomes import MalformedError, Problem
from certcheck.results.reduction import ReductionResult, WeightGroup

_SEARCHING = 0.9  # of the time allowed; the rest is for handing back what was found


class Job(NamedTuple):
    """A reduction, the seconds for each source, and a schedule to use in place of ours."""

    code: Code
    seconds: float
    schedule: File | None = None


def outline(job: Job, source: Source) -> ReductionResult:
    """The result as far as the user's `construct` and `solve` take it."""
    return _trial(job, source).result(Scheduling(None, "it was not tried"))


def query(job: Job, source: Source) -> str:
    """The conservation relaxation of the source's instance, as SMT-LIB."""
    trial = _trial(job, source)
    if (text := relaxation(trial.instance, trial.target)) is None:
        raise MalformedError(Problem("limit", "the relaxation is too large to write"))
    return text


def settle(job: Job, source: Source) -> ReductionResult:
    """Both sides, and what is wrong with the maps between them."""
    trial = _trial(job, source)
    _trial.cache_clear()  # an equal source that follows starts with its own time
    return trial.settle()


class _Trial:
    def __init__(self, job: Job, source: Source) -> None:
        self.until = time.monotonic() + _SEARCHING * job.seconds
        self.job, self.source, self.blaming = job, source, job.code.blaming
        self.reduction = reduction_in(job.code)
        with self.blaming():
            self.instance, value = _constructed(self.reduction.construct(self.value()))
        self.target = Target(Metric(self.reduction.metric), value)

    def value(self) -> Any:
        """A fresh copy of the source, since a user's function may change the one that it gets."""
        return pickle.loads(self.source.pickled)

    @cached_property
    def solution(self) -> Any:
        with self.blaming():
            solution = self.reduction.solve(self.value())
            if solution is False:
                raise TypeError("solve must return a solution or None, but returned False")
            return tuple(solution) if isinstance(solution, Iterator) else solution

    def result(self, side: Scheduling) -> ReductionResult:
        instance, solvable = self.instance, self.solution is not None
        with self.blaming():
            solution = plain(self.solution)
        result = ReductionResult(
            numbers=self.source.numbers,
            partition=solution,
            schedule_exists=side.exists,
            agree=None if side.exists is None else side.exists == solvable,
            target=self.target.value,
            stations=instance.last_station,
            trains=len(instance.trains),
            how=side.how,
            by=side.by,
            read_back=None,
            certificate=write_certificate(certificate(instance, self.target, side)),
            source=self.source.text,
            source_problem="3-Partition" if self.reduction.solve is three_partition.solve else None,
            metric=self.target.metric.value,
        )
        if side.evidence and isinstance(weights := side.evidence.argument, Weights):
            groups = tuple(WeightGroup(weight, names) for weight, names in weights.groups)
            proof = tuple(account(instance, self.target, weights))
            result = replace(result, weights=groups, proof=proof)
        return result

    def settle(self) -> ReductionResult:
        problems = []
        if self.solution is not None and self.accepted(self.solution) is False:
            why = f"accepts refuses its solution, {self.shown(self.solution)}"
            problems.append(Problem("solve", why))
        side = self.given() if self.job.schedule else self.forward()
        if not isinstance(side, Scheduling):
            missed = side
            side = scheduling_side(
                self.instance, self.target, self.until, self.solution is not None
            )
            if missed and side.exists is not False:  # or else no map could have done better
                problems.append(missed)
        result = replace(self.result(side), problems=tuple(problems))
        if side.schedule is None or self.reduction.backward is None:
            return result
        return self.backward(result, side.schedule)

    def given(self) -> Scheduling:
        assert self.job.schedule is not None
        metric, value, _ = self.target
        schedule = load(self.job.schedule, self.instance).certificate.schedule
        values = None if schedule is None else examine(self.instance, schedule)
        if not isinstance(values, dict) or values[metric] > value:
            why = f"the file has no legal schedule within {metric} {value}"
            hint = "'certcheck check' says more"
            raise MalformedError(Problem("schedule", why, self.job.schedule.name, hint=hint))
        how = f"the schedule given has {metric} {values[metric]}"
        return Scheduling(True, how, "kernel", schedule)

    def forward(self) -> Scheduling | Problem | None:
        if self.solution is None or self.reduction.forward is None:
            return None
        with self.blaming():
            chains = named_chains(self.reduction.forward(self.value(), self.solution))
        if isinstance(entries := entries_of(self.instance, self.target, chains), Problem):
            return entries
        return witnessed(self.instance, self.target, entries, "the solution's chains")

    def backward(self, result: ReductionResult, schedule: Schedule) -> ReductionResult:
        """Where the source has no solution, `backward` is not to blame for finding none."""
        assert self.reduction.backward is not None
        try:
            chains = chains_of(self.instance, schedule)
        except MalformedError as error:
            return replace(result, unchecked=f"backward was not run: {error.problem.message}")
        try:
            with self.blaming():
                back = self.reduction.backward(self.value(), chains)
                back = tuple(back) if isinstance(back, Iterator) else back
                result = replace(result, read_back=plain(back))
            accepted = self.accepted(back)
        except MalformedError:
            if self.solution is None:
                return result
            raise
        if self.solution is None and accepted:
            why = f"it finds no solution, but backward finds {self.shown(back)}, which is accepted"
            return replace(result, problems=(*result.problems, Problem("solve", why)))
        if self.solution is not None and accepted is False:
            why = f"the schedule's chains give {self.shown(back)}, which is not accepted"
            return replace(result, problems=(*result.problems, Problem("backward", why)))
        return result

    def accepted(self, solution: object) -> bool | None:
        """None if there is no `accepts` to ask."""
        if self.reduction.accepts is None:
            return None
        with self.blaming():
            return solution is not None and bool(self.reduction.accepts(self.value(), solution))

    def shown(self, solution: object) -> str:
        with self.blaming():
            return text_of(solution)


_trial = lru_cache(maxsize=1)(_Trial)  # one worker does the tasks of a single source in turn


def _constructed(value: object) -> tuple[Instance, Fraction]:
    match value:
        case (Instance() as instance, Fraction() | int() as target):
            return instance, Fraction(target)
    expected = "a construction must return an Instance and a target that is a Fraction or an int"
    parts = value if isinstance(value, tuple | list) else [value]
    found = shorten(", ".join(type(part).__name__ for part in parts))
    raise TypeError(f"{expected}, but returned: {found}")
