"""SAT solvers behind one small interface. Each is imported only when it is used."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from certcheck.kernel.clauses import Clause
from certcheck.search.answers import Budget
from certcheck.search.effort import PRICES
from certcheck.search.z3_sat import Answer, dimacs, satisfy

Ask = Callable[[bool, int], Answer]
"""Solve with or without the extra clauses, within a number of conflicts."""


@contextmanager
def solver(
    name: str, clauses: Iterable[Clause], extra: list[Clause], budget: Budget
) -> Iterator[Ask]:
    """Load the clauses into `z3`, `glucose` or `cadical`. The budget pays for the conflicts."""
    if name == "z3":
        yield _z3(clauses, extra, budget)
        return
    import pysolvers
    from pysat.solvers import Cadical195, Glucose4

    with Glucose4() if name == "glucose" else Cadical195() as engine:
        if name == "cadical":
            engine.configure({"phase": 0})  # "false" is "has moved": try eager schedules first
            add = partial(pysolvers.cadical195_add_cl, engine.cadical)
        else:
            add = partial(pysolvers.glucose41_add_cl, engine.glucose)
        deque(map(add, clauses), maxlen=0)  # loading is most of the time of an easy question
        try:
            yield _pysat(engine, extra)
        finally:
            budget.spend(PRICES.conflict * engine.accum_stats()["conflicts"])


def _pysat(engine: Any, extra: list[Clause]) -> Ask:
    guard = engine.nof_vars() + 1  # a fresh variable: the encoding leaves no number unused
    for clause in extra:
        engine.add_clause((-guard, *clause))

    def ask(with_extra: bool, conflicts: int) -> Answer:
        engine.conf_budget(min(conflicts, 2**31 - 1))
        found: bool | None = engine.solve_limited([guard if with_extra else -guard])
        if not found:
            return found
        model = engine.get_model()
        return lambda literal: bool(model[abs(literal) - 1] == literal)

    return ask


def _z3(clauses: Iterable[Clause], extra: list[Clause], budget: Budget) -> Ask:
    text = dimacs(clauses)

    def ask(with_extra: bool, conflicts: int) -> Answer:
        answer = satisfy(text + dimacs(extra) if with_extra else text, conflicts)
        budget.spend(PRICES.conflict * conflicts if answer is None else 0)
        return answer

    return ask
