"""SAT solvers behind one small interface. Each is imported only when it is used."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from certcheck.kernel.clauses import Clause
from certcheck.search.answers import Budget
from certcheck.search.incomb.effort import CADICAL_OPTIONS, PRICES
from certcheck.z3_memory import answer_of, z3_memory

Model = Callable[[int], bool]
"""The truth of a literal."""
Answer = Model | bool | None
"""A model, False for unsatisfiable, or None if the solver gave up."""
Ask = Callable[[bool, int], Answer]
"""Solve with or without the extra clauses, within a number of conflicts."""

_HEADER = "p cnf 1 1\n"  # Z3 knows DIMACS by the header, whose counts it does not read
_MOST_CONFLICTS = 2**32 - 1
_FORM_BY_LENGTH = ("0\n", "%d 0\n", "%d %d 0\n", "%d %d %d 0\n")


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
            engine.configure(CADICAL_OPTIONS)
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
    text = _dimacs(clauses)

    def ask(with_extra: bool, conflicts: int) -> Answer:
        answer = _satisfy(text + _dimacs(extra) if with_extra else text, conflicts)
        budget.spend(PRICES.conflict * conflicts if answer is None else 0)
        return answer

    return ask


def _dimacs(clauses: Iterable[Clause]) -> str:
    """Clauses of up to three literals, as text without a header."""
    return "".join([_FORM_BY_LENGTH[len(clause)] % clause for clause in clauses])


def _satisfy(text: str, conflicts: int) -> Answer:
    """Z3 gets DIMACS text, which it reads much faster than Python builds terms."""
    import z3

    with z3_memory():
        engine = z3.SolverFor("QF_FD")
        engine.set("max_conflicts", min(conflicts, _MOST_CONFLICTS))
        engine.from_string(_HEADER + text)
        found = answer_of(engine)
        if found == z3.unsat:
            return False
        if found == z3.unknown:
            return None
        model = engine.model()

    def value(literal: int) -> bool:
        variable = z3.Bool(abs(literal))  # DIMACS variable n is the constant named by the number n
        true = z3.is_true(model.eval(variable, model_completion=True))
        return bool(true == (literal > 0))

    return value
