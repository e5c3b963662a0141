"""A certificate checker for train schedules.

The names in `__all__` are the whole public API; the other modules inside may change in any release.
They load on first use, which keeps commands and worker processes quick to start.
"""

from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:  # a test holds these imports equal to _HOMES
    from certcheck import logic as logic
    from certcheck.api.bounds import BoundsResult as BoundsResult
    from certcheck.api.bounds import bounds as bounds
    from certcheck.api.chains import ChainResult as ChainResult
    from certcheck.api.chains import chains as chains
    from certcheck.api.check import check as check
    from certcheck.api.check import check_all as check_all
    from certcheck.api.contest import contest as contest
    from certcheck.api.convert import convert as convert
    from certcheck.api.draw import draw as draw
    from certcheck.api.generate import generate as generate
    from certcheck.api.handout import handout as handout
    from certcheck.api.prove import prove as prove
    from certcheck.api.reduction import check_reduction as check_reduction
    from certcheck.api.reduction import reduction as reduction
    from certcheck.api.solve import solve as solve
    from certcheck.api.solving import SolveResult as SolveResult
    from certcheck.api.worst import worst_case as worst_case
    from certcheck.conjectures.case import Case as Case
    from certcheck.conjectures.results import ProofResult as ProofResult
    from certcheck.conjectures.spaces import Cases as Cases
    from certcheck.conjectures.statement import Bound as Bound
    from certcheck.conjectures.statement import Fact as Fact
    from certcheck.conjectures.statement import Obligation as Obligation
    from certcheck.conjectures.statement import Statement as Statement
    from certcheck.conjectures.weighing import Weighing as Weighing
    from certcheck.conjectures.worst.results import WorstResult as WorstResult
    from certcheck.judge.course.results import ContestResult as ContestResult
    from certcheck.judge.results import CheckResult as CheckResult
    from certcheck.kernel.model import Instance as Instance
    from certcheck.kernel.model import Train as Train
    from certcheck.kernel.network import Link as Link
    from certcheck.kernel.network import Network as Network
    from certcheck.kernel.network import RoutedTrain as RoutedTrain
    from certcheck.kernel.network import Station as Station
    from certcheck.outcomes import FaultError as FaultError
    from certcheck.outcomes import MalformedError as MalformedError
    from certcheck.outcomes import UndecidedError as UndecidedError
    from certcheck.outcomes import Verdict as Verdict
    from certcheck.paper.algorithms import dispatch as dispatch
    from certcheck.paper.algorithms import paper_schedule as paper_schedule
    from certcheck.reductions.constructions import paper_reduction as paper_reduction
    from certcheck.reductions.definition import Reduction as Reduction
    from certcheck.reductions.results import ReductionResult as ReductionResult
    from certcheck.schedule import Schedule as Schedule

_HOMES = {
    "Bound": "conjectures.statement",
    "BoundsResult": "api.bounds",
    "Case": "conjectures.case",
    "Cases": "conjectures.spaces",
    "ChainResult": "api.chains",
    "CheckResult": "judge.results",
    "ContestResult": "judge.course.results",
    "Fact": "conjectures.statement",
    "FaultError": "outcomes",
    "Instance": "kernel.model",
    "Link": "kernel.network",
    "MalformedError": "outcomes",
    "Network": "kernel.network",
    "Obligation": "conjectures.statement",
    "ProofResult": "conjectures.results",
    "Reduction": "reductions.definition",
    "ReductionResult": "reductions.results",
    "RoutedTrain": "kernel.network",
    "Schedule": "schedule",
    "SolveResult": "api.solving",
    "Statement": "conjectures.statement",
    "Station": "kernel.network",
    "Train": "kernel.model",
    "UndecidedError": "outcomes",
    "Verdict": "outcomes",
    "Weighing": "conjectures.weighing",
    "WorstResult": "conjectures.worst.results",
    "bounds": "api.bounds",
    "chains": "api.chains",
    "check": "api.check",
    "check_all": "api.check",
    "check_reduction": "api.reduction",
    "contest": "api.contest",
    "convert": "api.convert",
    "dispatch": "paper.algorithms",
    "draw": "api.draw",
    "generate": "api.generate",
    "handout": "api.handout",
    "paper_reduction": "reductions.constructions",
    "paper_schedule": "paper.algorithms",
    "prove": "api.prove",
    "reduction": "api.reduction",
    "solve": "api.solve",
    "worst_case": "api.worst",
}

if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name
    __all__ = [*_HOMES, "logic"]

    def __getattr__(name: str) -> object:
        if name == "logic":
            return import_module("certcheck.logic")
        if name not in _HOMES:
            raise AttributeError(f"module 'certcheck' has no attribute {name!r}")
        return getattr(import_module(f"certcheck.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*_HOMES, "logic"]
