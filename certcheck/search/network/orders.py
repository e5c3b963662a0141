"""The orders assumed between uses, and the bounds that they set on each delay, with the reasons.

A nogood is a set of orders that cannot all hold. Each keeps its proof, as a step of a case split.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import permutations
from typing import NamedTuple, TypeAlias

from certcheck.search.network.delays import Crowd, Delays

Chain: TypeAlias = "tuple[Order, Chain] | None"
"""The orders that set a bound on a delay, the nearest first."""


@dataclass(eq=False, slots=True)
class Order:
    """One use is over before another starts, so delay `head` is at least `tail` plus `gain`.

    If it is assumed, `since` is its position on the trail. If it cannot hold, `barred` says why.
    """

    tail: int
    head: int
    gain: int
    uses: tuple[int, int]
    since: int = -1
    level: int = 0
    forced_by: "Choice | None" = None
    barred: "Nogood | tuple[Chain, Chain] | None" = None
    activity: float = 0
    choices: "list[Choice]" = field(default_factory=list)
    watchers: "list[tuple[Nogood, list[Order]]]" = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Choice:
    """One of these orders must hold, since the crowd is too large for its place."""

    crowd: Crowd
    orders: list[Order]


@dataclass(eq=False, slots=True)
class Nogood:
    """A cycle, with its `orders` in turn; or else a split on a `crowd`, with its `cases`."""

    orders: Sequence[Order]
    crowd: Crowd = ()
    cases: "Sequence[Nogood]" = ()


class _Mark(NamedTuple):
    """The state before a decision."""

    assumed: int
    barred: int
    choices: int
    suspects: list[Choice]
    low: list[int]
    high: list[float]
    low_by: list[Chain]
    high_by: list[Chain]


def _listed(chain: Chain) -> Iterator[Order]:
    while chain:
        order, chain = chain
        yield order


class Orders:
    """Each delay is from `low` to `high`. A method that returns a nogood has met a conflict."""

    def __init__(self, delays: Delays) -> None:
        self.delays = delays
        self.known: dict[tuple[int, int], Order] = {}
        self.work = 0
        self._choices: list[Choice] = []
        self._by_tail: list[list[Order]] = [[] for _ in range(delays.count)]
        self._by_head: list[list[Order]] = [[] for _ in range(delays.count)]
        self.reset(None)

    def reset(self, deadlines: Sequence[int] | None) -> None:
        """Forget all but the choices, and take these deadlines."""
        count = self.delays.count
        self.low, self.high = [0] * count, [0] + [math.inf] * (count - 1)
        self._low_by: list[Chain] = [None] * count
        self._high_by: list[Chain] = [None] * count
        self._after: list[list[tuple[int, int, Order | None]]] = [[] for _ in range(count)]
        self._before: list[list[tuple[int, int, Order | None]]] = [[] for _ in range(count)]
        for last, slack in self.delays.slacks(deadlines).items() if deadlines else ():
            self.high[last] = slack
        for tail, head, *_ in reversed(list(self.delays.along_routes())):
            if tail:
                self._after[tail].append((head, 0, None))
                self._before[head].append((tail, 0, None))
                self.high[tail] = self.high[head]
        for order in self.known.values():
            order.since, order.barred, order.watchers = -1, None, []
        self._assumed: list[Order] = []
        self._barred: list[Order] = []
        self._marks: list[_Mark] = []
        self._unsure = self._choices[:]  # may have one order left, or none
        self._suspects = self._choices[:]  # may be broken by `low`
        self.work += 4 * count + len(self.known)
        self._test(self.known.values())

    def add(self, crowd: Crowd) -> None:
        """Learn of a choice."""
        choice = Choice(crowd, [])
        for first, second in permutations(crowd, 2):
            if not (order := self.known.get((first, second))):
                tail, head, gain, _ = self.delays.order(first, second)
                order = Order(tail, head, gain, (first, second))
                self.known[first, second] = order
                self._by_tail[order.tail].append(order)
                self._by_head[order.head].append(order)
            choice.orders.append(order)
            order.choices.append(choice)
        self.work += 10 * len(choice.orders)
        for choices in (self._choices, self._unsure, self._suspects):
            choices.append(choice)

    def broken(self) -> list[Choice]:
        """The choices of which no order holds if every delay is as low as it may be."""
        low, found = self.low, []
        for choice in dict.fromkeys(self._suspects):
            for order in choice.orders:
                if low[order.tail] + order.gain <= low[order.head]:
                    break
            else:
                found.append(choice)
        self.work += len(self._suspects)
        self._suspects = found[:]
        return found

    def decide(self, order: Order) -> Nogood | None:
        """Assume an order, at a new level."""
        assumed, barred, choices = len(self._assumed), len(self._barred), len(self._choices)
        bounds = self.low[:], self.high[:], self._low_by[:], self._high_by[:]
        self._marks.append(_Mark(assumed, barred, choices, self._suspects[:], *bounds))
        self.work += 10 + len(self.low) // 20
        return self._assume(order, None) or self.propagate()

    def back_to(self, level: int) -> None:
        """Undo the decisions after this many."""
        if level >= len(self._marks):
            return
        mark = self._marks[level]
        *_, self.low, self.high, self._low_by, self._high_by = mark
        for order in self._assumed[mark.assumed :]:
            order.since = -1
            self._after[order.tail].pop()
            self._before[order.head].pop()
        for order in self._barred[mark.barred :]:
            order.barred = None
        del self._assumed[mark.assumed :], self._barred[mark.barred :], self._marks[level:]
        self._unsure = self._choices[mark.choices :]
        self._suspects = mark.suspects + self._unsure

    def keep(self, nogood: Nogood, members: list[Order]) -> None:
        """Bar any one of the members once the others hold. The first does not hold yet."""
        for order in members[:2] if len(members) > 1 else ():
            order.watchers.append((nogood, members))
        if (len(members) == 1 or members[1].since >= 0) and not members[0].barred:
            self._bar(members[0], nogood)

    def propagate(self) -> Nogood | None:
        """Assume each order that is the last one left of its choice."""
        while self._unsure:
            choice = self._unsure.pop()
            self._test(choice.orders)
            left = [order for order in choice.orders if not order.barred]
            if not left:
                return self.split(choice)
            if len(left) == 1 and left[0].since < 0 and (found := self._assume(left[0], choice)):
                return found
        return None

    def split(
        self, choice: Choice, order: Order | None = None, its_case: Nogood | None = None
    ) -> Nogood:
        """What follows if every order of the choice is barred, or is `order` and has `its_case`."""
        cases = [its_case if its_case and o is order else self._reason(o) for o in choice.orders]
        pairs = zip(choice.orders, cases, strict=True)
        rest = dict.fromkeys([o for each, case in pairs for o in case.orders if o is not each])
        self.work += 10 + len(rest)
        return Nogood(tuple(rest), choice.crowd, cases)

    def _reason(self, order: Order) -> Nogood:
        if isinstance(order.barred, tuple):
            early, late = order.barred
            order.barred = Nogood((*reversed([*_listed(early)]), order, *_listed(late)))
        assert order.barred
        return order.barred

    def _bar(self, order: Order, why: Nogood | tuple[Chain, Chain]) -> None:
        order.barred = why
        self._barred.append(order)
        self._unsure += order.choices

    def _test(self, orders: Iterable[Order]) -> None:
        """Bar those for which the bounds leave no room."""
        low, high = self.low, self.high
        self.work += 4
        for order in orders:
            if not order.barred and low[order.tail] + order.gain > high[order.head]:
                self._bar(order, (self._low_by[order.tail], self._high_by[order.head]))

    def _assume(self, order: Order, forced_by: Choice | None) -> Nogood | None:
        order.since, order.level, order.forced_by = len(self._assumed), len(self._marks), forced_by
        self._assumed.append(order)
        self._after[order.tail].append((order.head, order.gain, order))
        self._before[order.head].append((order.tail, order.gain, order))
        if isinstance(raised := self._raise(order), Nogood):
            return raised
        pushed = [each for tail in raised for each in self._by_tail[tail] if not each.barred]
        for each in pushed:
            self._suspects += each.choices
        self._test(pushed)
        lowered = self._lower(order)
        self._test([each for head in lowered for each in self._by_head[head]])
        self.work += 10 + 5 * (len(raised) + len(lowered)) + len(pushed)
        return self._watch(order)

    def _raise(self, order: Order) -> list[int] | Nogood:
        """The delays that must rise for the order, or the cycle that it closes."""
        low, low_by, raised = self.low, self._low_by, [order.tail]
        for tail in raised:
            for head, gain, by in self._after[tail]:
                if low[head] < low[tail] + gain:
                    chain = (by, low_by[tail]) if by else low_by[tail]
                    if head == order.tail:
                        cycle = [*_listed(chain)]
                        return Nogood(cycle[cycle.index(order) :: -1])
                    low[head], low_by[head] = low[tail] + gain, chain
                    raised.append(head)
        return raised[1:]

    def _lower(self, order: Order) -> list[int]:
        high, high_by, lowered = self.high, self._high_by, [order.head]
        for head in lowered:
            for tail, gain, by in self._before[head]:
                if high[tail] > high[head] - gain:
                    high[tail] = high[head] - gain
                    high_by[tail] = (by, high_by[head]) if by else high_by[head]
                    lowered.append(tail)
        return lowered[1:]

    def _watch(self, order: Order) -> Nogood | None:
        """A kept nogood is looked at only when one of its first two members comes to hold."""
        watchers, order.watchers = order.watchers, []
        self.work += 2 * len(watchers)
        for n, watcher in enumerate(watchers):
            nogood, members = watcher
            if members[0] is order:
                members[0], members[1] = members[1], order
            if not members[0].barred:
                for k in range(2, len(members)):
                    if members[k].since < 0:
                        members[1], members[k] = members[k], order
                        break
                else:
                    if members[0].since >= 0:
                        order.watchers += watchers[n:]
                        return nogood
                    self._bar(members[0], nogood)
            members[1].watchers.append(watcher)
        return None
