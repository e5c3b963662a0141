"""What people call the columns of a timetable."""

import re
import unicodedata
from enum import StrEnum
from typing import NamedTuple

from certcheck.formats.tables import whole
from certcheck.formats.timetable.cells import trimmed

INSTANCE = re.compile(r"(?i)instance(?:[ _-]?(?:name|id))?")
"""The heading of a column that parts a table into several."""

_LONGEST = 100
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_NUMBERED = re.compile(r"(?P<before>\D*)(?P<number>\d(?:.*\d)?)(?P<after>\D*)")


class Role(StrEnum):
    """What a column holds."""

    TRAIN = "train"
    STATION = "station"
    TIME = "time"
    DEPARTURE = "departure"


NEEDED = (Role.TRAIN, Role.STATION, Role.TIME)

# For each role, its headings from the plainest to the vaguest. Of two columns, the plainer is read.
_HEADINGS = {
    Role.TRAIN: (
        "train",
        "trains trainid trainname trainno trainnr trainnum trainnumber",
        "trip tripid service serviceid vehicle vehicleid",
        "name id",
    ),
    Role.STATION: (
        "station",
        "stations stationid stationno stationnr stationnum stationnumber stationindex stn",
        "stop stopid node nodeid location position pos",
    ),
    Role.TIME: (
        "time",
        "arrival arrivals arrive arrives arrived arr arrivaltime arrivetime arrtime arrivalstep"
        " arrivesat arrivedat timeofarrival",
        "times timestep step t tick",
    ),
    Role.DEPARTURE: (
        "departure",
        "departures depart departs departed dep departuretime departtime deptime departurestep"
        " departsat departedat timeofdeparture leave leaves",
    ),
}


class Meaning(NamedTuple):
    """A heading's role, and how far down that role's list it stands."""

    role: Role
    vagueness: int


_MEANINGS = {
    heading: Meaning(role, vagueness)
    for role, groups in _HEADINGS.items()
    for vagueness, group in enumerate(groups)
    for heading in group.split()
}


class Numbered(NamedTuple):
    """A heading that is one station or one time. The role of a bare number is open."""

    role: Role | None
    number: str


def meaning(heading: str) -> Meaning | None:
    """Letter case, punctuation and a unit in brackets make no difference to a heading."""
    down, _ = _corner(heading)
    return _MEANINGS.get(_letters(down))


def role_across(corner: str) -> Role | None:
    """What a grid's corner, such as `train / time`, says that the columns are."""
    _, across = _corner(corner)
    found = _MEANINGS.get(_letters(across))
    return found.role if found else None


def numbered(heading: str) -> Numbered | None:
    """A heading such as `2`, `station 2`, `arrival at 2` or `t=2`."""
    match = _NUMBERED.fullmatch(_folded(heading))
    if match is None:
        return None
    try:
        whole(match["number"])
    except ValueError:
        return None
    if not (match["before"] or match["after"]):
        return Numbered(None, match["number"])
    word = _letters(match["before"] + match["after"])
    if word in ("t", "time", "step", "timestep", "tick"):
        return Numbered(Role.TIME, match["number"])
    if word in ("s", "st", "stn", "station", "stop", "node", "arr", "arrival", "arrivalat"):
        return Numbered(Role.STATION, match["number"])
    return None


def _corner(heading: str) -> tuple[str, str]:
    down, _, across = _folded(heading).replace("\\", "/").partition("/")
    return down, across


def _folded(heading: str) -> str:
    if len(heading) > _LONGEST:
        return ""
    if heading.isascii() and heading.isalnum():
        return heading.lower()
    return _UNIT.sub("", unicodedata.normalize("NFKC", trimmed(heading)).casefold()).strip()


def _letters(heading: str) -> str:
    return "".join(filter(str.isalnum, heading))
