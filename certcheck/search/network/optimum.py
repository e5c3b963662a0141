"""The optimum of a network, in rounds. Each round may spend twice as much on a question."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from certcheck.kernel import network_evidence, network_rules
from certcheck.kernel.metrics import Metric, Target, timed_from
from certcheck.kernel.network import Network, Timings
from certcheck.kernel.network_evidence import CaseSplit
from certcheck.messages import listed
from certcheck.outcomes import FaultError
from certcheck.search.answers import (
    OUT_OF_WORK,
    Aim,
    Answer,
    AnySchedule,
    Bounds,
    Budget,
    Feasible,
    Infeasible,
    Unknown,
)
from certcheck.search.bisection import Gap, bisect, from_below
from certcheck.search.network import subsets, z3_search
from certcheck.search.network.insertion import insert
from certcheck.search.network.splits import SplitSearch, Steps
from certcheck.search.objective import Objective

_FIRST_WORK, _FIRST_WORK_PER_MOVE = 200_000, 100
_MOST_SPLIT_WORK = 32_000_000  # for one question, which bounds its memory. Z3 then joins in.
_MOST_MOVES = 1_500  # in one case split. In a larger network, it looks at a train's neighbours.
_NEIGHBOURS = 40
_MOST_NAMED = 20
_BOUND_WORK = 2_000_000
_TOP_FIRST = (Fraction(0),)  # if the best schedule is not beaten, no lower value is tried
_FROM_ABOVE = 0.8  # of the budget that is left, so that a lower bound has its turn
_FROM_BELOW = 4  # a question that only serves the lower bound gets one part in so many

NetworkBounds: TypeAlias = Bounds[Timings, CaseSplit]


def minimise(
    network: Network,
    metric: Metric,
    budget: Budget,
    start: NetworkBounds,
    aim: Aim | None = None,
    evidence: bool = False,
) -> NetworkBounds | Infeasible[CaseSplit]:
    """Narrow the bounds until they meet, or settle the `aim`. With `evidence`, Z3 takes no part."""
    search = _NetworkSearch(network, metric, budget, start.schedule, with_z3=not evidence)
    bounds, work = start, _FIRST_WORK + _FIRST_WORK_PER_MOVE * search.moves
    if evidence and start.by != "kernel":
        bounds = replace(start, lower=start.proved or search.objective.least, by="kernel")

    def gap() -> Gap:
        return Gap(bounds.lower, bounds.upper or bounds.lower, search.objective.denominators)

    def questions() -> Iterator[tuple[Aim | None, int, Budget]]:
        yield aim or AnySchedule(metric), work, budget
        if not aim and bounds.upper is not None:
            yield None, work, budget.part(share=_FROM_ABOVE)
            for value in from_below(gap):
                yield Target(metric, value), work // _FROM_BELOW, budget

    while True:
        for question, each, part in questions():
            ask, denominators = partial(search.ask, each), search.objective.denominators
            found = bisect(ask, search.value_of, part, bounds, denominators, question, _TOP_FIRST)
            if isinstance(found, Infeasible):
                return found
            bounds = found
        if bounds.is_closed or (aim and bounds.settles(aim)):
            return start.merged(bounds)
        if spent := budget.exhausted or (OUT_OF_WORK if budget.quick else None):
            return replace(start.merged(bounds), reason=spent.reason)
        if bounds.upper is not None:
            budget.progress(f"{metric} from {bounds.lower} to {bounds.upper}")
        work *= 2


def lower_bound(network: Network, metric: Metric) -> Fraction:
    """What a short search shows the kernel, the same on any machine."""
    start = Bounds[Timings, CaseSplit](network_rules.unhindered(network)[metric])
    found = minimise(network, metric, Budget(work=_BOUND_WORK), start, evidence=True)
    return (found if isinstance(found, Bounds) else start).lower


def decide(network: Network, deadlines: Sequence[int], budget: Budget) -> Answer[Timings, Steps]:
    """Whether each train can finish by its own deadline. No file can state these as evidence."""
    if _is_late(network_rules.nonstop(network), deadlines):
        return Infeasible(None)
    search = _NetworkSearch(network, Metric.MAKESPAN, budget, None, with_z3=True)
    work = _FIRST_WORK + _FIRST_WORK_PER_MOVE * search.moves
    while isinstance(answer := search.decide(list(deadlines), work, budget), Unknown):
        if spent := budget.exhausted:
            return spent
        work *= 2
    return answer


def _is_late(timings: Timings, deadlines: Sequence[int]) -> bool:
    return any(own[-1] > due for own, due in zip(timings, deadlines, strict=True))


def objective_of(network: Network, metric: Metric) -> Objective:
    """A metric as the search takes it."""
    lengths = [sum(path.crossings) for path in network.paths]
    plain = Objective.of(metric, lengths)
    readies = [timed_from(metric, train.ready) for train in network.trains]
    offsets = [offset + ready for offset, ready in zip(plain.offsets, readies, strict=True)]
    return replace(plain, offsets=offsets, least=network_rules.unhindered(network)[metric])


class _NetworkSearch:
    """Puts a question to each method in turn, and has the kernel check the answer."""

    def __init__(
        self, network: Network, metric: Metric, budget: Budget, best: Timings | None, with_z3: bool
    ) -> None:
        self.network, self.metric, self.objective = network, metric, objective_of(network, metric)
        self.moves = sum(len(path.crossings) for path in network.paths)
        self._best, self._with_z3 = best, with_z3
        self._only_z3 = with_z3 and budget.solver == "z3"
        self._splits: dict[tuple[int, ...], SplitSearch] = {}  # the latest, by its trains

    def value_of(self, timings: Timings) -> Fraction:
        return network_rules.measure(self.network, timings)[self.metric]

    def ask(self, work: int, value: Fraction | None, budget: Budget) -> Answer[Timings, CaseSplit]:
        target = None if value is None else Target(self.metric, value)
        deadlines = None if target is None else network_rules.deadlines(self.network, target)
        if not isinstance(answer := self.decide(deadlines, work, budget), Infeasible):
            return answer
        if not (steps := answer.evidence):
            return Infeasible(None, answer.by)
        names = listed(sorted(subsets.trains_of(steps)), _MOST_NAMED)
        note = f"these trains cannot all get through, even without the others: {names}"
        return Infeasible(CaseSplit(target, steps), note="" if target else note)

    def decide(self, due: list[int] | None, work: int, budget: Budget) -> Answer[Timings, Steps]:
        answer = self._unchecked(due, work, budget)
        if isinstance(answer, Feasible):
            illegal = network_rules.violations(self.network, answer.schedule)
            if illegal or (due and _is_late(answer.schedule, due)):
                raise FaultError("the search gave a schedule that is illegal or late")
            self._best = answer.schedule
        elif isinstance(answer, Infeasible) and (steps := answer.evidence):
            steps = steps if due else subsets.least_deadlock(self.network, steps, budget)
            if flaw := network_evidence.flaw_under(self.network, steps, due):
                raise FaultError(f"the search gave flawed evidence: {flaw.why}")
            return Infeasible(steps)
        return answer

    def _unchecked(
        self, deadlines: list[int] | None, work: int, budget: Budget
    ) -> Answer[Timings, Steps]:
        trains: Sequence[int] = range(len(self.network.trains))
        large = self.moves > _MOST_MOVES
        for latest in list(self._splits) if large else ():
            if isinstance(
                again := self._split(latest, deadlines, budget.part(_FIRST_WORK)), Infeasible
            ):
                return again
        if large or deadlines is None:
            share = work if large else work // 50
            found = insert(self.network, deadlines, budget.part(share, 0.9), self._best)
            if not isinstance(found, int):
                return Feasible(found)
            if spent := budget.exhausted:
                return spent
            if large:
                trains = subsets.neighbours(self.network, found, _NEIGHBOURS)
        if self._only_z3:
            return z3_search.ask(self.network, deadlines, budget.part(work))
        answer = self._split(tuple(trains), deadlines, budget.part(min(work, _MOST_SPLIT_WORK)))
        if isinstance(answer, Unknown) and self._with_z3 and work > _MOST_SPLIT_WORK:
            return z3_search.ask(self.network, deadlines, budget.part(work - _MOST_SPLIT_WORK))
        return answer

    def _split(
        self, trains: tuple[int, ...], deadlines: list[int] | None, budget: Budget
    ) -> Answer[Timings, Steps]:
        whole = len(trains) == len(self.network.trains)
        if trains not in self._splits:
            part = self.network if whole else subsets.only(self.network, trains)
            self._splits = {trains: SplitSearch(part)}
        own = deadlines and [deadlines[i] for i in trains]
        answer = self._splits[trains].ask(own, budget, self._best if whole else None)
        return OUT_OF_WORK if isinstance(answer, Feasible) and not whole else answer
