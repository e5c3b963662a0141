"""Z3 looks for weights under which the external trains outweigh what the holes can collect.

There is one unknown for each class of trains. A guess that fails gives each hole its best chain,
and so one linear constraint: the trains must outweigh those chains. Only stations, lengths and
deadlines are read, never a name or the order of the trains, and the kernel has the last word.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import gcd, lcm
from typing import NamedTuple

from certcheck.kernel.evidence import Weights
from certcheck.kernel.model import Train
from certcheck.kernel.weights import Potential, potential
from certcheck.search.answers import Budget
from certcheck.search.incomb.counts import accepted
from certcheck.z3_memory import answer_of, z3_memory

GUESSES = 600  # for one way of forming classes; the paper's instances need under 200
MAX_CLASSES = 150  # with more unknowns, the guesses do not settle in that many
_SMALL = (1, 2, 4, 8, 16, 32, 64)  # limits on the weights, tried in turn for a proof easy to read
# Z3's work is in its own units, which unlike seconds are the same on every machine. All ways of
# forming classes share the usual work for the guesses of one.
_MOST_FOR_A_GUESS, _USUAL_FOR_A_GUESS = 3_000_000, 25_000


class _Waiting(NamedTuple):
    """An external train and its deadline."""

    train: Train
    deadline: int


class Hole(NamedTuple):
    """A hole that is first usable at `station` in `step`. Station 0 stands for upstream."""

    station: int
    step: int


def find_weights(
    trains: Sequence[Train], deadlines: Sequence[int], guesses: int = GUESSES
) -> Weights | None:
    """Weights that the kernel accepts as a refutation of the deadlines, or None."""
    budget = Budget(work=guesses * _USUAL_FOR_A_GUESS)
    waiting = sorted(
        (_Waiting(t, due) for t, due in zip(trains, deadlines, strict=True) if t.external),
        key=lambda each: each.train.origin,
    )
    internal = [train for train in trains if not train.external]
    for start in _starts(waiting, internal):
        for classes in _classifications(waiting[start:]):
            line = _ShortenedLine(waiting[start:], classes, internal)
            with z3_memory():
                weights = _Guesses(line, guesses, budget).weights()
            if weights is not None:
                weight = {
                    each.train: weights[c] for each, c in zip(waiting[start:], classes, strict=True)
                }
                if found := accepted(trains, deadlines, weight):
                    return found
    return None


def _starts(waiting: list[_Waiting], internal: list[Train]) -> list[int]:
    """The first train, and the one after the most empty stations, whose holes it need not count."""
    taken = sorted(train.origin for train in internal)
    origins = [each.train.origin for each in waiting]
    empty = [_empty(taken, before, origin) for before, origin in pairwise(origins)]
    if max(empty, default=0) > 1:
        return [0, empty.index(max(empty)) + 1]
    return [0] if waiting else []


def _empty(taken: list[int], first: int, stop: int) -> int:
    """The empty stations among first..stop - 1."""
    return stop - first - (bisect_left(taken, stop) - bisect_left(taken, first))


def _classifications(waiting: list[_Waiting]) -> list[list[int]]:
    """Ways to give each train a class, with the fewest classes first."""
    trains = [each.train for each in waiting]
    bound_for = Counter(train.destination for train in trains)
    lengths = [train.length for train in trains]
    ends = [t.length if bound_for[t.destination] == 1 else f"to {t.destination}" for t in trains]
    runs = [0]  # of neighbours that are alike
    for before, train in pairwise(trains):
        alike = train.length == before.length or train.destination == before.destination
        runs.append(runs[-1] if alike else runs[-1] + 1)
    ways: list[list[int]] = []
    for kinds in (lengths, ends, runs, trains):
        number = {kind: n for n, kind in enumerate(dict.fromkeys(kinds))}
        classes = [number[kind] for kind in kinds]
        if len(number) <= MAX_CLASSES and classes not in ways:
            ways.append(classes)
    return sorted(ways, key=max)


class _ShortenedLine:
    """What the holes can collect, on a line cut down to the trains that a best chain needs.

    A train is left out if another of its class is downstream, and does all that it does.
    """

    def __init__(self, waiting: list[_Waiting], classes: list[int], internal: list[Train]) -> None:
        self.sizes = Counter(classes)
        self.trains: list[Train] = []
        self.deadlines: list[int] = []
        self.classes: list[int] = []
        seen = set()
        for (train, deadline), c in zip(waiting[::-1], classes[::-1], strict=True):
            ahead = bisect_left(self.trains, True, key=lambda t: t.origin <= train.destination)
            busy = train.length if ahead else None  # which matters only if a train can follow
            role = (c, ahead, busy, deadline - train.length)
            if role not in seen:
                seen.add(role)
                self.trains.append(train)
                self.deadlines.append(deadline)
                self.classes.append(c)
        for column in (self.trains, self.deadlines, self.classes):
            column.reverse()
        self.holes = self._holes_on_the_line(waiting, internal)

    def _holes_on_the_line(self, waiting: list[_Waiting], internal: list[Train]) -> Counter[Hole]:
        first = waiting[0].train.origin
        horizon = max(deadline - train.length + 1 for train, deadline in waiting)
        origins = [train.origin for train in self.trains]
        taken = sorted(train.origin for train in internal)
        holes = Counter[Hole]()
        for before, origin in pairwise([first, *origins]):
            holes[Hole(origin, 1)] = _empty(taken, before, origin)
        for train in internal:
            if train.origin >= first and train.destination < origins[-1] and train.length < horizon:
                station = origins[bisect_right(origins, train.destination)]
                holes[Hole(station, train.length + 1)] += 1
        return +holes

    def surplus(self, weights: list[int]) -> list[int] | None:
        """For each class, its trains less those in the holes' best chains. None past a limit."""
        # Of two chains of one weight the longer is taken, since it gives the stronger constraint.
        scale = len(self.trains) + 1
        phi = potential(self.trains, self.deadlines, [scale * weights[c] + 1 for c in self.classes])
        if phi is None:
            return None
        holes = self.holes.copy()
        steps = [stair.latest for stair in phi.staircases[0]]
        for step, earlier in pairwise([*steps, 0]):  # one comes from upstream in each step
            holes[Hole(0, step)] = step - earlier
        surplus = [self.sizes[c] for c in range(len(self.sizes))]
        for hole, count in holes.items():
            for n in best_chain(phi, self.trains, hole):
                surplus[self.classes[n]] -= count
        return surplus


