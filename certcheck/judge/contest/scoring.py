"""From the verdicts on files to entries, scores and ranks, all in exact fractions."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from certcheck.outcomes import Verdict
from certcheck.report.contest import summary
from certcheck.report.ranking import shared_ranks
from certcheck.results.contest import MISSING, Entry, Feedback, TeamResult, Unmatched

# Which file stands for an entry: a legal one, else one that may yet prove legal, else the one
# that got furthest.
_PREFERRED = (
    Verdict.VERIFIED,
    Verdict.UNDECIDED,
    Verdict.ERROR,
    Verdict.REFUTED,
    Verdict.MALFORMED,
    MISSING,
)


class Tally:
    """The file that counts so far for each instance, of those that one team has sent."""

    def __init__(self, instances: Sequence[str]) -> None:
        self.entries = {name: Entry(name, None, MISSING) for name in instances}
        self.unmatched: list[Unmatched] = []

    def add(self, judged: Feedback) -> None:
        """Count a file. Of equally good files, the first stays."""
        problem = None if judged.verdict is Verdict.VERIFIED else summary(judged)
        if judged.instance is not None:
            instances = [judged.instance]
        elif judged.verdict in (Verdict.UNDECIDED, Verdict.ERROR):  # it may be any missing entry
            instances = [name for name, entry in self.entries.items() if entry.verdict == MISSING]
        else:
            instances = []
        if judged.instance is None:
            self.unmatched.append(Unmatched(judged.file, summary(judged)))
        for instance in instances:
            entry = Entry(instance, judged.file, judged.verdict, judged.value, problem=problem)
            self.entries[instance] = min(self.entries[instance], entry, key=_merit)


def _merit(entry: Entry) -> tuple[int, Fraction]:
    return _PREFERRED.index(entry.verdict), entry.value or Fraction(0)


def best_values(tallies: Mapping[str, Tally]) -> dict[str, Fraction]:
    """The least value of any team, for each instance that has a legal schedule."""
    best: dict[str, Fraction] = {}
    for tally in tallies.values():
        for instance, entry in tally.entries.items():
            if entry.value is not None:
                best[instance] = min(best.get(instance, entry.value), entry.value)
    return best


def standings(tallies: Mapping[str, Tally], partial: bool) -> tuple[TeamResult, ...]:
    """The teams, best first. Equal scores share a rank, and stand in the order of their names."""
    best = best_values(tallies)
    entries = {
        team: tuple(_scored(entry, best) for entry in tally.entries.values())
        for team, tally in tallies.items()
    }
    scores = {team: sum((entry.score for entry in entries[team]), Fraction(0)) for team in tallies}
    order = sorted(tallies, key=lambda team: (-scores[team], team.casefold(), team))
    ranks = shared_ranks([scores[team] for team in order])
    return tuple(
        TeamResult(team, rank, scores[team], entries[team], tuple(tallies[team].unmatched), partial)
        for team, rank in zip(order, ranks, strict=True)
    )


def _scored(entry: Entry, best: Mapping[str, Fraction]) -> Entry:
    if entry.value is None:
        return entry
    if entry.value == best[entry.instance]:  # both may be 0
        return replace(entry, score=Fraction(1))
    return replace(entry, score=best[entry.instance] / entry.value)
