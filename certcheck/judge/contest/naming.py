"""Names: the instances that a path names, the sender of a platform's file, and a team's page."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

# How learning platforms name what a student has sent. `rest` is the student's own file name.
MOODLE = re.compile(r"(?P<sender>.+?_\d+)_assignsubmission_[a-z]+(?:_(?P<rest>.*))?")
BLACKBOARD = re.compile(r"(?P<sender>.+?)_attempt_\d{4}(?:-\d\d){5}(?:\.txt|_(?P<rest>.*))")
CANVAS = re.compile(r"(?P<name>.+?)(?P<late>_LATE|_late)?(?P<user>_\d{2,})_\d{3,}_(?P<rest>.+)")

_LONGEST_STEM = 100  # bytes; file systems allow 255, and Windows' whole paths 260
_DEVICES = re.compile(r"con|prn|aux|nul|(?:com|lpt)[0-9¹²³]", re.IGNORECASE)  # Windows reserves


class Sent(NamedTuple):
    """A platform's name for a file, taken apart. `rest` is empty if it is all the platform's."""

    sender: str
    rest: str


class _Mention(NamedTuple):
    name: str
    start: int
    end: int

    def within(self, other: "_Mention") -> bool:
        return self != other and other.start <= self.start and self.end <= other.end


def folded(name: str) -> str:
    """The name without the differences that some file systems ignore: case, and forms of accent."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", name).upper().casefold())


def named_in(path: str, names: Sequence[str]) -> list[str]:
    """The names that the path holds as whole words. In `line-2.csv`, `line-2` hides `line`."""
    text = folded(path)
    mentions = [mention for name in names for mention in _mentions(name, text)]
    named = {one.name for one in mentions if not any(one.within(other) for other in mentions)}
    return [name for name in names if name in named]


def _mentions(name: str, text: str) -> list[_Mention]:
    word, found = folded(name), []
    start = text.find(word)
    while start >= 0:
        end = start + len(word)
        before, after = text[:start][-1:], text[end : end + 1]
        if not (before.isalnum() or after.isalnum()):
            found.append(_Mention(name, start, end))
        start = text.find(word, start + 1)
    return found


def sent_by(name: str, canvas: bool) -> Sent | None:
    """Who sent this, if a platform named it.

    A student chooses the end of the name, so the pattern that ends first is the platform's.
    """
    found = []
    for pattern in (MOODLE, BLACKBOARD):
        if match := pattern.fullmatch(name):
            found.append(Sent(match["sender"], match["rest"] or ""))
    if canvas and (match := CANVAS.fullmatch(name)):
        found.append(Sent(match["name"] + match["user"], match["rest"]))
    return max(found, key=lambda sent: len(sent.rest), default=None)


def is_late(name: str) -> bool:
    """Whether Canvas has marked the file as late. The other platforms' names do not say."""
    match = CANVAS.fullmatch(name)
    return bool(match and match["late"])


def page_names(teams: Sequence[str]) -> dict[str, str]:
    """A file name for each team's page, which no other has on any file system.

    Teams whose names would meet get a digest of the whole name too, behind a `~`, which no plain
    name has.
    """
    stems = {team: _stem(team) for team in teams}
    uses = Counter(folded(stem) for stem in stems.values())
    pages = {}
    for team, stem in stems.items():
        if uses[folded(stem)] > 1:
            digest = hashlib.sha256(team.encode("utf-8", "surrogatepass")).hexdigest()
            pages[team] = f"{stem}~{digest[:16]}.html"
        else:
            pages[team] = f"{stem}.html"
    return pages


def _stem(team: str) -> str:
    """The name in letters, digits, spaces and dashes: nothing that a shell or a path acts on."""
    composed = unicodedata.normalize("NFC", team)
    plain = "".join(
        c if c in " -" or unicodedata.category(c)[0] in "LMN" else "_" for c in composed
    )
    stem = plain.encode()[:_LONGEST_STEM].decode(errors="ignore").strip(" -")
    return f"_{stem}" if not stem or _DEVICES.fullmatch(stem) else stem
