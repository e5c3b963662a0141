"""HTML: the leaderboard to publish, a page for each team, and the handout. All text is escaped."""

import re
import zlib
from collections.abc import Mapping
from functools import cache
from pathlib import PureWindowsPath
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from certcheck.judge.course.report import decimal
from certcheck.judge.course.results import MISSING, ContestResult, Entry, TeamResult
from certcheck.judge.course.scoring import Entrant
from certcheck.judge.ranking import shared_ranks
from certcheck.messages import counted, printable
from certcheck.outcomes import Verdict

_UNFOLDED = 30  # with more teams than this, each instance's results start folded away
_MOODLE_SUFFIX = re.compile(r"(?<=\d)_assignsubmission_[a-z]+_?$")
_IN_PLAIN_WORDS = {
    Verdict.VERIFIED: "Legal",
    Verdict.REFUTED: "Not legal",
    Verdict.MALFORMED: "Not readable",
    Verdict.UNDECIDED: "Not judged yet",
    Verdict.ERROR: "Not judged yet",
    MISSING: "No file",
}


class Heading(NamedTuple):
    """What stands above the results. If there are `codes`, the leaderboard has those for names."""

    title: str
    date: str
    codes: Mapping[str, str] | None


class _Place(NamedTuple):
    rank: int | None
    team: TeamResult
    entry: Entry


def render(template: str, **values: object) -> str:
    """One of the templates, filled in."""
    return _templates().get_template(template).render(values)


def index_page(result: ContestResult, heading: Heading) -> str:
    """The leaderboard and each instance's results."""
    teams = list(result.teams)
    if codes := heading.codes:  # the order of names would give them away
        teams.sort(key=lambda team: (team.rank, codes[team.team]))
    places = [_places(teams, instance) for instance in range(len(result.instances))]
    unfolded = len(teams) <= _UNFOLDED
    return render(
        "index.html", result=result, heading=heading, teams=teams, places=places, unfolded=unfolded
    )


def team_page(result: ContestResult, heading: Heading, team: TeamResult, entrant: Entrant) -> str:
    """The feedback on one team's files."""
    return render("team.html", result=result, heading=heading, team=team, entrant=entrant)


def _places(teams: list[TeamResult], instance: int) -> list[_Place]:
    """The teams on one instance: the legal ones from the best, then the rejected, the missing."""
    places = [_Place(None, team, team.entries[instance]) for team in teams]
    legal = [place for place in places if place.entry.value is not None]
    legal.sort(key=lambda place: place.entry.value or 0)
    ranks = shared_ranks([place.entry.value for place in legal])
    ranked = [place._replace(rank=rank) for place, rank in zip(legal, ranks, strict=True)]
    others = [place for place in places if place.entry.value is None]
    return ranked + sorted(others, key=lambda place: place.entry.verdict == MISSING)


def _shown(value: object) -> object:
    """Users' text gets its control characters spelt out, and is then escaped."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return printable(value)
    return value


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("certcheck.judge.course"),
        autoescape=True,
        finalize=_shown,
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    environment.filters.update(
        counted=counted,
        decimal=decimal,
        plain=_IN_PLAIN_WORDS.__getitem__,
        unpacked=lambda diagram: Markup(zlib.decompress(diagram).decode()),
        as_known=lambda team: _MOODLE_SUFFIX.sub("", team),
        last_part=lambda file: PureWindowsPath(file).name,  # it knows both separators
    )
    return environment
