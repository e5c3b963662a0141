"""The bounds on one optimum, with the plan and the refutations behind them."""

from fractions import Fraction

from certcheck.kernel.evidence import Argument, Evidence, argument_flaw
from certcheck.kernel.metrics import Target, deadlines
from certcheck.kernel.model import Instance, Runs
from certcheck.outcomes import FaultError
from certcheck.search.answers import Bounds, Unknown
from certcheck.search.bisection import Gap, above
from certcheck.search.incomb import effort
from certcheck.search.incomb.dispatch import last_resort
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.plans import Plan, confirm, finishes, first_move, realise, reordered
from certcheck.search.incomb.windows import Refutation
from certcheck.search.objective import Objective


class SearchState:
    """What is known so far: `proved` <= `lower` <= the optimum <= `upper`.

    With an `aim`, the only question is whether some schedule has at most that value.
    """

    def __init__(self, instance: Instance, objective: Objective, aim: Fraction | None) -> None:
        self.instance, self.objective, self.aim = instance, objective, aim
        self.line = SortedLine(instance, objective)
        self.lower = self.proved = objective.least
        self.by = "kernel"  # who is trusted for `lower`
        self.evidence: Argument | None = None  # for `proved`; the kernel has accepted it
        self.refutations: list[tuple[Fraction, Refutation]] = []  # each with the bound it gave
        self.plan = last_resort(self.line.trains)
        self._plan_is_exact = True  # a user's schedule need not be eager
        self.upper = self.line.objective.value(self.plan.finishes)
        self.stopped = Unknown("")  # why the search has last stopped short
        self._schedule: Runs | None = None

    @property
    def enough(self) -> Fraction:
        """A schedule of this value would end the search."""
        return self.lower if self.aim is None else self.aim

    @property
    def is_open(self) -> bool:
        """Whether the question is still unanswered."""
        return self.lower <= self.enough < self.upper

    @property
    def seconds_to_confirm(self) -> float:
        """The time that the best schedule's stops will take the kernel, which a search leaves."""
        return self.plan.stops * effort.SECONDS_PER_RUN

    @property
    def exact_plan(self) -> Plan | None:
        """The best plan, if its entries give its finishing times."""
        return self.plan if self._plan_is_exact else None

    @property
    def progress(self) -> str:
        """The bounds, for someone who waits."""
        return f"best {self.objective.name} is from {self.lower} to {self.upper}"

    def gap(self) -> Gap:
        """The values between the bounds."""
        return Gap(self.lower, self.upper, self.objective.denominators)

    def worth_refuting(self) -> Gap:
        """Those of them that do not exceed the aim."""
        if self.aim is None:
            return self.gap()
        return self.gap()._replace(upper=above(self.aim, self.objective.denominators))

    def schedule(self) -> Runs:
        """The best schedule, once the kernel has confirmed that it is legal and attains `upper`."""
        if self._schedule is None:
            schedule = realise(self.instance, self.line.instance, self.plan.entries)
            if (value := self._confirmed(schedule)) != self.upper:
                raise FaultError(f"the search took a schedule of value {value} for {self.upper}")
            self._schedule = schedule
        return self._schedule

    def bounds(self, reason: str | None = None) -> Bounds[Runs, Evidence]:
        """What is known, with a schedule that the kernel has confirmed."""
        if reason is None:
            reason = self.stopped.reason if self.is_open else ""
        evidence = proved = None
        if self.evidence is not None and (metric := self.objective.metric):
            proved = self.proved
            evidence = Evidence(Target(metric, proved, strict=True), self.evidence)
        return Bounds(self.lower, self.upper, self.schedule(), self.by, evidence, proved, reason)

    def start_from(self, start: Bounds[Runs, Evidence]) -> None:
        """Go on from bounds that were found before."""
        if start.schedule is not None:
            self.offer_schedule(start.schedule)
        if start.evidence is not None and start.proved is not None:
            self.proved, self.evidence = start.proved, start.evidence.argument
        self._raise(start.lower, start.by)

    def offer_schedule(self, schedule: Runs) -> None:
        """Take a legal schedule of `instance`, unless a better one is known."""
        if (value := self._confirmed(schedule)) > self.upper:
            return
        in_order = reordered(schedule, self.instance, self.line.instance)
        entries = {i: first_move(in_order[i]) for i in self.plan.entries}
        self._lower(value, Plan(entries, finishes(in_order)), schedule)

    def offer(self, plan: Plan | None) -> bool:
        """Take the plan if it is the best so far, and tell if it was."""
        if plan is None or (value := self.line.objective.value(plan.finishes)) >= self.upper:
            return False
        self._lower(value, plan, None)
        return True

    def rule_out(self, refutation: Refutation) -> bool:
        """Take it that no schedule has at most the refuted value, and tell if that is news."""
        window = refutation.trains
        scales = set(self.line.objective.scales[window.start : window.stop])
        if (bound := above(refutation.value, scales)) <= self.lower:
            return False
        if refutation.argument is not None:
            self.prove(bound, refutation.argument)
        self.refutations.append((bound, refutation))
        self._raise(bound, refutation.by)
        return True

    def prove(self, bound: Fraction, argument: Argument) -> None:
        """Keep our evidence that no schedule is below the bound. A flaw in it is a fault."""
        if metric := self.objective.metric:  # so that only the kernel is trusted
            due = deadlines(Target(metric, bound, strict=True), self.instance.trains)
        else:
            due = self.objective.deadlines(bound, strict=True)
        if found := argument_flaw(self.instance, due, argument):
            raise FaultError(f"the kernel rejects our evidence: {found.why}")
        if bound > self.proved:
            self.proved, self.evidence = bound, argument
            self._raise(bound, "kernel")

    def _confirmed(self, schedule: Runs) -> Fraction:
        values = confirm(self.instance, schedule)
        if metric := self.objective.metric:
            return values[metric]
        return self.objective.value(finishes(schedule))

    def _lower(self, value: Fraction, plan: Plan, schedule: Runs | None) -> None:
        self.upper, self.plan, self._schedule = value, plan, schedule
        self._plan_is_exact = schedule is None
        self._hold_bounds_together()

    def _raise(self, bound: Fraction, by: str) -> None:
        if bound > self.lower or (bound == self.lower and by == "kernel"):
            self.lower, self.by = bound, by
            self._hold_bounds_together()

    def _hold_bounds_together(self) -> None:
        if self.lower > self.upper:
            raise FaultError(f"{self.by} refuted {self.upper}, which a schedule attains")
