"""One run of `solve`: what the files already show, the search, and the certificate."""

import os
import time
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from certcheck.files.inputs import PathLike, read
from certcheck.kernel.claims import AnyClaim, Claim, Infeasibility, Optimal
from certcheck.kernel.model import Instance, Runs
from certcheck.kernel.verdict import Certificate
from certcheck.options import COST, SolveOptions, refuse
from certcheck.outcomes import FaultError, MalformedError, UndecidedError
from certcheck.search.answers import INTERRUPTED, Bounds, Budget, Infeasible
from certcheck.search.incomb import effort
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import Interrupted
from certcheck.workers.pool import Workers, call

if TYPE_CHECKING:
    from certcheck.models.registry import AnyInstance
    from certcheck.schedule import Schedule


@dataclass(frozen=True)
class SolveResult:
    """Bounds on the optimum. `schedule` attains `upper`, and `lower` trusts `by`.

    `upper` is None if no schedule was found, and `lower` too if there is none. For a DISPLIB
    problem's cost, `certificate` is a DISPLIB solution, or empty, and `schedule` is None.
    """

    status: Literal["optimal", "bounded", "infeasible"]
    objective: str
    lower: Fraction | None
    upper: Fraction | None
    by: str
    certificate: str
    notes: tuple[str, ...] = ()
    schedule: "Schedule | None" = field(default=None, repr=False, compare=False)


