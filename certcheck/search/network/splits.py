"""The finder of case splits: a search that learns from each conflict, and keeps its reasoning.

It runs every train as early as the orders so far allow, and orders the uses that still overlap.
"""

from collections.abc import Sequence
from operator import attrgetter, le

from certcheck.kernel.network import Network, Timings
from certcheck.kernel.network_evidence import MAX_ASSUMED, MAX_ASSUMED_IN_ALL, Cycle, Split
from certcheck.search.answers import Answer, Budget, Feasible, Infeasible, Unknown
from certcheck.search.network.delays import Delays
from certcheck.search.network.orders import Choice, Nogood, Order, Orders

_DECAY = 0.95
_LARGEST_ACTIVITY = 1e100
_RESTART = 100  # conflicts
_NEW_CROWDS = 10  # at a time
_KEPT = 4000  # nogoods, from one question to the next

TOO_LONG = Unknown("the case split is too long to be checked")

Steps = tuple[Cycle | Split, ...]


class SplitSearch:
    """What it learns under some deadlines, it keeps for any that are no later."""

    def __init__(self, network: Network) -> None:
        self._delays = Delays(network)
        self._orders = Orders(self._delays)
        self._learned: list[tuple[Sequence[int] | None, Nogood]] = []
        self._deadlines: Sequence[int] | None = None
        self._bump = 1.0

    def ask(
        self, deadlines: Sequence[int] | None, budget: Budget, near: Timings | None = None
    ) -> Answer[Timings, Steps]:
        """Whether the deadlines can be met. No train may be late by itself.

        It tries the orders of the schedule `near` first.
        """
        orders, guide = self._orders, self._delays.of(near) if near else None
        self._resume(deadlines)
        conflict, conflicts = orders.propagate(), 0
        while True:
            budget.spend(orders.work)
            orders.work = 0
            if conflict:
                if refutation := self._learn(conflict):
                    steps = self._steps(refutation)
                    return Infeasible(steps) if steps else TOO_LONG
                if not (conflict := orders.propagate()) and (conflicts := conflicts + 1) > _RESTART:
                    conflicts = 0
                    orders.back_to(0)
                    conflict = orders.propagate()
            elif spent := budget.exhausted:
                return spent
            elif broken := orders.broken():
                conflict = orders.decide(self._next(broken, guide))
            elif crowds := self._delays.crowds(orders.low):
                orders.work += 2 * len(self._delays.uses)
                for crowd in crowds[:_NEW_CROWDS]:
                    orders.add(crowd)
                conflict = orders.propagate()
            else:
                return Feasible(self._delays.timings(orders.low))

    def _resume(self, deadlines: Sequence[int] | None) -> None:
        """Start again, with the shortest nogoods that hold under these deadlines."""
        self._deadlines = deadlines
        self._orders.reset(deadlines)
        self._learned.sort(key=lambda lesson: len(lesson[1].orders))
        del self._learned[_KEPT:]
        for then, nogood in self._learned:
            if then is None or (deadlines and all(map(le, deadlines, then))):
                self._orders.keep(nogood, list(dict.fromkeys(nogood.orders)))
        self._orders.work += 5 * len(self._learned)

    def _next(self, broken: list[Choice], guide: list[int] | None) -> Order:
        """The order that delays least, of the choice most in recent conflicts, or the earliest."""
        low = self._orders.low

        def urgency(choice: Choice) -> tuple[float, float]:
            activity = sum([order.activity for order in choice.orders]) / len(choice.orders)
            return activity, -max([self._delays.start(use, low) for use in choice.crowd])

        def promise(order: Order) -> tuple[bool, int]:
            guided = guide is not None and guide[order.tail] + order.gain <= guide[order.head]
            return guided, low[order.head] - low[order.tail] - order.gain

        self._orders.work += 5 * len(broken)
        return max((o for o in max(broken, key=urgency).orders if not o.barred), key=promise)

    def _learn(self, nogood: Nogood) -> Nogood | None:
        """Trace a conflict back to one order of its level, and bar that; or else to no order."""
        while nogood.orders:
            members = sorted(set(nogood.orders), key=attrgetter("since"), reverse=True)
            last, level = members[0], members[1].level if len(members) > 1 else 0
            last.activity += self._bump
            if last.level > level or last.forced_by is None:
                self._reward(members[1:])
                self._learned.append((self._deadlines, nogood))
                self._orders.back_to(level)
                self._orders.keep(nogood, [order for order in members if order.level])
                return None
            nogood = self._orders.split(last.forced_by, last, nogood)
        return nogood

    def _reward(self, orders: list[Order]) -> None:
        for order in orders:
            order.activity += self._bump
        self._bump /= _DECAY
        if self._bump > _LARGEST_ACTIVITY:
            for order in self._orders.known.values():
                order.activity /= self._bump
            self._bump = 1

    def _steps(self, refutation: Nogood) -> Steps | None:
        """The nogoods that it rests on, each after its cases. None if they pass the limits."""
        uses, stack = self._delays.uses, [refutation]
        numbers: dict[Nogood, int] = {}
        steps: dict[Cycle | Split, int] = {}
        while stack:
            nogood = stack[-1]
            if missing := [case for case in nogood.cases if case not in numbers]:
                stack += missing
            elif stack.pop() not in numbers:
                if nogood.crowd:
                    cases = tuple(numbers[case] for case in nogood.cases)
                    step: Cycle | Split = Split(tuple(uses[use] for use in nogood.crowd), cases)
                else:
                    pairs = (order.uses for order in nogood.orders)
                    step = Cycle(tuple((uses[first], uses[second]) for first, second in pairs))
                numbers[nogood] = steps.setdefault(step, len(steps) + 1)
        sizes = [len(nogood.orders) for nogood in numbers]
        fits = max(sizes) <= MAX_ASSUMED and sum(sizes) <= MAX_ASSUMED_IN_ALL
        return tuple(steps) if fits else None
