"""A certificate checker for train schedules on an in-comb.

The names in `__all__` are the whole public API; the modules inside may change in any release.
They load on first use, which keeps commands and worker processes quick to start.
"""

from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from certcheck.jobs.bounds import bounds
    from certcheck.jobs.check import check, check_all
    from certcheck.jobs.files import chains, convert, draw, generate
    from certcheck.jobs.prove import prove
    from certcheck.jobs.reduction import check_reduction, reduction
    from certcheck.jobs.solve import solve
    from certcheck.kernel.model import Instance, Train
    from certcheck.prover.case import Case
    from certcheck.prover.spaces import Cases
    from certcheck.prover.statement import Bound, Fact, Obligation, Statement
    from certcheck.results import (
        BoundsResult,
        ChainResult,
        CheckResult,
        FaultError,
        MalformedError,
        ProofResult,
        ReductionResult,
        SolveResult,
        UndecidedError,
        Verdict,
    )
    from certcheck.theory.widgets import paper_reduction

__all__ = [
    "Bound", "BoundsResult", "Case", "Cases", "ChainResult", "CheckResult", "Fact", "FaultError",
    "Instance", "MalformedError", "Obligation", "ProofResult", "ReductionResult", "SolveResult",
    "Statement", "Train", "UndecidedError", "Verdict", "bounds", "chains", "check", "check_all",
    "check_reduction", "convert", "draw", "generate", "paper_reduction", "prove", "reduction",
    "solve",
]  # fmt: skip

_HOMES = {
    "jobs.bounds": ["bounds"],
    "jobs.check": ["check", "check_all"],
    "jobs.files": ["chains", "convert", "draw", "generate"],
    "jobs.prove": ["prove"],
    "jobs.reduction": ["check_reduction", "reduction"],
    "jobs.solve": ["solve"],
    "kernel.model": ["Instance", "Train"],
    "prover.case": ["Case"],
    "prover.spaces": ["Cases"],
    "prover.statement": ["Bound", "Fact", "Obligation", "Statement"],
    "theory.widgets": ["paper_reduction"],
}

if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'certcheck' has no attribute {name!r}")
        home = next((module for module, names in _HOMES.items() if name in names), "results")
        return getattr(import_module(f"certcheck.{home}"), name)


def __dir__() -> list[str]:
    return __all__
