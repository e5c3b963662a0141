"""Bytes to characters, in whichever encoding the file was saved."""

import codecs
import re
import unicodedata
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.outcomes import MalformedError, Problem, Rule

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"PK\3\4": "an archive, a document or a damaged workbook",
    b"\xd0\xcf\x11\xe0": "an Office document that is no workbook, or that has a password",
    b"%PDF-": "a PDF",
    b"{\\rtf": "rich text (RTF)",
}
# Archives that are not opened, by the position and the bytes of their signatures.
_OTHER_ARCHIVES = {"tar": (257, b"ustar"), "7z": (0, b"7z\xbc\xaf"), "RAR": (0, b"Rar!\x1a")}
_WINDOWS_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)]
# Excel's "CSV (Macintosh)" and "CSV (MS-DOS)". Any bytes fit these, so only names speak for them.
_RARE_PAGES = ["mac-roman", "cp850", "cp437"]
_ONLY_LOOKS_LIKE_UTF8 = "\0\x1b"  # the zeros of UTF-32, and the escapes of ISO-2022
_LONGEST_NAME = 1_000  # a longer piece of text names no train
_OPENING = 400  # bytes that show what kind of file this is
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]|\x1a[^\0]")  # DOS ends a text with 1A


class Decoded(NamedTuple):
    """The characters, and what the user should know of how they were found."""

    text: str
    notes: list[str]


class _PageMerit(NamedTuple):
    """How well a code page reads a file. Earlier fields weigh more."""

    names_spelt: int
    is_usual: bool
    only_letters: bool


def decode(file: File, encoding: str | None, names: Collection[str]) -> Decoded:
    """Unicode shows in the content. Other text is in `encoding`, or in the page of the `names`."""
    data = file.data
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise _unreadable(file, f"this is {kind}, not plain text")
    for kind, (position, signature) in _OTHER_ARCHIVES.items():
        if data.startswith(signature, position) and b"\0" in data:
            raise _unreadable(file, f"this is a {kind} archive; only zip and gzip are opened")
    if shown := _marked(data) or _unmarked_utf16(data):
        return Decoded(_decoded(file, shown), [])
    if encoding:
        return _as_asked(file, encoding, names)
    if b"\0" in data and _CONTROL.search(data, 0, _OPENING):
        raise _unreadable(file, "this is a binary file, not text")
    with suppress(UnicodeError):
        return Decoded(data.decode(), [])
    page = _code_page(file, _outside_ascii(names))
    note = f"not UTF-8: read as {page}; --encoding chooses another code page"
    return Decoded(data.decode(page), [note])


def _decoded(file: File, encoding: str, errors: str = "strict") -> str:
    try:
        return file.data.decode(encoding, errors)
    except UnicodeError as error:
        at = getattr(error, "start", 0)
        line = file.data.count(b"\n", 0, at) + 1
        raise _unreadable(file, f"byte {at} is not {encoding}", line) from None
    except (LookupError, ValueError):
        raise _unreadable(file, f"there is no text encoding {encoding!r}") from None


def _as_asked(file: File, encoding: str, names: Collection[str]) -> Decoded:
    """One `encoding` serves an instance and all its submissions, of which some are UTF-8."""
    try:
        utf8 = file.data.decode()
    except UnicodeError:
        return Decoded(_decoded(file, encoding), [])
    if any(sign in utf8 for sign in _ONLY_LOOKS_LIKE_UTF8):
        return Decoded(_decoded(file, encoding), [])
    asked = _decoded(file, encoding, errors="replace")
    if asked == utf8 or utf8.isascii():
        return Decoded(utf8, [])
    wanted = _outside_ascii(names)
    in_utf8, in_asked = set(_names_in(utf8, wanted)), set(_names_in(asked, wanted))
    if len(in_asked) > len(in_utf8):  # a few bytes of another encoding can pass for UTF-8
        return Decoded(_decoded(file, encoding), [])
    return Decoded(utf8, [] if in_utf8 else [f"read as UTF-8, which it is, and not as {encoding}"])


def _outside_ascii(names: Collection[str]) -> set[str]:
    return {name for name in names if not name.isascii()}


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 without its mark shows as a zero in every other byte of the ASCII text."""
    opening = data[:_OPENING]
    even, odd = opening[0::2].count(0), opening[1::2].count(0)
    if max(even, odd) > len(opening) // 4 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(file: File, names: set[str]) -> str:
    """The code page that spells most of the instance's names, or else gives only letters.

    Without an instance, names are only labels: no choice among the pages changes a verdict.
    """
    sample = b"\n".join({line for line in file.data.splitlines() if not line.isascii()})
    spelt, fits = {}, {}
    for page in _WINDOWS_PAGES + _RARE_PAGES:
        try:
            text = sample.decode(page)
        except UnicodeError:
            continue
        spelt[page] = _names_in(text, names)
        if spelt[page] or page in _WINDOWS_PAGES:
            fits[page] = _PageMerit(
                len(set(spelt[page])), page in _WINDOWS_PAGES, _only_letters(text)
            )
    if not fits:
        raise _unreadable(file, "the text is in no known encoding; save it as UTF-8")
    best = max(fits, key=fits.__getitem__)
    for page, fit in fits.items():
        if fit == fits[best] and spelt[page] != spelt[best]:
            why = f"the file is not UTF-8, and names different trains in {best} and {page}"
            hint = "save it as UTF-8, or give --encoding"
            raise MalformedError(Problem(Rule.AMBIGUOUS, why, file.name, hint=hint))
    return best


def _names_in(text: str, names: set[str]) -> list[str]:
    """The words, and then the cells and quotations, that are among the names."""
    if not names:
        return []
    words = re.findall(r'[^\s,;|"#]+', text)
    cells = [cell.strip() for cell in re.split(r'[\n\t,;|"]', text)]
    short = (piece for piece in words + cells if len(piece) <= _LONGEST_NAME)
    return [name for piece in short if (name := unicodedata.normalize("NFC", piece)) in names]


def _only_letters(text: str) -> bool:
    """Whether all that is outside ASCII and outside comments is letters, marks and spaces."""
    used = set(re.sub("#.*", "", text))
    return all(c.isascii() or c.isspace() or unicodedata.category(c)[0] in "LM" for c in used)


def _unreadable(file: File, why: str, line: int | None = None) -> MalformedError:
    return MalformedError(Problem(Rule.UNREADABLE, why, file.name, line))
