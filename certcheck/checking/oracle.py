"""The second half of a check: claims about the optimum, settled by search."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING

from certcheck.checking.examine import Examined, OpenClaim, verdict_of
from certcheck.formats.writer import write_certificate
from certcheck.kernel.claims import Claim, Optimal, holds, restate
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance
from certcheck.kernel.verdict import Certificate
from certcheck.options import Progress
from certcheck.processes.workers import Runner
from certcheck.report.problems import false_claim
from certcheck.results.check import CheckResult
from certcheck.results.outcomes import Problem

if TYPE_CHECKING:
    from certcheck.search.portfolio import Search

# For each relation: whether to ask for a schedule below the value (strict), or at most at it.
_QUESTIONS = {"<": [True], ">=": [True], "<=": [False], ">": [False], "=": [True, False]}


class Oracle:
    """Keeps what search has found of the last instance. No submission adds to that knowledge."""

    def __init__(
        self, solver: str | None, runner: Runner, progress: Progress, shared: bool
    ) -> None:
        self.solver, self.runner, self.progress, self.shared = solver, runner, progress, shared
        self.searches: dict[Metric, Search] = {}
        self.allowed: dict[Target, float] = {}  # the seconds that each shared question has had

    def finish(self, examined: Examined, instance: Instance | None, until: float) -> CheckResult:
        """The result once the open claims have been put to the solver."""
        result, instance = examined.result, examined.instance or instance
        if not examined.open_claims or instance is None:
            return result
        claims, problems = list(result.claims), list(result.problems)
        for known in examined.open_claims:
            truth, by, problem = self._settle(result.file, known, instance, until)
            claims[known.position] = replace(claims[known.position], holds=truth, by=by)
            problems += [problem] if problem else []
        return replace(
            result,
            verdict=verdict_of(claims),
            claims=tuple(claims),
            problems=tuple(sorted(problems, key=lambda problem: problem.rule != "claim")),
        )

    def _settle(
        self, file: str, known: OpenClaim, instance: Instance, until: float
    ) -> tuple[bool | None, str | None, Problem | None]:
        def undecided(why: str, hint: str | None = None) -> tuple[None, None, Problem]:
            line, shown = known.excerpt.line, (known.excerpt,)
            return None, None, Problem("undecided", why, file, line, excerpts=shown, hint=hint)

        if self.solver is None:
            why = "the schedule and the evidence do not settle this claim, and solvers are off"
            return undecided(why, "'certcheck solve --evidence' writes evidence")
        claim = known.claim
        if isinstance(claim, Optimal):
            claim = restate(claim, known.lower if known.attained is None else known.attained)
        search = self._search(instance, claim.metric, self.solver, until)
        for strict in _QUESTIONS[claim.relation]:
            if self._truth(search, known, claim) is None:
                self._ask(search, Target(claim.metric, claim.value, strict), until)
        lower = max(known.lower, search.lower)
        if (truth := self._truth(search, known, claim)) is None:
            return undecided(
                f"{search.why}; the best {claim.metric} is from {lower} to {search.upper}"
            )
        found = holds(claim, known.lower, search.upper) is not None  # the schedule is enough
        by = "kernel" if found else search.by
        if truth:
            return True, by, None
        problem = false_claim(file, known.claim, known.excerpt, lower, known.attained)
        if found:
            attained = Claim("schedule", claim.metric, "=", search.upper)
            better = Certificate(search.instance, search.schedule(), (attained,))
            why = f"a schedule with {claim.metric} {search.upper} exists"
            if isinstance(known.claim, Optimal):
                why = f"the schedule has {claim.metric} {known.attained}, but {why}"
            problem = replace(problem, message=why, better=write_certificate(better))
        return False, by, problem

    def _ask(self, search: "Search", target: Target, until: float) -> None:
        """A hard question must not cost every file its time. So a shared one is put again only
        with much more time, as when the file that first put it had used up its own."""
        seconds = until - time.monotonic()
        if seconds > 3 * self.allowed.get(target, 0):
            search.decide(target, until)
            if self.shared:
                self.allowed[target] = seconds

    def _truth(self, search: "Search", known: OpenClaim, claim: Claim) -> bool | None:
        upper = search.upper if known.attained is None else min(search.upper, known.attained)
        truth = holds(claim, max(known.lower, search.lower), upper)
        if truth is not None and upper != known.attained:
            search.schedule()  # `upper` counts only once the kernel has seen its schedule
        return truth

    def _search(self, instance: Instance, metric: Metric, solver: str, until: float) -> "Search":
        from certcheck.search.portfolio import Search

        if any(search.instance != instance for search in self.searches.values()):
            self.searches.clear()
        if metric not in self.searches:
            self.searches[metric] = Search(instance, metric, self.runner, solver, self.progress)
            if self.shared:
                self.searches[metric].optimise((time.monotonic() + until) / 2, top=1)
        return self.searches[metric]
