"""From the verdicts on files to entries, scores and ranks, all in exact fractions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from certcheck.judge.course.platforms import UploadName
from certcheck.judge.course.results import MISSING, Entry, TeamResult, Unmatched
from certcheck.judge.course.teams import Team
from certcheck.judge.ranking import shared_ranks
from certcheck.judge.results import CheckResult, Feedback
from certcheck.messages import summary
from certcheck.outcomes import Rule, Verdict

# Which file stands for an entry: a legal one, else one that may yet prove legal, else the one
# that got furthest.
_PREFERRED = (
    Verdict.VERIFIED,
    Verdict.UNDECIDED,
    Verdict.ERROR,
    Verdict.REFUTED,
    Verdict.MALFORMED,
)


class Sent(NamedTuple):
    """A team's file, or one table in it. `path` is its place in what the team sent."""

    result: CheckResult
    feedback: Feedback
    path: str
    label: UploadName | None
    value: Fraction | None

    @property
    def verdict(self) -> Verdict:
        """A legal schedule counts, whatever its file claims."""
        return self.result.verdict if self.value is None else Verdict.VERIFIED

    @property
    def is_ignored(self) -> bool:
        """Whether it is no schedule at all, such as a program or a copy of the handout."""
        return any(problem.rule is Rule.NO_ENTRY for problem in self.result.problems)


class Entrant:
    """A team's files, and the one that counts for each instance: the first of the best."""

    def __init__(self, team: Team, instances: Sequence[str], files: Sequence[Sent]) -> None:
        self.team, self.files = team, files
        self.counted: dict[str, Sent | None] = dict.fromkeys(instances)
        for sent in sorted(files, key=_merit):
            if sent.result.instance and not self.counted[sent.result.instance]:
                self.counted[sent.result.instance] = sent
        for sent in files:
            if not sent.result.instance and sent.verdict in (Verdict.UNDECIDED, Verdict.ERROR):
                for name, counted in self.counted.items():  # it may be any missing entry
                    self.counted[name] = counted or sent

    def result(self, targets: Mapping[str, Fraction], partial: bool) -> TeamResult:
        """Without a rank. `targets` are the values that score 1."""
        entries = tuple(_entry(name, sent, targets) for name, sent in self.counted.items())
        unmatched = tuple(
            Unmatched(sent.result.file, _first_problem(sent), sent.is_ignored)
            for sent in self.files
            if sent.result.instance is None
        )
        score = sum((entry.score for entry in entries), Fraction(0))
        name = self.team.student.name if self.team.student else None
        return TeamResult(self.team.name, 0, score, entries, unmatched, partial, name or None)


def _merit(sent: Sent) -> tuple[int, Fraction]:
    return _PREFERRED.index(sent.verdict), sent.value or Fraction(0)


def _first_problem(sent: Sent) -> str:
    return "".join(map(summary, sent.result.problems[:1]))


def _entry(instance: str, sent: Sent | None, targets: Mapping[str, Fraction]) -> Entry:
    if sent is None:
        return Entry(instance, None, MISSING)
    entry = Entry(instance, sent.result.file, sent.verdict, sent.value)
    if sent.label:
        entry = replace(entry, sent=sent.label.time or None, late=sent.label.late)
    if sent.value is None:
        return replace(entry, problem=_first_problem(sent))
    target = targets[instance]
    return replace(entry, score=Fraction(1) if sent.value <= target else target / sent.value)


def best_values(entrants: Sequence[Entrant]) -> dict[str, Fraction]:
    """The least value of any team, for each instance that has a legal schedule."""
    best: dict[str, Fraction] = {}
    for entrant in entrants:
        for instance, sent in entrant.counted.items():
            if sent and sent.value is not None:
                best[instance] = min(best.get(instance, sent.value), sent.value)
    return best


def standings(teams: Sequence[TeamResult]) -> tuple[TeamResult, ...]:
    """The teams, best first. Equal scores share a rank, and stand in the order of their names."""
    order = sorted(teams, key=lambda team: (-team.score, team.team.casefold(), team.team))
    ranks = shared_ranks([team.score for team in order])
    return tuple(replace(team, rank=rank) for team, rank in zip(order, ranks, strict=True))