def best_chain(phi: Potential, weighted: Sequence[Train], hole: Hole) -> Iterator[int]:
    """The trains, by their places in `weighted`, with which the hole collects φ.

    It takes the last train before φ falls, and so on from where that train leaves.
    """
    station, step = hole
    while worth := phi.at(station, step):
        n = bisect_left(phi.origins, True, key=lambda s: phi.at(s, step) < worth) - 1
        yield n
        station, step = weighted[n].destination + 1, step + weighted[n].length


class _Guesses:
    """The constraints learnt so far on the weights of one line's classes."""

    def __init__(self, line: _ShortenedLine, guesses: int, budget: Budget) -> None:
        self.line, self.guesses, self.budget = line, guesses, budget
        self.surpluses: list[list[int]] = []

    def weights(self) -> list[int] | None:
        """Any weights that work and then, if there are such, small whole ones."""
        if (found := self._search(None)) is None:
            return None
        smaller = (self._search(limit) for limit in _SMALL if limit < max(found))
        return next(filter(None, smaller), found)

    def _search(self, limit: int | None) -> list[int] | None:
        """Guess fractions or, with a limit, whole numbers up to it."""
        import z3

        solver = z3.SolverFor("QF_LRA" if limit is None else "QF_LIA", ctx=z3.Context())
        solver.set("rlimit", _MOST_FOR_A_GUESS)
        unknown = z3.Real if limit is None else z3.Int
        unknowns = [unknown(f"w{c}", solver.ctx) for c in range(len(self.line.sizes))]
        for w in unknowns:
            solver.add(w >= 0)
            if limit is not None:
                solver.add(w <= limit)

        def require(surplus: list[int]) -> None:
            terms = [n * w for n, w in zip(surplus, unknowns, strict=True) if n]
            solver.add(z3.Sum(terms) >= 1 if terms else False)

        for known in self.surpluses:
            require(known)
        spent_before = self.budget.spent
        while self.guesses > 0 and not self.budget.exhausted:
            answer = answer_of(solver)
            work = solver.statistics().get_key_value("rlimit count")  # of all its answers
            self.budget.spend(spent_before + work - self.budget.spent)
            if answer != z3.sat:
                break
            self.guesses -= 1
            model = solver.model()
            guess = _whole([model.eval(w, model_completion=True).as_string() for w in unknowns])
            if (surplus := self.line.surplus(guess)) is None:
                return None
            if sum(n * w for n, w in zip(surplus, guess, strict=True)) > 0:
                return guess
            self.surpluses.append(surplus)
            require(surplus)
        return None


def _whole(values: list[str]) -> list[int]:
    """The least whole numbers in the same proportions as these fractions."""
    fractions = [Fraction(value) for value in values]
    scale = lcm(*(fraction.denominator for fraction in fractions))
    numbers = [int(fraction * scale) for fraction in fractions]
    common = gcd(*numbers) or 1
    return [number // common for number in numbers]
