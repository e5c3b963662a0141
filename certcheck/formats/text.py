"""A file's text in one form, and the places in it that messages point at."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import compress

from certcheck.files.inputs import File
from certcheck.formats import decoding
from certcheck.messages import EXCERPT_WIDTH, LONGEST_MESSAGE, composed, shorten
from certcheck.outcomes import Excerpt, MalformedError, Problem, Rule

MAX_LINE = 10_000_000
MAX_LINES = 6_000_000

_BLOCK = 4096  # characters
_LEAD_IN = 40  # characters shown before the column of a fault, if the line must be cut


class Text:
    """A decoded file: composed accents, and a line feed at the end of every line."""

    def __init__(self, file: File, encoding: str | None, names: Collection[str] = ()) -> None:
        self.name = file.name
        text, self.notes = decoding.decode(file, encoding, names)
        text = text.lstrip("\ufeff").removesuffix("\x1a")
        if not text or text.isspace():
            raise self.error(Rule.UNREADABLE, "the file is empty")
        text = composed(text)
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        self.text = text if text.endswith("\n") else text + "\n"
        if len(self.text) > MAX_LINES and self.text.count("\n") > MAX_LINES:
            raise self.error(Rule.LIMIT, f"the file has over {MAX_LINES:,} lines")
        if (at := self.text.find("\0")) >= 0:
            line, column = self.line_at(at), at - self.text.rfind("\n", 0, at)
            hint = "a save that was cut short leaves these, and so does text added in UTF-16"
            raise self.error(
                Rule.UNREADABLE, "found a NUL byte in the text", line, column, hint=hint
            )

    def line_at(self, position: int) -> int:
        """The line that holds this position of the text."""
        return self.text.count("\n", 0, position) + 1

    def limit_lines(self) -> None:
        """Refuse a line past the limit."""
        start = 0
        while len(self.text) - start > MAX_LINE:
            end = self.text.rfind("\n", start, start + MAX_LINE + 1)
            if end < 0:
                why = f"the line has over {MAX_LINE:,} characters"
                raise MalformedError(Problem(Rule.LIMIT, why, self.name, self.line_at(start)))
            start = end + 1

    @cached_property
    def _blocks(self) -> list[tuple[int, int]]:
        """The number and position of a line every so often. A list of all lines would take many
        times the memory of the text."""
        blocks, number, start = [], 1, 0
        while start < len(self.text):
            blocks.append((number, start))
            stop = self.text.find("\n", start + _BLOCK) + 1 or len(self.text)
            number, start = number + self.text.count("\n", start, stop), stop
        return [*blocks, (number, start)]

    def start_of(self, line: int) -> int:
        """The position at which a line starts. Lines count from 1."""
        first, position = self._blocks[bisect_left(self._blocks, (line + 1, 0)) - 1]
        for _ in range(line - first):
            position = self.text.index("\n", position) + 1
        return position

    def line(self, line: int) -> str:
        """A line, without its end."""
        start = self.start_of(line)
        return self.text[start : self.text.find("\n", start)]

    def lines(self, first: int = 1) -> Iterator[tuple[int, str]]:
        """The lines that are not empty, with their numbers, from the line `first` on."""
        start = self.start_of(first)
        for number, stop in self._blocks:
            if stop > start:
                lines = self.text[start:stop].split("\n")
                yield from compress(enumerate(lines, first), lines)
                first, start = number, stop

    def excerpt(self, line: int, remark: str = "", column: int | None = None) -> Excerpt:
        """The line, or its part near `column`."""
        text = self.line(line)
        if column and column > EXCERPT_WIDTH - _LEAD_IN // 2:
            text = "…" + text[column - _LEAD_IN :]
        return Excerpt(line, shorten(text.strip(), EXCERPT_WIDTH), remark)

    def error(
        self,
        rule: Rule,
        message: str,
        line: int | None = None,
        column: int | None = None,
        *,
        hint: str | None = None,
        also: Iterable[int] = (),
    ) -> MalformedError:
        """The error for a fault at this place. `also` holds other lines that take part."""
        lines = sorted({line, *also}) if line else []
        shown = tuple(self.excerpt(n, column=column if n == line else None) for n in lines)
        if line and not column:
            text = self.line(line)
            column = len(text) - len(text.lstrip()) + 1
        why = shorten(message, LONGEST_MESSAGE)
        problem = Problem(rule, why, self.name, line, column, excerpts=shown, hint=hint)
        return MalformedError(problem)
