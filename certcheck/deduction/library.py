"""The shipped theorems, and what running a proof shows."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from certcheck.shipped import folder

if TYPE_CHECKING:
    from certcheck.deduction.checker import Query, Theorem, UnprovedError

_PACKAGE = "certcheck_theorems"


def theorems(name: str) -> ModuleType:
    """A module of proofs/theorems. Its first import checks its proofs."""
    if _PACKAGE not in sys.modules:
        file = folder("proofs") / "theorems" / "__init__.py"
        spec = importlib.util.spec_from_file_location(_PACKAGE, file)
        if spec is None:
            raise ImportError(f"cannot load {file}")
        sys.modules[_PACKAGE] = importlib.util.module_from_spec(spec)
    return importlib.import_module(f"{_PACKAGE}.{name}")


class Step(NamedTuple):
    """A step of a proof, as a script of SMT-LIB that any solver must call `unsat`."""

    name: str
    smtlib: str


class Replay(NamedTuple):
    """What is `proved`, in words, and whether that is the `whole` statement. If the proof does not
    go through, nothing is, and `failed` or `undecided` names the step."""

    whole: bool = False
    proved: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    failed: str | None = None
    undecided: str | None = None


def run(proof: Callable[[], "Theorem"], words: str, whole: bool) -> Replay:
    """Check the proof of what the words say."""
    from certcheck.deduction.checker import UnprovedError

    try:
        theorem = proof()
    except UnprovedError as error:
        if error.model is None:
            return Replay(undecided=error.step)
        return Replay(failed=error.step + _values(error))
    assumed = [premise.words for premise in theorem.premises if premise.words is not None]
    rules_first = sorted(assumed, key=lambda words: not words.startswith("rule:"))
    return Replay(whole, (words,), tuple(rules_first), tuple(map(_step, theorem.queries)))


def _values(error: "UnprovedError") -> str:
    """The values that refute a step of plain arithmetic. A whole schedule would be too long."""
    model = error.model
    if model is None or any(symbol.arity() > 0 for symbol in model.decls()):
        return ""
    values = sorted(f"{symbol.name()} = {model[symbol]}" for symbol in model.decls())
    return f", for {', '.join(values)}" if values else ""


def _step(query: "Query") -> Step:
    import z3

    solver = z3.SimpleSolver()
    solver.add(*query.assertions)
    script = solver.to_smt2()
    _, _, commands = script.partition("(set-info :status unknown)\n")
    title = " ".join(query.name.split())
    return Step(query.name, f"; {title}\n(set-logic QF_UFNIA)\n{commands}")
