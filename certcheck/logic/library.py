"""The shipped theorems, and what running a proof shows."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from certcheck.shipped import folder

if TYPE_CHECKING:
    from certcheck.logic.checker import Query, Theorem, UnprovedError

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


def run(proof: Callable[[], "Theorem"], words: str, whole: bool, tie: str | None = None) -> Replay:
    """Check the proof of what the words say. `tie` is a link to the words that only tests make."""
    from certcheck.logic.checker import UnprovedError
    from certcheck.logic.rules import RULES

    try:
        theorem = proof()
    except UnprovedError as error:
        if error.model is None:
            return Replay(undecided=error.step)
        return Replay(failed=error.step + _values(error))
    rules = [premise for rule in RULES for premise in rule.premises if premise in theorem.premises]
    rules_first = dict.fromkeys([*rules, *theorem.premises])
    assumed = [premise.words for premise in rules_first if premise.words is not None]
    if tie is not None:
        assumed.append(f"tested, not proved: {tie}")
    return Replay(whole, (words,), tuple(assumed), tuple(map(_step, theorem.queries)))


def _values(error: "UnprovedError") -> str:
    """The values that refute a step of plain arithmetic. A whole schedule would be too long."""
    import z3

    model = error.model or []
    symbols = [symbol for symbol in model if symbol.kind() == z3.Z3_OP_UNINTERPRETED]
    if any(symbol.arity() > 0 for symbol in symbols):
        return ""
    values = sorted(f"{symbol.name()} = {model[symbol]}" for symbol in symbols)
    return f", for {', '.join(values)}" if values else ""


def _step(query: "Query") -> Step:
    """The step as it was stated. A solver's own printing would give it as Z3 has simplified it."""
    import z3

    *known, denial = (assertion.as_ast() for assertion in query.assertions)
    title, cited = " ".join(query.name.split()), (z3.Ast * len(known))(*known)
    script = z3.Z3_benchmark_to_smtlib_string(
        z3.main_ctx().ref(), title, "QF_UFNIA", "unknown", "", len(known), cited, denial
    )
    return Step(query.name, script)
