"""The files of a contest's output folder."""

import hashlib
import hmac
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from zipfile import ZIP_DEFLATED, ZipFile

from certcheck.files.names import folded
from certcheck.judge.course import marks, pages
from certcheck.judge.course.platforms import MOODLE_WORKSHEET, Platform, moodle_folder
from certcheck.judge.course.publishing import FEEDBACK, INDEX
from certcheck.judge.course.results import ContestResult
from certcheck.judge.course.roster import Roster
from certcheck.judge.course.scoring import Entrant
from certcheck.judge.course.teams import Team

_CSV, _XLSX, _GRADEBOOK, _FOR_MOODLE = "marks.csv", "marks.xlsx", "gradebook.csv", "feedback.zip"
_LONGEST_STEM = 100  # bytes; file systems allow 255, and Windows' whole paths 260
_DEVICES = re.compile(r"con|prn|aux|nul|(?:com|lpt)[0-9¹²³]", re.IGNORECASE)  # Windows reserves


class Outputs:
    """`names` are known before any file is judged, so that a folder can be refused at once."""

    def __init__(self, teams: Sequence[Team], roster: Roster | None) -> None:
        self._roster = roster
        own = page_names([team.name for team in teams])
        self._pages = {team: f"{FEEDBACK}/{name}" for team, name in own.items()}
        self._folders = {t.name: folder for t in teams if (folder := _moodle_folder(t, roster))}
        self.names = [INDEX, _CSV, _XLSX, *self._pages.values()]
        self.names += [_GRADEBOOK] * bool(roster) + [_FOR_MOODLE] * bool(self._folders)

    def files(
        self, result: ContestResult, entrants: Sequence[Entrant], heading: pages.Heading
    ) -> Iterator[tuple[str, bytes]]:
        """Each name with its content, made as it is asked for."""
        by_team = {entrant.team.name: entrant for entrant in entrants}
        with ZipFile(for_moodle := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
            for team in result.teams:
                page = pages.team_page(result, heading, team, by_team[team.team]).encode()
                if folder := self._folders.get(team.team):
                    archive.writestr(f"{folder}/feedback.html", page)
                yield self._pages[team.team], page
        if self._folders:
            yield _FOR_MOODLE, for_moodle.getvalue()
        if self._roster:
            yield _GRADEBOOK, marks.gradebook_csv(result, self._roster, heading.title).encode()
        yield INDEX, pages.index_page(result, heading).encode()
        yield _XLSX, marks.marks_xlsx(result, self._pages, self._roster)
        yield _CSV, marks.marks_csv(result, self._pages, self._roster).encode()


def codes_of(teams: Sequence[Team], secret: str) -> dict[str, str]:
    """A code for each team, from which nobody without the secret can tell its name."""
    codes: dict[str, str] = {}
    for team in teams:
        name = team.name.encode("utf-8", "surrogatepass")
        codes[team.name] = hmac.new(secret.encode(), name, "sha256").hexdigest().upper()
    length = next(n for n in range(6, 65) if len({c[:n] for c in codes.values()}) == len(codes))
    return {team: code[:length] for team, code in codes.items()}


def _moodle_folder(team: Team, roster: Roster | None) -> str | None:
    """Moodle knows a student by the number in its own download, or in its grading worksheet."""
    for _, label in team.uploads:
        if label and label.platform is Platform.MOODLE:
            return moodle_folder(label.name, label.id)
    if (
        roster
        and roster.gradebook is MOODLE_WORKSHEET
        and team.student
        and team.student.id.isdecimal()
    ):
        return moodle_folder(team.student.name or "Participant", team.student.id)
    return None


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
