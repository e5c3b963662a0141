"""CaDiCaL's refutation of some clauses, with the antecedents of each clause that it derives.

python-sat's `with_proof` gives no antecedents, and CaDiCaL takes the option for them only before
tracing starts. So this module calls python-sat's C module.
"""

import tempfile
from collections.abc import Sequence
from typing import IO, Any, NamedTuple

from certcheck.kernel.clauses import Clause
from certcheck.outcomes import UndecidedError
from certcheck.search.incomb.effort import CADICAL_OPTIONS

_GIVEN, _DERIVED = b"o ", b"a "  # how the lines of a FRAT trace begin


class Lemma(NamedTuple):
    """A derived clause, and the numbers of the clauses that give it by unit propagation."""

    clause: Clause
    hints: tuple[int, ...]


class Trace(NamedTuple):
    """The clauses on which the empty clause rests, by CaDiCaL's numbers."""

    given: dict[int, Clause]
    derived: dict[int, Lemma]


def refute(premises: Sequence[Clause]) -> Trace | None:
    """The trimmed refutation, or None if the clauses can be satisfied.

    Raises UndecidedError if no trace can be had, for lack of room or from this python-sat.
    """
    from pysat.solvers import Cadical195

    try:
        with tempfile.TemporaryFile() as file, Cadical195() as engine:
            return _trim(file) if _solve_into(file, engine, premises) is False else None
    except OSError as error:
        raise UndecidedError(f"the solver's proof cannot be stored: {error}") from None
    except (AttributeError, ImportError, LookupError, TypeError, ValueError):
        from pysat import __version__

        raise UndecidedError(f"python-sat {__version__} gives no proof with hints") from None


def _solve_into(file: IO[bytes], engine: Any, premises: Sequence[Clause]) -> Any:
    """Do what `with_proof` and `get_proof` do, after asking for antecedents."""
    import pysolvers

    engine.configure({"frat": 1, "binary": 0} | CADICAL_OPTIONS)
    stream = pysolvers.cadical195_tracepr(engine.cadical, file)
    engine.prfile = file  # the engine lets go of it when it is deleted
    for clause in premises:
        engine.add_clause(clause)
    answer = engine.solve()
    if stream is not None:  # the versions that give no stream flush each line
        pysolvers.flushpr(stream)
    return answer


def _trim(file: IO[bytes]) -> Trace:
    places, goal = _index(file)
    trace, todo, seen = Trace({}, {}), {goal}, {goal}
    while todo:
        number = todo.pop()
        file.seek(places[number])
        head, _, tail = file.readline().partition(b"l")
        _kind, _number, *literals, _zero = head.split()
        clause = tuple(map(int, literals))
        if head.startswith(_GIVEN):
            trace.given[number] = clause
        else:
            *antecedents, _zero = tail.split()
            hints = tuple(map(int, antecedents))
            trace.derived[number] = Lemma(clause, hints)
            new = set(hints) - seen
            seen |= new
            todo |= new
    return trace


def _index(file: IO[bytes]) -> tuple[dict[int, int], int]:
    """Where each clause stands in the file, up to the empty one, and the number of that."""
    places, place = {}, 0
    file.seek(0)
    for line in file:
        if line.startswith((_GIVEN, _DERIVED)) and line.endswith(b"\n"):
            _, number, first_literal, *_ = line.split(None, 3)
            places[int(number)] = place
            if first_literal == b"0":
                return places, int(number)
        place += len(line)
    raise OSError("it is cut off")
