"""The result of `contest` as lines for a person, and the wording that its reports share."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction

from certcheck.judge.course.results import MISSING, ContestResult, TeamResult
from certcheck.messages import counted
from certcheck.outcomes import Verdict

_NAMED = 5


def decimal(number: Fraction, places: int = 3) -> str:
    """A number that is not negative, rounded half up."""
    scale = 10**places
    whole, part = divmod(int(number * scale + Fraction(1, 2)), scale)
    return f"{whole}.{part:0{places}}"


def leaderboard(result: ContestResult) -> list[tuple[object, ...]]:
    """The heads of the table, and a row for each team."""
    rows = [
        (team.rank, _known_as(team), decimal(team.score), _verdicts(team)) for team in result.teams
    ]
    return [("rank", "team", "score", "entries"), *rows]


def _known_as(team: TeamResult) -> str:
    return f"{team.name} ({team.team})" if team.name else team.team


def _verdicts(team: TeamResult) -> str:
    counts: Counter[str] = Counter(entry.verdict for entry in team.entries)
    verdicts = (*Verdict, MISSING)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in verdicts if counts[verdict])


def rejections(result: ContestResult) -> Iterator[str]:
    """Why entries did not score. Those of one team with one cause share a line."""
    for team in result.teams:
        instances: dict[str, list[str]] = defaultdict(list)
        for entry in team.entries:
            if entry.verdict is not Verdict.VERIFIED:
                cause = f"{entry.verdict}: {entry.problem}" if entry.problem else entry.verdict
                instances[cause].append(entry.instance)
        for cause, names in instances.items():
            yield f"{team.team}: {', '.join(names)}: {cause}"


def notes(result: ContestResult) -> Iterator[str]:
    """What the judge may have to act on: files that did not count, and the contest's notes."""
    for team in result.teams:
        unmatched = (file for file in team.unmatched if not file.ignored)
        yield from (f"{file.file}: not counted: {file.problem}" for file in unmatched)
    if ignored := [file.file for team in result.teams for file in team.unmatched if file.ignored]:
        more = f" and {len(ignored) - _NAMED:,} more" if ignored[_NAMED:] else ""
        yield f"passed over {len(ignored):,} (no schedule): {', '.join(ignored[:_NAMED])}{more}"
    yield from result.notes


def totals(result: ContestResult) -> str:
    """The last line."""
    teams, instances = (
        counted(len(result.teams), "team"),
        counted(len(result.instances), "instance"),
    )
    line = f"{teams} on {instances}; ranked by {result.metric}"
    return f"partial: {line}; the judging is not complete" if result.partial else line
