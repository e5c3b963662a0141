"""Z3 as a SAT solver. It gets DIMACS text, which it reads much faster than Python builds terms."""

from collections.abc import Callable, Iterable

from certcheck.kernel.clauses import Clause
from certcheck.z3_memory import answer_of, z3_memory

Model = Callable[[int], bool]
"""The truth of a literal."""
Answer = Model | bool | None
"""A model, False for unsatisfiable, or None if the solver gave up."""

_HEADER = "p cnf 1 1\n"  # Z3 knows DIMACS by the header, whose counts it does not read
_MOST_CONFLICTS = 2**32 - 1
_FORM_BY_LENGTH = ("0\n", "%d 0\n", "%d %d 0\n", "%d %d %d 0\n")


def dimacs(clauses: Iterable[Clause]) -> str:
    """Clauses of up to three literals, as text without a header."""
    return "".join([_FORM_BY_LENGTH[len(clause)] % clause for clause in clauses])


def satisfy(text: str, conflicts: int) -> Answer:
    """Solve the clauses within a number of conflicts."""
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
