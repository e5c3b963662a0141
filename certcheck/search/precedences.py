"""Times under precedences, some of which Z3 may choose. Networks and DISPLIB problems share this.

Z3 hears of a conflict between trains only once it has come about in a schedule.
"""

import math
import re
from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from certcheck.search.answers import Budget, Unknown
from certcheck.z3_memory import answer_of, z3_memory

_TRUE = re.compile(r"\(define-fun (\w+) \(\) Bool\s+true\)")
_NO_LIMIT = 2**32 - 1
_SLICE = 4_000_000  # of work, after which Python has a turn, and so can be interrupted
_AT_ONCE = 10_000  # statements
_CALL_WORK = 2_000
_Z3_WORK = 8  # Z3's units of work in one of ours


class Edge(NamedTuple):
    """Time number `head` is at least time number `tail` plus `gain`, or if `strict` more."""

    tail: int
    head: int
    gain: int
    strict: bool = False


def earliest(floors: Sequence[int], edges: Iterable[Edge]) -> list[int]:
    """The least times, from `floors` up, that keep to edges that can hold and are not strict.

    >>> earliest([0, 0, 4], [Edge(2, 1, 1), Edge(0, 2, 3)])
    [0, 5, 4]
    """
    times = list(floors)
    after: list[list[Edge]] = [[] for _ in times]
    for edge in edges:
        after[edge.tail].append(edge)
    queue, queued = deque(range(len(times))), [True] * len(times)
    while queue:
        queued[tail := queue.popleft()] = False
        for _, head, gain, _ in after[tail]:
            if times[head] < times[tail] + gain:
                times[head] = times[tail] + gain
                if not queued[head]:
                    queued[head] = True
                    queue.append(head)
    return times


class Precedences:
    """Z3's side: the times t0, t1, ..., and conditions. It gets text, which it reads fastest."""

    def __init__(self, count: int, sort: str, **settings: int | bool) -> None:
        import z3

        self._solver = z3.SimpleSolver(ctx=z3.Context())
        self._solver.set(auto_config=False, ctrl_c=False, relevancy=0, **settings)
        self._untold = [f"(declare-const t{n} {sort})" for n in range(count)]
        self._conditions: dict[Edge, str] = {}
        self._declared = self._work = 0

    def flag(self) -> str:
        """A new Boolean."""
        return self._declare("Bool")

    def real(self) -> str:
        """A new number."""
        return self._declare("Real")

    def _declare(self, sort: str) -> str:
        self._declared += 1
        self._untold.append(f"(declare-const v{self._declared} {sort})")
        return f"v{self._declared}"

    def require(self, *options: str) -> None:
        """One of these formulas holds."""
        self._untold.append(f"(assert (or false {' '.join(options)}))")

    def holds(self, edge: Edge) -> str:
        """The formula for the edge."""
        tail, head, gain, strict = edge
        bound = gain if gain >= 0 else f"(- {-gain})"
        return f"({'>' if strict else '>='} (- t{head} t{tail}) {bound})"

    def condition(self, edge: Edge) -> str:
        """A Boolean that, if true, puts the edge in force."""
        if edge not in self._conditions:
            flag = self._conditions[edge] = self.flag()
            self.require(f"(not {flag})", self.holds(edge))
        return self._conditions[edge]

    def choose(self, budget: Budget, *assumed: str) -> set[str] | Unknown | None:
        """The Booleans that are true in a model with those `assumed`, or None if there is none."""
        import z3

        solver = self._solver
        with z3_memory():
            while self._untold and budget.seconds_left:
                solver.from_string("".join(self._untold[:_AT_ONCE]))
                del self._untold[:_AT_ONCE]
            flags = [z3.Bool(flag, solver.ctx) for flag in assumed]
            while not (spent := budget.exhausted):
                left = math.inf if budget.work is None else budget.work - budget.spent
                solver.set("rlimit", int(_Z3_WORK * min(left, _SLICE)))
                solver.set("timeout", int(min(1 + 1000 * budget.seconds_left, _NO_LIMIT)))
                answer = answer_of(solver, *flags)
                before, self._work = self._work, solver.statistics().get_key_value("rlimit count")
                budget.spend(_CALL_WORK + int(self._work - before) % 2**32 // _Z3_WORK)
                if answer != z3.unknown:
                    return set(_TRUE.findall(solver.model().sexpr())) if answer == z3.sat else None
        return spent
