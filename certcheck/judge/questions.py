"""Putting questions to the search: does some schedule meet this target?"""

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from certcheck.formats.writer import write_certificate
from certcheck.kernel.claims import Claim
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance
from certcheck.kernel.verdict import Certificate
from certcheck.options import Progress, silent
from certcheck.workers.pool import Runner

if TYPE_CHECKING:
    from certcheck.search.portfolio import Search


class Bounds(NamedTuple):
    """What is known of one optimum.

    `by` is trusted for `lower`. The kernel has confirmed the schedule of value `upper`, which
    `certificate` holds. For messages only: the search says it has `reached` a value, and `why` it
    stopped.
    """

    lower: Fraction
    by: str
    upper: Fraction | None = None
    certificate: str | None = None
    reached: Fraction | None = None
    why: str = ""

    def answers(self, target: Target) -> bool:
        """Whether it follows that some schedule meets the target, or that none does."""
        return not _meets(self.lower, target) or _meets(self.upper, target)

    def merged(self, other: "Bounds") -> "Bounds":
        """What follows from both."""
        best = self._replace(why=other.why or self.why)
        if other.lower > self.lower:
            best = best._replace(lower=other.lower, by=other.by)
        if _is_less(other.upper, self.upper):
            best = best._replace(upper=other.upper, certificate=other.certificate)
        if _is_less(other.reached, self.reached):
            best = best._replace(reached=other.reached)
        return best


def _meets(value: Fraction | None, target: Target) -> bool:
    if value is None:
        return False
    return value < target.value if target.strict else value <= target.value


def _is_less(value: Fraction | None, other: Fraction | None) -> bool:
    """None stands for no schedule, which is worse than any."""
    return value is not None and (other is None or value < other)


class Searches:
    """The searches on one instance, one for each metric. No submission adds to what they know."""

    def __init__(
        self, instance: Instance, solver: str, runner: Runner, progress: Progress = silent
    ) -> None:
        self.instance, self.solver, self.runner, self.progress = instance, solver, runner, progress
        self._searches: dict[Metric, Search] = {}
        self._certificates: dict[Metric, tuple[Fraction, str]] = {}

    def survey(self, metric: Metric, until: float) -> None:
        """Search for the optimum with little effort, unless that has been done."""
        if metric not in self._searches:
            self._search(metric).optimise(until, top=1)

    def ask(self, targets: Iterable[Target], until: float) -> None:
        """Search until each question has its answer, or until that monotonic time."""
        for target in targets:
            self._search(target.metric).decide(target, until)

    def bounds(self, targets: Iterable[Target]) -> dict[Metric, Bounds]:
        """What has been found. A schedule is built and confirmed only if it meets a target."""
        found = {
            metric: Bounds(search.lower, search.by, reached=search.upper, why=search.why)
            for metric, search in self._searches.items()
        }
        for target in targets:
            search = self._searches.get(target.metric)
            if search and _meets(search.upper, target):
                found[target.metric] = found[target.metric]._replace(
                    upper=search.upper, certificate=self._certificate(search)
                )
        return found

    def _certificate(self, search: "Search") -> str:
        value, text = self._certificates.get(search.metric, (None, ""))
        if value != search.upper:
            claim = Claim("schedule", search.metric, "=", search.upper)
            text = write_certificate(Certificate(self.instance, search.schedule(), (claim,)))
            self._certificates[search.metric] = search.upper, text
        return text

    def _search(self, metric: Metric) -> "Search":
        from certcheck.search.portfolio import Search

        if metric not in self._searches:
            arguments = self.runner, self.solver, self.progress
            self._searches[metric] = Search(self.instance, metric, *arguments)
        return self._searches[metric]
