"""One source's way to its result. It runs the user's functions, so these are a worker's tasks."""

import time
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.formats.writer import write_certificate
from certcheck.kernel.evidence import Weights
from certcheck.kernel.model import Runs
from certcheck.kernel.verdict import examine
from certcheck.models.load import load
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.reductions import three_partition
from certcheck.reductions.account import Account
from certcheck.reductions.calls import Calls
from certcheck.reductions.constructions import BareConstruction
from certcheck.reductions.maps import chains_of, entries_of
from certcheck.reductions.results import ReductionResult, WeightGroup
from certcheck.reductions.sides import (
    Scheduling,
    certificate,
    relaxation,
    scheduling_side,
    witnessed,
)
from certcheck.reductions.sources import Source
from certcheck.workers.scripts import Code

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
        raise MalformedError(Problem(Rule.LIMIT, "the relaxation is too large to write"))
    return text


def settle(job: Job, source: Source) -> ReductionResult:
    """Both sides, and what is wrong with the maps between them."""
    trial = _trial(job, source)
    _trial.cache_clear()  # an equal source that follows starts with its own time
    return trial.settle()


class _Trial:
    def __init__(self, job: Job, source: Source) -> None:
        self.until = time.monotonic() + _SEARCHING * job.seconds
        self.job, self.source, self.calls = job, source, Calls(job.code, source)
        self.reduction = self.calls.reduction
        self.instance, self.target = self.calls.construct()
        self.solution = self.calls.solve()

    def result(self, side: Scheduling) -> ReductionResult:
        instance, solvable = self.instance, self.solution is not None
        result = ReductionResult(
            numbers=self.source.numbers,
            partition=self.solution and self.solution.plain,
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
            proof = tuple(Account(instance, self.target, weights).lines())
            result = replace(result, weights=groups, proof=proof)
        return result

    def settle(self) -> ReductionResult:
        refused = (
            self.solution if self.solution and self.calls.accepts(self.solution) is False else None
        )
        side = self.given() if self.job.schedule else self.forward()
        problems = []
        if not isinstance(side, Scheduling):
            missed, likely = side, self.solution is not None
            side = scheduling_side(self.instance, self.target, self.until, likely)
            if missed and side.exists is not False:  # or else no map could have done better
                problems.append(missed)
        result = self.result(side)
        if refused:  # so nothing is known of the source, and the maps are not to blame
            why = f"accepts refuses its solution, {refused.text}"
            return replace(result, agree=None, problems=(Problem(Rule.SOLVE, why),))
        result = replace(result, problems=tuple(problems))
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
            raise MalformedError(Problem(Rule.SCHEDULE, why, self.job.schedule.name, hint=hint))
        how = f"the schedule given has {metric} {values[metric]}"
        return Scheduling(True, how, "kernel", schedule)

    def forward(self) -> Scheduling | Problem | None:
        if self.solution is None or self.reduction.forward is None:
            return None
        chains = self.calls.forward(self.solution)
        if isinstance(entries := entries_of(self.instance, self.target, chains), Problem):
            return entries
        return witnessed(self.instance, self.target, entries, "the solution's chains")

    def backward(self, result: ReductionResult, schedule: Runs) -> ReductionResult:
        """Where the source has no solution, `backward` is not to blame for finding none."""
        try:
            chains = chains_of(self.instance, schedule)
        except MalformedError as error:
            return replace(result, unchecked=f"backward was not run: {error.problem.message}")
        try:
            back = self.calls.backward(chains)
            accepted = back is not None and self.calls.accepts(back)
        except MalformedError:
            if self.solution is None:
                return result
            raise
        result = replace(result, read_back=back and back.plain)
        if isinstance(self.reduction, BareConstruction):
            return result
        if accepted is None:
            return replace(result, notes=("there is no accepts to judge what backward returns",))
        if self.solution is None and back and accepted:
            why = f"it finds no solution, but backward finds {back.text}, which is accepted"
            return replace(result, agree=None, problems=(Problem(Rule.SOLVE, why),))
        if self.solution is not None and not accepted:
            found = f"{back.text}, which is not accepted" if back else "no solution"
            wrong = Problem(Rule.BACKWARD, f"the schedule's chains give {found}")
            return replace(result, problems=(*result.problems, wrong))
        return result


_trial = lru_cache(maxsize=1)(_Trial)  # one worker does the tasks of a single source in turn
