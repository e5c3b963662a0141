"""Bytes to text as people save it, and the places in that text that messages point at."""

import codecs
import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import cached_property

from certcheck.disk.inputs import File
from certcheck.results.outcomes import Excerpt, MalformedError, Problem

MAX_LINE = 10_000_000
MAX_LINES = 6_000_000

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)]


class Text:
    """A decoded file: composed accents, and a line feed at the end of every line."""

    def __init__(self, file: File, encoding: str | None, names: Collection[str] = ()) -> None:
        self.name = file.name
        self.notes: list[str] = []
        text = self._decode(file.data, encoding, names).lstrip("\ufeff").removesuffix("\x1a")
        if "\0" in text:
            raise self.error("unreadable", "this is a binary file, not text")
        if not text or text.isspace():
            raise self.error("unreadable", "the file is empty")
        text = _composed(text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        self.text = text if text.endswith("\n") else text + "\n"
        if self.text.count("\n") > MAX_LINES:
            raise self.error("limit", f"the file has over {MAX_LINES:,} lines")

    def _decode(self, data: bytes, encoding: str | None, names: Collection[str]) -> str:
        if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
            raise self.error("unreadable", "this is a workbook or an archive; save it as CSV")
        marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
        chosen = marked or encoding or _unmarked_utf16(data)
        try:
            return data.decode(chosen or "utf-8")
        except LookupError:
            raise self.error("unreadable", f"there is no text encoding {encoding!r}") from None
        except UnicodeError as error:
            if chosen or b"\0" in data:
                at = getattr(error, "start", 0)
                why = f"byte {at} is not {chosen}" if chosen else "this is a binary file, not text"
                raise self.error("unreadable", why, data.count(b"\n", 0, at) + 1) from None
        return self._code_page(data, {name for name in names if not name.isascii()})

    def _code_page(self, data: bytes, names: set[str]) -> str:
        """Choose the Windows code page that spells most of the instance's names, or most letters.

        Without an instance, names are only labels: no choice among the pages changes a verdict.
        """
        sample = b"\n".join({line for line in data.splitlines() if not line.isascii()})
        words, ranks = {}, {}
        for page in _CODE_PAGES:
            try:
                text = _composed(sample.decode(page))
            except UnicodeError:
                continue
            words[page] = re.findall(r'[^\s,;"#]+', text)
            phrases = {*words[page], *re.split(r'\s*[\n\t,;"]\s*', text)}
            code = {c for c in re.sub("#.*", "", text) if not (c.isascii() or c.isspace())}
            strange = any(unicodedata.category(c)[0] not in "LM" for c in code)
            ranks[page] = (len(names & phrases), not strange)
        if not ranks:
            raise self.error("unreadable", "the text is in no known encoding; save it as UTF-8")
        best = max(ranks, key=ranks.__getitem__)
        readings = {
            tuple(word for word in words[page] if word in names): page
            for page in reversed(ranks)
            if ranks[page] == ranks[best]
        }
        if len(readings) > 1:
            pages = " and ".join(readings.values())
            why = f"the file is not UTF-8, and names different trains in {pages}"
            raise self.error("ambiguous", why, hint="save it as UTF-8, or give --encoding")
        self.notes.append(f"not UTF-8: read as {best}; --encoding chooses another code page")
        return data.decode(best)

    def limit_lines(self) -> None:
        """Refuse a line past the limit."""
        start = 0
        while len(self.text) - start > MAX_LINE:
            end = self.text.rfind("\n", start, start + MAX_LINE + 1)
            if end < 0:
                line = self.text.count("\n", 0, start) + 1
                why = f"the line has over {MAX_LINE:,} characters"
                raise MalformedError(Problem("limit", why, self.name, line))
            start = end + 1

    @cached_property
    def lines(self) -> list[str]:
        """The lines, from line 1 at position 0."""
        return self.text.split("\n")

    def excerpt(self, line: int, remark: str = "", column: int | None = None) -> Excerpt:
        """The line, or its part near `column`."""
        text = self.lines[line - 1]
        if column and column > 70:
            text = "…" + text[column - 40 :]
        return Excerpt(line, shorten(text.strip(), 90), remark)

    def error(
        self,
        rule: str,
        message: str,
        line: int | None = None,
        column: int | None = None,
        *,
        hint: str | None = None,
        also: Iterable[int] = (),
    ) -> MalformedError:
        """The error for a fault at this place. `also` holds other lines that take part."""
        lines = sorted({line, *also}) if line and hasattr(self, "text") else []
        shown = tuple(self.excerpt(n, column=column if n == line else None) for n in lines)
        if line and lines and not column:
            text = self.lines[line - 1]
            column = len(text) - len(text.lstrip()) + 1
        return MalformedError(
            Problem(rule, shorten(message, 400), self.name, line, column, excerpts=shown, hint=hint)
        )


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 without its mark shows as a zero in every other byte of the ASCII text."""
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > min(len(data), 400) // 4 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def shorten(text: str, most: int = 40) -> str:
    """The text, cut to `most` characters."""
    return text if len(text) <= most else text[: most - 1] + "…"


def near_miss(word: str, choices: Iterable[str]) -> str | None:
    """A hint that names the choice that `word` may be a slip for."""
    from difflib import get_close_matches
    from itertools import islice

    folded = {choice.casefold(): choice for choice in islice(choices, 20_000)}
    close = get_close_matches(word[:100].casefold(), folded, n=1)
    return f"did you mean '{shorten(folded[close[0]])}'?" if close else None
