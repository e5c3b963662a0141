"""One source's way to its result. It runs the user's functions, so only a worker imports it."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from certcheck.formats.writer import write_certificate
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.kernel.verdict import Certificate
from certcheck.models.instances import size_of, values_or_fault
from certcheck.models.load import load
from certcheck.models.registry import need_incomb
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.reductions import three_partition
from certcheck.reductions.account import Account
from certcheck.reductions.calls import UsersFunctions
from certcheck.reductions.constructions import BareConstruction
from certcheck.reductions.maps import Missed, chains_of, schedule_for, value_of
from certcheck.reductions.relaxation import query_for
from certcheck.reductions.results import ReductionResult, WeightGroup
from certcheck.reductions.sides import Scheduling, certificate, scheduling_side, weights_in
from certcheck.reductions.sources import Source, TrialSettings
from certcheck.schedule import Schedule, from_kernel, kernel_form
from certcheck.search.answers import Feasible, Unknown

_SEARCHING = 0.9  # of the time allowed; the rest is for handing back what was found


class SourceTrial:
    """The instance and the solution that a reduction gives for one source."""

    def __init__(self, settings: TrialSettings, source: Source) -> None:
        self.until = time.monotonic() + _SEARCHING * settings.seconds
        self.settings, self.source, self.calls = (
            settings,
            source,
            UsersFunctions(settings.code, source),
        )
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
            stations=size_of(instance),
            network=isinstance(instance, Network),
            trains=len(instance.trains),
            how=side.how,
            by=side.by,
            read_back=None,
            certificate=self.written(certificate(instance, self.target, side.answer)),
            source=self.source.text,
            source_problem="3-Partition" if self.reduction.solve is three_partition.solve else None,
            metric=self.target.metric.value,
        )
        if isinstance(instance, Instance) and (weights := weights_in(side.answer)):
            groups = tuple(WeightGroup(weight, names) for weight, names in weights.groups)
            proof = tuple(Account(instance, self.target, weights).lines())
            result = replace(result, weights=groups, proof=proof)
        return result

    def outline(self) -> ReductionResult:
        why = "it was not tried"
        return self.result(Scheduling(Unknown(why), why))

    def query(self) -> str:
        if (text := query_for(need_incomb(self.instance, "--smtlib"), self.target)) is None:
            raise MalformedError(Problem(Rule.LIMIT, "the relaxation is too large to write"))
        return text

    def settle(self) -> ReductionResult:
        refused = (
            self.solution if self.solution and self.calls.accepts(self.solution) is False else None
        )
        first = self.given() if self.settings.schedule else self.forward()
        if not isinstance(side := first, Scheduling):
            side = scheduling_side(self.instance, self.target, self.until, bool(self.solution))
        result = self.result(side)
        if refused:  # so nothing is known of the source, and the maps are not to blame
            why = f"accepts refuses its solution, {refused.text}"
            return replace(result, agree=None, problems=(Problem(Rule.SOLVE, why),))
        if isinstance(first, Missed):
            result = self.with_miss(result, first)
        if not isinstance(side.answer, Feasible) or self.reduction.backward is None:
            return result
        return self.backward(result, side.answer.schedule)

    def with_miss(self, result: ReductionResult, missed: Missed) -> ReductionResult:
        """Where no schedule meets the target, no `forward` could have, but it shows the flaw."""
        if missed.schedule is not None:
            shown = certificate(
                self.instance, self.target, Feasible(missed.schedule)
            )  # so it claims
            remark = f"This is the schedule of forward. {missed.problem.message}."
            result = replace(result, forward_certificate=self.written(shown, remark))
        if result.schedule_exists is False:
            return replace(result, missed=missed.problem.message)
        return replace(result, problems=(missed.problem,), missed=missed.problem.message)

    def written(self, shown: Certificate, *remarks: str) -> str:
        solution = f"the solution {self.solution.text}" if self.solution else "no solution"
        origin = f"From the source {self.source.text}, which has {solution}."
        return write_certificate(shown, [origin, *remarks])

    def given(self) -> Scheduling:
        assert self.settings.schedule is not None
        metric, value, _ = self.target
        schedule = load(self.settings.schedule, self.instance).certificate.schedule
        values = None if schedule is None else values_or_fault(self.instance, schedule)
        if not isinstance(values, Mapping) or values[metric] > value:
            why = f"the file has no legal schedule within {metric} {value}"
            hint = "'certcheck check' says more"
            raise MalformedError(
                Problem(Rule.SCHEDULE, why, self.settings.schedule.name, hint=hint)
            )
        how = f"the schedule given has {metric} {values[metric]}"
        return Scheduling(Feasible(schedule), how)

    def forward(self) -> Scheduling | Missed | None:
        if self.solution is None or self.reduction.forward is None:
            return None
        given = self.calls.forward(self.solution, self.instance)
        schedule: Any
        if isinstance(given, Schedule):
            schedule, how = kernel_form(self.instance, given), "the solution's schedule has"
        else:
            assert isinstance(self.instance, Instance)
            schedule = schedule_for(self.instance, self.target, given)
            how = "the solution's chains give"
        if isinstance(schedule, Missed):
            return schedule
        if isinstance(value := value_of(self.instance, self.target, schedule), Missed):
            return value
        return Scheduling(Feasible(schedule), f"{how} {self.target.metric} {value}")

    def backward(self, result: ReductionResult, schedule: Any) -> ReductionResult:
        """Where the source has no solution, `backward` is not to blame for finding none."""
        try:
            line = self.instance
            given = (
                chains_of(line, schedule)
                if isinstance(line, Instance)
                else from_kernel(line, schedule)
            )
        except MalformedError as error:
            return replace(result, unchecked=f"backward was not run: {error.problem.message}")
        try:
            back = self.calls.backward(given)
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
            gives = "the schedule gives" if result.network else "the schedule's chains give"
            wrong = Problem(Rule.BACKWARD, f"{gives} {found}")
            return replace(result, problems=(*result.problems, wrong))
        return result
