"""The bounds on one optimum, with the plan and the refutations behind them."""

from fractions import Fraction

from certcheck.kernel.evidence import Evidence, Flaw, flaw
from certcheck.kernel.metrics import Metric, Target, beyond, unhindered
from certcheck.kernel.model import Instance, Runs
from certcheck.kernel.verdict import examine
from certcheck.outcomes import FaultError
from certcheck.search import effort
from certcheck.search.dispatch import Plan, value_of
from certcheck.search.gap import Gap
from certcheck.search.opening import last_resort
from certcheck.search.plans import confirm, finish, first_move, realise, reordered, upstream_first
from certcheck.search.windows import Refutation


class Knowledge:
    """What is known so far of one optimum: `proved` <= `lower` <= optimum <= `upper`."""

    def __init__(self, instance: Instance, metric: Metric) -> None:
        self.instance, self.metric = instance, metric
        self.line = upstream_first(instance)
        trains = self.line.trains
        self.lower = self.proved = unhindered(instance, metric)
        self.evidence: tuple[Evidence, ...] = ()  # for `proved`; the kernel has accepted it
        self.refutations: list[tuple[Fraction, Refutation]] = []  # each with the bound it gave
        self.plan = last_resort(trains)
        self.plan_is_exact = True  # a user's schedule need not be eager: its plan is only a guide
        self.upper = value_of(trains, self.plan, metric) if trains else self.lower
        self._schedule: Runs | None = None
        self._lengths = {train.length for train in trains}

    @property
    def by(self) -> str:
        """Who is trusted for `lower`."""
        if self.proved == self.lower:
            return "kernel"
        _, latest = self.refutations[-1]
        return latest.by

    @property
    def seconds_to_confirm(self) -> float:
        """The time that the best schedule's stops will take the kernel, which a search leaves."""
        return self.plan.stops * effort.SECONDS_PER_RUN

    def gap(self, aim: Fraction | None = None) -> Gap:
        """The values that are still in question."""
        return Gap(self.metric, self._lengths, self.lower, self.upper, aim)

    def schedule(self) -> Runs:
        """The best schedule, once the kernel has confirmed that it is legal and attains `upper`."""
        if self._schedule is None:
            schedule = realise(self.instance, self.line, self.plan.entries)
            if (value := confirm(self.instance, schedule)[self.metric]) != self.upper:
                raise FaultError(f"the search took a schedule of value {value} for {self.upper}")
            self._schedule = schedule
        return self._schedule

    def start_from(self, schedule: Runs) -> bool:
        """Take a schedule as the one to beat, unless one is known that does. False if illegal."""
        if isinstance(values := examine(self.instance, schedule), list):
            return False
        if values[self.metric] <= self.upper:
            in_order = reordered(schedule, self.instance, self.line)
            entries = {i: first_move(in_order[i]) for i in self.plan.entries}
            self.plan, self.plan_is_exact = Plan(entries, list(map(finish, in_order))), False
            self.upper, self._schedule = values[self.metric], schedule
            self._hold_bounds_together()
        return True

    def offer(self, plan: Plan | None) -> bool:
        """Take the plan if it is the best so far, and tell if it was."""
        if plan is None or (value := value_of(self.line.trains, plan, self.metric)) >= self.upper:
            return False
        self.upper, self.plan, self.plan_is_exact, self._schedule = value, plan, True, None
        self._hold_bounds_together()
        return True

    def rule_out(self, value: Fraction, refutation: Refutation) -> bool:
        """Take it that no schedule has at most this value, and tell if that is news."""
        trains = self.line.trains[refutation.trains.start : refutation.trains.stop]
        if (bound := beyond(trains, Target(self.metric, value))) <= self.lower:
            return False
        if refutation.argument is not None:
            self.prove(Evidence(Target(self.metric, bound, strict=True), refutation.argument))
        self.lower = max(self.lower, bound)
        self.refutations.append((bound, refutation))
        self._hold_bounds_together()
        return True

    def consider(self, evidence: Evidence) -> Flaw | None:
        """Keep evidence on this metric if it is the best so far, or give the kernel's objection."""
        if found := flaw(self.instance, evidence):
            return found
        if (bound := beyond(self.instance.trains, evidence.target)) > self.proved:
            self.proved, self.evidence, self.lower = bound, (evidence,), max(self.lower, bound)
            self._hold_bounds_together()
        return None

    def prove(self, evidence: Evidence) -> None:
        """Keep evidence of our own making, in which a flaw is a fault."""
        if found := self.consider(evidence):
            raise FaultError(f"the kernel rejects our evidence: {found.why}")

    def _hold_bounds_together(self) -> None:
        if self.lower > self.upper:
            raise FaultError(f"{self.by} refuted {self.upper}, which a schedule attains")
