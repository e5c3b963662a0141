"""How learning platforms name what a student has sent, and the columns of their gradebooks.

Moodle's names are those of its mod/assign/classes/downloader.php and of its importziplib.php, and
Canvas's those of its lib/content_zipper.rb. Blackboard and Brightspace publish no source.
"""

import re
from collections.abc import Collection
from contextlib import suppress
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple


class Platform(StrEnum):
    """A learning platform."""

    MOODLE = "Moodle"
    CANVAS = "Canvas"
    BLACKBOARD = "Blackboard"
    BRIGHTSPACE = "Brightspace"


class UploadName(NamedTuple):
    """A platform's name for an upload, taken apart. What the platform does not say is empty."""

    platform: Platform
    team: str
    name: str
    id: str
    time: str
    late: bool
    rest: str  # the student's own name for the file


class _Naming(NamedTuple):
    platform: Platform
    team: str  # made of the pattern's groups
    pattern: str


_CANVAS_FILE = r"_(?:(?:\d{3,}+|[1-9]\d?)_(?P<rest>.+)|(?:text|link)\.html)"
_TIMES = ("%Y-%m-%d-%H-%M-%S", "%b %d, %Y %I:%M %p", "%d %B %Y %I:%M %p")
_NAMINGS = (
    _Naming(
        Platform.MOODLE,
        "{name}_{id}",
        r"(?P<name>.+?)_(?P<id>\d++)_assignsubmission_[a-z]++(?:_(?P<rest>.*))?",
    ),
    _Naming(
        Platform.BLACKBOARD,  # its `name` is TASK_USER, and "attempt" is in the course's language
        "{name}",
        r"(?P<name>.+?)_[^\W\d_]++_(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<rest>.*))",
    ),
    _Naming(
        Platform.BRIGHTSPACE,
        "{id}-{task} - {name}",
        r"(?P<id>\d++)-(?P<task>\d++) - (?P<name>.+?)"
        r" - (?P<time>[^-]{0,30}\b20\d\d\b[^-]{1,20}?)(?: - (?P<rest>.+))?",
    ),
    _Naming(
        Platform.CANVAS,  # when it grades anonymously
        "{id}",
        rf"(?P<late>LATE_)?(?P<id>anon_[A-Za-z0-9]++){_CANVAS_FILE}",
    ),
    _Naming(
        Platform.CANVAS,
        "{name}_{id}",
        rf"(?P<name>.+?)(?P<late>_LATE|_late)?_(?P<id>\d++){_CANVAS_FILE}",
    ),
)


def label_of(name: str, canvas: bool = True) -> UploadName | None:
    """What a platform says by the name of a file or a folder, if a platform named it.

    A student chooses the end of the name, so the pattern that ends first is the platform's.
    """
    labels = []
    for platform, team, pattern in _NAMINGS:
        if (canvas or platform is not Platform.CANVAS) and (match := re.fullmatch(pattern, name)):
            said = dict.fromkeys(UploadName._fields, "") | match.groupdict("")
            who = team.format_map(said), said["name"], said["id"]
            when = _in_order(said["time"]), bool(said["late"])
            labels.append(UploadName(platform, *who, *when, said["rest"]))
    return max(labels, key=lambda label: len(label.rest), default=None)


def _in_order(time: str) -> str:
    """A platform's time in the form that sorts, or as it is if its language is unknown.

    >>> _in_order("Mar 3, 2026 926 PM"), _in_order("2026-03-01-09-30-00")
    ('2026-03-03 21:26:00', '2026-03-01 09:30:00')
    """
    if not time:
        return time
    with_colon = re.sub(r"(?=\d\d [AP]M$)", ":", time)
    for form in _TIMES:
        with suppress(ValueError):
            return str(datetime.strptime(with_colon, form))
    return time


def is_canvas_download(labels: Collection[UploadName]) -> bool:
    """Whether names of Canvas's form are Canvas's. A name such as `class_2025_1_a` has it too.

    They are if one is marked as late or anonymous, or if they give several students an id each.
    """
    if any(label.late or not label.name for label in labels):
        return True
    students = {(label.name, label.id) for label in labels}
    names, ids = ({student[part] for student in students} for part in (0, 1))
    return len(names) > 1 and len(ids) == len(students)


def moodle_folder(name: str, participant: str) -> str:
    """The folder in a zip from which Moodle, of any age, takes feedback for a participant."""
    plain = re.sub(r"[_/\\\x00-\x1f]", " ", name)
    return f"{plain}_{participant}_assignsubmission_file_"


class Gradebook(NamedTuple):
    """The columns of a roster, by their folded headings. The first that `needs` fit is taken."""

    platform: Platform | None
    needs: tuple[str, ...]
    ids: tuple[str, ...]  # the first of these that every row fills gives the team
    names: tuple[str, ...]  # joined, these are a student's name
    also_kept: tuple[str, ...] = ()
    numbered: bool = True  # whether the first of `ids` may be the number in an upload's name
    grade_heading: str = "{title}"
    last_column: tuple[str, str] | None = None  # a heading and a cell with which each row must end


MOODLE_WORKSHEET = Gradebook(
    Platform.MOODLE,
    needs=("identifier",),
    ids=("identifier", "id number", "email address"),
    names=("full name",),
    also_kept=("maximum grade", "last modified (grade)"),
    grade_heading="Grade",
)
GRADEBOOKS = (
    Gradebook(
        Platform.CANVAS,
        needs=("id", "section"),
        ids=("id", "sis user id", "sis login id", "integration id"),
        names=("student", "firstname", "lastname"),
        also_kept=("root account", "section"),
    ),
    Gradebook(
        Platform.BRIGHTSPACE,
        needs=("end-of-line indicator",),
        ids=("orgdefinedid", "username"),
        names=("first name", "last name"),
        numbered=False,
        grade_heading="{title} Points Grade",
        last_column=("End-of-Line Indicator", "#"),
    ),
    Gradebook(None, needs=("id",), ids=("id",), names=("name",)),
    MOODLE_WORKSHEET,
    Gradebook(
        Platform.MOODLE,
        needs=("first name", "email address"),
        ids=("id number", "email address", "username"),
        names=("first name", "last name", "surname"),
        numbered=False,
    ),
    Gradebook(
        Platform.BLACKBOARD,
        needs=("username",),
        ids=("username", "student id"),
        names=("first name", "last name"),
    ),
)