class Solving:
    """One instance and objective, and what files and the search have shown of the optimum."""

    def __init__(self, source: "AnyInstance | PathLike", given: SolveOptions, output: str | None):
        from certcheck.models.load import load_file, load_whole
        from certcheck.models.registry import model_of, need_incomb

        own = load_whole(source, given.encoding)
        self.given, self.output, self.notes = given, output, list[str]()
        self.as_read, self.reader = own.instance, model_of(own.instance)
        self.metric: Any = given.objective or self._usual_objective()
        if self.metric not in self.reader.metrics:
            metrics = ", ".join(self.reader.metrics)
            raise refuse(f"{self.reader.name} has no {self.metric}: its objectives are {metrics}")
        self.instance = self.reader.posed(Certificate(own.instance), self.metric).instance
        self.model = model_of(self.instance)
        self.first_bounds = self.model.first_bounds(self.instance, self.metric)
        self.found: Bounds[Any, Any] | Infeasible[Any] = self.first_bounds
        self.proves = given.evidence or given.method == "fast"
        self.writes_evidence = self.proves
        if given.evidence and not self.model.has_certificates:
            self.notes.append("no evidence is written, since a DISPLIB solution cannot hold any")
        if given.method == "paper":
            file = os.fspath(source) if isinstance(source, str | os.PathLike) else ""
            need_incomb(self.instance, "the method 'paper'", file)
            if given.start is not None:
                raise refuse("the method 'paper' takes no schedule to start from")
            return
        self._take(self._shown_by(own, "the file's own", self.notes))
        if given.start is not None:
            start = load_file(given.start, own.instance, given.encoding).certificate
            if start.schedule is None and not start.evidence:
                raise refuse("the file to start from holds no schedule")
            self._take(self._shown_by(start, "the starting", self.notes))

    def _usual_objective(self) -> str:
        """The model's first, unless the output is named as a DISPLIB solution is."""
        as_solution = (self.output or "").lower().endswith(".json")
        return COST if as_solution and COST in self.reader.metrics else self.reader.metrics[0]

    def _shown_by(
        self, certificate: Certificate, whose: str, notes: list[str]
    ) -> Bounds[Any, Any] | Infeasible[Any]:
        """What the kernel accepts of a file. What is of no use goes into the notes."""
        instance, schedule, _, evidence = self.reader.posed(certificate, self.metric)
        shown = self.first_bounds
        if schedule is not None:
            if isinstance(values := self.model.examine(instance, schedule), list):
                notes.append(f"{whose} schedule is not legal, and was not used")
            else:
                shown = replace(shown, upper=values[self.metric], schedule=schedule)
        for piece in evidence:
            if piece.target is not None and piece.target.metric != self.metric:
                notes.append(f"the file's evidence on {piece.target.metric} is left out")
                continue
            lower, flaws = self.model.lower_bounds(Certificate(instance, evidence=(piece,)))
            if flaws:
                notes.append(f"{whose} evidence is flawed, and was not used: {flaws[0].why}")
            elif lower is None:
                return Infeasible(piece)
            elif (proved := lower[self.metric]) > shown.lower:
                shown = replace(shown, lower=proved, proved=proved, evidence=piece)
        return shown

    def _take(self, shown: Bounds[Any, Any] | Infeasible[Any]) -> None:
        """Add what a file shows. A file that had evidence keeps some."""
        self.writes_evidence |= shown.evidence is not None
        if isinstance(shown, Infeasible):
            self.found = shown
        elif isinstance(self.found, Bounds):
            self.found = self.found.merged(shown)

    def search(self, workers: Workers, started: float, until: float) -> None:
        """Reading has taken the time since `started`, and the result is due at `until`."""
        given = self.given
        until -= (time.monotonic() - started) * effort.CHECKING_PER_READING
        budget = Budget(until, workers, quick=given.method == "fast", solver=given.solver)
        try:
            self._search(replace(budget, seed=int(given.seed), progress=given.progress))
        except Interrupted as stop:
            self.found = stop.result
            raise Interrupted(self.result()) from None

    def _search(self, budget: Budget) -> None:
        if isinstance(self.found, Infeasible):
            return
        if self.given.method != "paper":
            question = self.instance, self.metric, budget, self.found
            self.found = self.model.minimise(*question, evidence=self.proves)
            return
        from certcheck.search.incomb.plans import confirm

        budget.progress("running Algorithm 2")
        found = call(budget.runner, budget.until, _papers_schedule, self.instance)
        if isinstance(found, Lost):
            raise UndecidedError(f"Algorithm 2 did not finish: {found.why}")
        value = confirm(self.instance, found)[self.metric]
        self.found = replace(self.found, upper=value, schedule=found)

    def result(self) -> SolveResult:
        """The bounds so far, with their certificate."""
        adds_nothing = self._take_output()
        if isinstance(found := self.found, Infeasible):
            text = self._written(None, (Infeasibility(),), found.evidence)
            by = "kernel" if found.evidence else found.by
            if self.output and not text:
                self.notes.append(f"{self.output} is not written, since there is no solution")
            told = tuple(filter(None, [found.note, *self.notes]))
            return SolveResult("infeasible", str(self.metric), None, None, by, text, told)
        lower, upper, by, metric = found.lower, found.upper, found.by, self.metric
        if upper is not None and lower > upper:
            raise FaultError(f"the lower bound {lower} exceeds the value {upper} of a schedule")
        if found.reason == INTERRUPTED or (found.reason and not found.is_closed):
            self.notes.append(found.reason)
        proved = self.first_bounds.lower if found.proved is None else found.proved
        if self.proves and proved < lower and self.model.has_certificates:
            self.notes.append(f"{by} shows {lower} or more, but without evidence")
            lower, by = proved, "kernel"
        claims = () if upper is None else (Claim("schedule", metric, "=", upper),)
        best = Optimal(metric) if lower == upper else Claim("best", metric, ">=", lower)
        text = (
            "" if adds_nothing else self._written(found.schedule, (*claims, best), found.evidence)
        )
        status: Literal["optimal", "bounded"] = "optimal" if lower == upper else "bounded"
        notes, schedule = tuple(dict.fromkeys(self.notes)), self._public(found.schedule)
        return SolveResult(status, str(metric), lower, upper, by, text, notes, schedule)

    def _take_output(self) -> bool:
        """Add what the output file already shows, and tell if it has all that was found."""
        from certcheck.models.load import load

        ours = self.found
        if self.output is None or not os.path.isfile(self.output) or isinstance(ours, Infeasible):
            return False
        try:
            document = load(read(self.output), self.as_read, self.given.encoding)
        except MalformedError:
            return False
        self._take(held := self._shown_by(document.certificate, "", []))
        if isinstance(held, Infeasible) or held.upper is None or ours.is_closed:
            return False
        if ours.upper is not None and ours.upper < held.upper:
            return False
        more_evidence = self.writes_evidence and (ours.proved or 0) > (held.proved or 0)
        kept = f"the schedule in {self.output}" if more_evidence else self.output
        found = "none better" if ours.upper in (None, held.upper) else f"one of {ours.upper}"
        self.notes.append(f"{kept} is kept, since it attains {held.upper}; this run found {found}")
        self.found = held.merged(ours)
        return not more_evidence

    def _written(self, schedule: Any, claims: tuple[AnyClaim, ...], evidence: Any) -> str:
        pieces = (evidence,) if self.writes_evidence and evidence is not None else ()
        return self.model.write(Certificate(self.instance, schedule, claims, pieces))

    def _public(self, schedule: Any) -> "Schedule | None":
        from certcheck.schedule import from_kernel

        if schedule is None or not self.model.has_certificates:
            return None
        return from_kernel(self.instance, schedule)


def _papers_schedule(instance: Instance) -> Runs:
    from certcheck.paper.schedules import algorithm2

    return algorithm2(instance).schedule
