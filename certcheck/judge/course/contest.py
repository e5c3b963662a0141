"""One run of a contest: a batch, whose files belong to teams."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from fractions import Fraction

from certcheck.files.tree import Tree
from certcheck.judge.batch import Batch
from certcheck.judge.course import notes
from certcheck.judge.course.instances import Reference, lower_bound
from certcheck.judge.course.results import ContestResult, InstanceResult
from certcheck.judge.course.scoring import Entrant, Sent, best_values, standings
from certcheck.judge.course.teams import Team
from certcheck.judge.instances import Instances
from certcheck.judge.results import Judged
from certcheck.judge.settings import Settings
from certcheck.options import Progress
from certcheck.outcomes import Verdict
from certcheck.workers.batch import Where, each
from certcheck.workers.child import Lost
from certcheck.workers.pool import CANCELLED


class Contest:
    """What is known so far. `entrants` and `result` hold however far the work has got."""

    def __init__(
        self,
        tree: Tree,
        teams: Sequence[Team],
        instances: Instances,
        settings: Settings,
        where: Where,
    ) -> None:
        self._teams, self._metric = teams, settings.contest_metric or ""
        self._files = [file for team in teams for file in team.files()]
        submissions = [submission for submission, _ in self._files]
        self._batch = Batch(tree, submissions, settings._replace(instances=instances), where, True)
        self._names = instances.names
        self._lower = dict.fromkeys(instances.names, Fraction(0))
        self.judged: dict[int, list[Judged]] = defaultdict(list)
        self.notes = self._batch.notes()

    def run(self, progress: Progress) -> None:
        """Judge each file, and then bound each optimum."""
        batch, names = self._batch, self._names
        try:
            with closing(batch.results(progress)) as results:
                for judged in results:
                    self.judged[judged.number].append(judged)
        finally:
            for judged in batch.unfinished():
                self.judged[judged.number].append(judged)
        shared, seconds = (batch.settings.instances, self._metric), batch.settings.seconds
        with closing(each(lower_bound, shared, names, batch.where, seconds)) as bounds:
            for done, (name, lower) in enumerate(zip(names, bounds, strict=True), 1):
                if isinstance(lower, Lost):
                    self.notes.append(f"{name}: the lower bound is the trivial one: {lower.why}")
                else:
                    self._lower[name] = lower.bound
                    self.notes += [f"{name}: {note}" for note in lower.notes]
                progress(f"{done:,} of {len(names):,} lower bounds")

    def entrants(self) -> list[Entrant]:
        """The files of each team."""
        sent = defaultdict(list)
        for number, ((node, path, team), label) in enumerate(self._files):
            tables = self.judged.get(number) or [Judged(self._batch.lost(number, CANCELLED))]
            for result, _, _, feedback in tables:
                shown = path + result.file.removeprefix(node.name)
                sent[team].append(Sent(result, feedback, shown, label, result.value(self._metric)))
        return [Entrant(team, self._names, sent[team.name]) for team in self._teams]

    def result(
        self,
        entrants: list[Entrant],
        references: dict[str, Reference],
        against: str,
        interrupted: bool,
    ) -> ContestResult:
        """The marks."""
        verdicts = {sent.verdict for entrant in entrants for sent in entrant.files}
        verdict = Verdict.ERROR if Verdict.ERROR in verdicts else Verdict.VERIFIED
        if interrupted or Verdict.UNDECIDED in verdicts:
            verdict = Verdict.UNDECIDED
        best, own = best_values(entrants), {name: one.value for name, one in references.items()}
        said = [*self.notes, *notes.attempts(entrants), *notes.same_schedules(entrants)]
        said += notes.same_as_reference(entrants, references)
        if against == "best":
            said += notes.unreached(best, references)
        targets, partial = best if against == "best" else own, verdict is not Verdict.VERIFIED
        return ContestResult(
            self._metric,
            verdict,
            standings([entrant.result(targets, partial) for entrant in entrants]),
            tuple(
                InstanceResult(n, best.get(n), low, own.get(n)) for n, low in self._lower.items()
            ),
            tuple(said),
            against,
        )
