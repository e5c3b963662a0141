"""What a user writes: a map of instances, and a map of solutions each way."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.options import metric_named
from certcheck.workers.registry import register

MAX_SOURCES = 1_000_000


@dataclass(frozen=True)
class Reduction:
    """A claim that a source has a solution exactly if its instance can meet its target.

    construct: source -> (Instance or Network, target), where the target bounds `metric`.
    solve:     source -> a solution of the source problem, or None.
    sources:   the sources to try, which may be any picklable values.
    forward:   (source, solution) -> chains, each as (step, [train names]). A chain's first train
               enters in its step or as soon after as the line allows, and each later one once
               the one before it has left. Or else a `Schedule`, or just its arrivals.
    backward:  (source, the chains of a schedule, as lists of names) -> a solution. A network has
               no chains, so there it gets the `Schedule`.
    accepts:   (source, solution) -> whether it is one. It judges `solve` and `backward`.
    """

    construct: Callable[[Any], tuple[Instance | Network, Fraction | int]]
    solve: Callable[[Any], Any]
    sources: Iterable[Any]
    metric: str = "max-stretch"
    forward: Callable[[Any, Any], Any] | None = None
    backward: Callable[[Any, Any], Any] | None = None
    accepts: Callable[[Any, Any], bool] | None = None

    def __post_init__(self) -> None:
        for name in ("construct", "solve", "forward", "backward", "accepts"):
            function = getattr(self, name)
            optional = name not in ("construct", "solve")
            if not callable(function) and not (optional and function is None):
                raise TypeError(f"{name} must be a function, not {type(function).__name__}")
        metric_named(self.metric)
        if not isinstance(self.sources, Iterable) or isinstance(self.sources, str):
            raise TypeError(f"sources must be a list, not {type(self.sources).__name__}")
        sources = tuple(islice(self.sources, MAX_SOURCES + 1))
        if len(sources) > MAX_SOURCES:
            raise ValueError(f"there are over {MAX_SOURCES:,} sources")
        object.__setattr__(self, "sources", sources)
        register(self)
