"""A contest as HTML: the page to publish, and a page for each team. All text is escaped."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from certcheck.report.contest import decimal, place_of
from certcheck.report.messages import counted, printable
from certcheck.report.ranking import shared_ranks
from certcheck.results.contest import MISSING, ContestResult, Entry, Feedback, TeamResult

INDEX = "index.html"
_HEAD = 1024  # bytes at the start of a page, which hold its signature
_UNFOLDED = 30  # with more teams than this, each instance's results start folded away
_MOODLE_SUFFIX = re.compile(r"(?<=\d)_assignsubmission_[a-z]+_?$")


class _Place(NamedTuple):
    rank: int | None
    team: str
    entry: Entry


def index_page(result: ContestResult) -> str:
    """The leaderboard and each instance's results."""
    unfolded = len(result.teams) <= _UNFOLDED
    template = _templates().get_template("index.html")
    return template.render(
        signature=_signature(INDEX), result=result, places=_places, unfolded=unfolded
    )


def team_page(result: ContestResult, team: TeamResult, files: Sequence[Feedback], name: str) -> str:
    """The feedback on one team's files, to be saved as `name`."""
    template = _templates().get_template("team.html")
    return template.render(signature=_signature(name), result=result, team=team, files=files)


def is_ours(path: Path) -> bool:
    """Whether a contest wrote this page under this name. A renamed copy is the judge's own."""
    try:
        with path.open("rb") as stream:
            return _signature(path.name).encode() in stream.read(_HEAD)
    except OSError:
        return False


def _signature(name: str) -> str:
    spelling = unicodedata.normalize("NFC", name).lower()  # a file system may change either
    return f"certcheck contest ({quote(spelling, errors='replace')})"


def _places(result: ContestResult, instance: int) -> list[_Place]:
    """The teams on one instance: the legal ones from the best, then the rejected, the missing."""
    places = [_Place(None, team.team, team.entries[instance]) for team in result.teams]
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
        loader=PackageLoader("certcheck.report"),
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
        place=place_of,
        as_known=lambda team: _MOODLE_SUFFIX.sub("", team),
        last_part=lambda file: PureWindowsPath(file).name,  # it knows both separators
    )
    return environment
