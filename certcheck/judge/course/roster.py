"""The judge's list of who is who, and the row to which an upload belongs."""

import csv
import io
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from certcheck.files.inputs import is_packed, read
from certcheck.files.names import folded
from certcheck.formats.parts import parts
from certcheck.formats.text import Text
from certcheck.judge.course.platforms import (
    GRADEBOOKS,
    MOODLE_WORKSHEET,
    Gradebook,
    Platform,
    UploadName,
)
from certcheck.messages import listed, shorten
from certcheck.outcomes import Rule

_LATE = re.compile(r"\blate\b")  # in the status on Moodle's worksheet
_DELIMITERS = ",;\t"
_NO_STUDENT = re.compile(r"(?i)(?:points possible|muted|manual posting.*)?")  # Canvas's other rows


class Student(NamedTuple):
    """A row of the roster, which may stand for a group. `cells` are its identifying columns."""

    id: str
    name: str
    cells: Mapping[str, str]  # by folded heading
    late: bool = False


class Roster:
    """The students, in the order of the file. `headings` are those of their `cells`, as typed."""

    def __init__(
        self, gradebook: Gradebook, headings: Mapping[str, str], students: Sequence[Student]
    ) -> None:
        self.gradebook, self.headings, self.students = gradebook, headings, students
        self._by_id = {folded(student.id): student for student in students}
        self._by_any_id: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for key, student in self._by_id.items():
            for other in {key, *(student.cells.get(column, "") for column in gradebook.ids)} - {""}:
                self._by_any_id[folded(other)].add(key)
            for spelling in spellings(student.name):
                self._by_name[spelling].add(key)

    def by_folder(self, name: str) -> list[Student]:
        """Those who have this id or, if nobody has, this name."""
        return self._rows(self._with_id(name) or self._with_name(name))

    def by_label(self, label: UploadName, task: str, by_number: bool) -> list[Student]:
        """Those whom a platform's label fits. If its id and its name disagree, that is both.

        `task` is the start that all of Blackboard's labels share.
        """
        if label.platform is Platform.BLACKBOARD:
            return self._by_username(label.name, task)
        named = self._called(label)
        numbered = {folded(label.id)} & self._by_id.keys()
        if not by_number:
            return self._rows(named & numbered or named)
        return self._rows(named & numbered or named | numbered)

    def shares_numbers(self, labels: Iterable[UploadName]) -> bool:
        """Whether the ids are the platform's numbers, and not ones that it often contradicts."""
        agree = [
            folded(one.id) in named
            for one in set(labels)
            if one.id and (named := self._called(one))
        ]
        return self.gradebook.numbered and agree.count(False) <= max(agree.count(True), 1)

    def _called(self, label: UploadName) -> set[str]:
        """Moodle may put the name of a group, and a dash, before a student's."""
        named = self._with_name(label.name) or self._with_id(label.name)
        if not named and label.platform is Platform.MOODLE:
            return self._with_name(label.name.partition("-")[2])
        return named

    def _by_username(self, task_and_user: str, task: str) -> list[Student]:
        """Both the task and the user may have underscores. The longest username wins."""
        for cut in re.finditer("_", task or task_and_user):
            if students := self.by_folder(task_and_user[cut.end() :]):
                return students
        return []

    def _with_id(self, text: str) -> set[str]:
        key = folded(text.strip())
        return {key} if key in self._by_id else self._by_any_id.get(key, set())

    def _with_name(self, name: str) -> set[str]:
        return self._by_name.get("".join(_words(name)), set())

    def _rows(self, keys: set[str]) -> list[Student]:
        return [self._by_id[key] for key in sorted(keys)]


def spellings(name: str) -> set[str]:
    """A name's letters and digits, with any number of its last words put first.

    >>> sorted(spellings("Lovelace, Ada"))
    ['adalovelace', 'lovelaceada']
    """
    words = _words(name)
    return {"".join(words[cut:] + words[:cut]) for cut in range(len(words))}


def _words(name: str) -> list[str]:
    letters = (c if unicodedata.category(c)[0] in "LMN" else " " for c in folded(name))
    return "".join(letters).split()


def read_roster(path: str, encoding: str | None) -> Roster:
    """A table with the column `id`, or a platform's gradebook, as text or as a first sheet."""
    file = read(path)
    if is_packed(file.data) and (sheets := parts(file, encoding)):
        file, encoding = sheets[0].file._replace(name=path), None
    text = Text(file, encoding)
    (line, typed), *rows = _table(text)
    keys = [folded(heading) for heading in typed]
    gradebook = next((book for book in GRADEBOOKS if _fits(book, keys)), None)
    if gradebook is None:
        why = f"found the columns {listed(typed)}, expected one named 'id'"
        hint = "a gradebook of Moodle, Canvas or Blackboard also serves, with its English headings"
        raise text.error(Rule.HEADER, why, line, hint=hint)
    kept = {*gradebook.ids, *gradebook.names, *gradebook.also_kept}
    headings = {key: heading for key, heading in zip(keys, typed, strict=True) if key in kept}
    cells = {
        line: dict.fromkeys(headings, "")
        | {key: cell for key, cell in zip(keys, row, strict=False) if key in kept}
        for line, row in rows
        if not all(_NO_STUDENT.fullmatch(cell) for cell in row) and row[0] != "Points Possible"
    }
    if not cells:
        raise text.error(Rule.EMPTY, "the roster has nobody on it")
    late = {
        line
        for line, row in rows
        if _LATE.search(dict(zip(keys, row, strict=False)).get("status", ""))
    }
    return Roster(gradebook, headings, list(_students(text, gradebook, cells, late)))


def _fits(gradebook: Gradebook, headings: list[str]) -> bool:
    return set(gradebook.needs) <= set(headings) and not set(gradebook.ids).isdisjoint(headings)


def _table(text: Text) -> list[tuple[int, list[str]]]:
    """The rows that are not blank, each with its last line."""
    first = text.text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text.text), delimiter=max(_DELIMITERS, key=first.count))
    try:
        rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise text.error(Rule.ROW, f"the row is not CSV: {error}", reader.line_num) from None
    return [(line, row) for line, row in rows if any(row)] or rows


def _students(
    text: Text, gradebook: Gradebook, rows: Mapping[int, Mapping[str, str]], late: set[int]
) -> Iterator[Student]:
    columns = [key for key in gradebook.ids if key in next(iter(rows.values()))]
    column = next((key for key in columns if all(row[key] for row in rows.values())), columns[0])
    lines: dict[str, int] = {}
    for line, cells in rows.items():
        own = cells[column].removeprefix("#")  # as Brightspace writes it
        if gradebook is MOODLE_WORKSHEET:  # "Participant 17"
            own = re.sub(r"^\D+(?=\d+$)", "", own)
        if not own:
            raise text.error(Rule.ROW, f"the row has nothing in the column '{column}'", line)
        if (first := lines.setdefault(folded(own), line)) != line:
            why = f"the id '{shorten(own)}' is on the roster twice"
            raise text.error(Rule.DUPLICATE, why, line, also=[first])
        name = " ".join(cells[key] for key in gradebook.names if cells.get(key))
        yield Student(own, name, cells, line in late)
