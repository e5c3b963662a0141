"""The result of `contest` as lines for a person, and the wording that its reports share."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction

from certcheck.outcomes import Problem, Verdict
from certcheck.report.messages import counted
from certcheck.results.contest import MISSING, ContestResult, Feedback, TeamResult


def decimal(number: Fraction, places: int = 3) -> str:
    """A number that is not negative, rounded half up."""
    scale = 10**places
    whole, part = divmod(int(number * scale + Fraction(1, 2)), scale)
    return f"{whole}.{part:0{places}}"


def place_of(problem: Problem) -> str:
    """What goes before a message whose file is known."""
    return "" if problem.line is None else f"line {problem.line}: "


def summary(judged: Feedback) -> str:
    """A file's first problem, in one line."""
    return "".join(place_of(problem) + problem.message for problem in judged.problems[:1])


def leaderboard(result: ContestResult) -> list[tuple[object, ...]]:
    """The heads of the table, and a row for each team."""
    rows = [(team.rank, team.team, decimal(team.score), _verdicts(team)) for team in result.teams]
    return [("rank", "team", "score", "entries"), *rows]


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
        yield from (f"{file.file}: not counted: {file.problem}" for file in team.unmatched)
    yield from result.notes


def totals(result: ContestResult) -> str:
    """The last line."""
    teams, instances = (
        counted(len(result.teams), "team"),
        counted(len(result.instances), "instance"),
    )
    line = f"{teams} on {instances}; ranked by {result.metric}"
    return f"partial: {line}; the judging is not complete" if result.partial else line
