"""The options of the jobs, and the checks that several share. It is quick to import."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from certcheck.kernel.metrics import Metric
from certcheck.outcomes import MalformedError, Problem, Rule

COST = "cost"
"""What a DISPLIB problem minimises. It is a sum over the trains, and so no `Metric`."""
OBJECTIVES = (*(metric.value for metric in Metric), COST)
DEFAULT_TIMEOUT = 600
ENGINES = ("kernel", "z3", "both")
SOLVERS = ("auto", "z3", "cadical")
METHODS = ("exact", "fast", "paper")
FORMATS = ("cert", "csv", "displib")
AGAINST = ("best", "reference")
DEPTHS = ("quick", "full")

Progress = Callable[[str], None]
ShowProgress = Callable[[str, int, int | None], None]  # a word, parts done, and all parts


class SolveOptions(NamedTuple):
    """The keywords of `solve`. An `objective` of None is the model's own."""

    objective: str | None
    method: str
    evidence: bool
    solver: str
    start: Any  # whatever `load` takes, or None
    timeout: float | None
    jobs: int | None
    encoding: str | None
    progress: Progress
    seed: int


def silent(_text: str, _done: int = 0, _total: int | None = None, /) -> None:
    """Show no progress."""


def refuse(why: str) -> MalformedError:
    """The error for a wrong argument."""
    return MalformedError(Problem(Rule.OPTION, why))


def one_of(name: str, value: str, choices: Collection[str]) -> None:
    """Refuse a value that is not among the choices."""
    if value not in choices:
        raise refuse(f"found {name} {value!r}, expected one of {', '.join(choices)}")


def metric_named(name: str) -> Metric:
    """The metric that a program asks for, or a `ValueError` that lists them."""
    if name not in list(Metric):
        raise ValueError(f"found the metric {name!r}, expected one of {', '.join(Metric)}")
    return Metric(name)


def seconds(timeout: float | None, jobs: int | None = None) -> float:
    """The time that a job may take. Also refuses a wrong number of processes."""
    if timeout is not None and not timeout > 0:
        raise refuse(f"found timeout {timeout}, expected a positive number of seconds")
    if jobs is not None and not 1 <= jobs <= 256:
        raise refuse(f"found jobs {jobs}, expected 1 to 256")
    return DEFAULT_TIMEOUT if timeout is None else min(timeout, 10**9)
