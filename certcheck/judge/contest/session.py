"""One run of a contest: verdicts, lower bounds and diagrams, each from a batch of workers."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from certcheck.files.tree import Tree
from certcheck.judge.batch import PARCEL
from certcheck.judge.contest.instances import Instances, lower_bound
from certcheck.judge.contest.judging import Drawing, Job, Rules, by_path, draw, judge, shows_fault
from certcheck.judge.contest.naming import named_in
from certcheck.judge.contest.scoring import Tally, best_values, standings
from certcheck.judge.contest.spool import Spool
from certcheck.judge.contest.teams import Roster, Submission
from certcheck.judge.result import lost
from certcheck.kernel.metrics import Metric, unhindered
from certcheck.outcomes import Verdict
from certcheck.results.contest import ContestResult, Feedback, InstanceResult
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.interrupts import salvaged
from certcheck.workers.pool import INTERRUPTED

Meter = Callable[[str, int, int], None]
"""Hears what is being worked on, how many of those are done, and of how many."""


class Options(NamedTuple):
    """The options of one contest. `seconds` is the time for one file."""

    metric: Metric
    encoding: str | None
    seconds: float
    where: Where
    progress: Meter


class Session:
    """What is known so far. `result` and `feedback` hold however far the work has got."""

    def __init__(
        self, instances: Instances, roster: Roster, tree: Tree, spool: Spool, options: Options
    ) -> None:
        self._certificates, self._roster = instances.certificates, roster
        self._tree, self._spool, self._options = tree, spool, options
        lines = {name: certificate.instance for name, certificate in self._certificates.items()}
        self._rules = Rules(lines, options.metric, options.encoding)
        self._lower = {name: unhindered(line, options.metric) for name, line in lines.items()}
        self._numbers: dict[str, list[int]] = defaultdict(list)
        for number, submission in enumerate(roster.submissions):
            self._numbers[submission.team].append(number)
        self._to_draw: list[int] = []
        self.notes = [*instances.notes, *roster.notes, *tree.notes()]

    def judge_files(self) -> None:
        """Give each file its verdict."""
        submissions, options = self._roster.submissions, self._options
        jobs = map(self._job, submissions)
        outcomes = salvaged(each(judge, self._rules, jobs, options.where, options.seconds, PARCEL))
        with closing(outcomes):
            for number, outcome in enumerate(outcomes):
                if isinstance(outcome, Lost):
                    outcome = self._lost(outcome, submissions[number])
                self._spool[number] = outcome
                if any(map(shows_fault, outcome)):
                    self._to_draw.append(number)
                options.progress("files", number + 1, len(submissions))

    def find_bounds(self) -> None:
        """Raise each instance's lower bound from that of trains that never wait."""
        options, certificates = self._options, self._certificates
        outcomes = each(
            lower_bound, options.metric, certificates.values(), options.where, options.seconds
        )
        with closing(outcomes):
            for done, (name, outcome) in enumerate(zip(certificates, outcomes, strict=True), 1):
                if isinstance(outcome, Lost):
                    self.notes.append(f"{name}: the lower bound is the trivial one: {outcome.why}")
                else:
                    self._lower[name] = outcome.lower
                    self.notes += [f"{name}: evidence proves nothing: {w}" for w in outcome.flaws]
                options.progress("lower bounds", done, len(certificates))

    def draw_faults(self) -> None:
        """Add the diagrams. They have tasks of their own, so that none can cost a verdict."""
        submissions, options, numbers = self._roster.submissions, self._options, self._to_draw
        drawings = (Drawing(self._job(submissions[n]), self._spool[n]) for n in numbers)
        outcomes = each(draw, self._rules, drawings, options.where, options.seconds, PARCEL)
        with closing(outcomes):
            for done, (number, outcome) in enumerate(zip(numbers, outcomes, strict=True), 1):
                if isinstance(outcome, Lost):
                    self.notes.append(f"{submissions[number].node.name}: no diagram: {outcome.why}")
                else:
                    self._spool[number] = outcome
                options.progress("diagrams", done, len(numbers))

    def feedback(self, team: str) -> list[Feedback]:
        """What the team is told of each of its files."""
        files = []
        for number in self._numbers[team]:
            if number in self._spool:
                files += self._spool[number]
            else:
                files += self._lost(INTERRUPTED, self._roster.submissions[number])
        return files

    def result(self, interrupted: bool) -> ContestResult:
        """The marks."""
        tallies = {team: Tally(list(self._certificates)) for team in self._roster.teams}
        verdicts = {Verdict.UNDECIDED} if interrupted else set()
        for team, tally in tallies.items():
            for judged in self.feedback(team):
                tally.add(judged)
                verdicts.add(judged.verdict)
        unsettled = (
            verdict for verdict in (Verdict.UNDECIDED, Verdict.ERROR) if verdict in verdicts
        )
        verdict = next(unsettled, Verdict.VERIFIED)
        best = best_values(tallies)
        return ContestResult(
            self._options.metric.value,
            verdict,
            standings(tallies, partial=verdict is not Verdict.VERIFIED),
            tuple(InstanceResult(name, best.get(name), low) for name, low in self._lower.items()),
            tuple(self.notes),
        )

    def _job(self, submission: Submission) -> Job:
        return Job(self._tree.read(submission.node), submission.path, self._named(submission))

    def _lost(self, loss: Lost, submission: Submission) -> list[Feedback]:
        result = lost(loss, submission.node.name)
        return [by_path(result, submission.path, self._named(submission))]

    def _named(self, submission: Submission) -> list[str]:
        """The team's own name counts last: `team 1` may well send `2.csv`."""
        names = list(self._certificates)
        return named_in(submission.path, names) or named_in(submission.team, names)
