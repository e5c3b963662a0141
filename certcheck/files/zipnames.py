"""The names in a zip, as their authors typed them. They are labels, and never paths on a disk."""

import re
import struct
import unicodedata
import zlib
from contextlib import suppress
from typing import NamedTuple
from zipfile import ZipInfo

_UTF8_FLAG = 0x800
_UNICODE_PATH = 0x7075  # Info-ZIP's extra field, which 7-Zip and WinRAR write too
_FIELD_HEAD = struct.Struct("<HH")  # the field's kind and length
_MOST_PARTS = 50  # deeper folders become part of the file's name
_SAMPLE = 10_000  # bytes of names that choose the code page

# For each code page in which Windows zips names, the characters that are usual in a name.
# The Asian pages are told apart by the part of each that holds its everyday characters.
_LATIN = "[À-ÖØ-öø-žºª–’]"
_USUAL = {
    "cp437": _LATIN,
    "cp850": _LATIN,
    "cp1252": _LATIN,
    "cp866": "[А-яЁё№]",
    "cp932": "[\u3000-ヿ一-鿿！-～]",
    "euc_kr": "[가-힣]",
    "gb2312": "[\u3000-】一-鿿！-～]",
    "cp950": "[\u3000-】一-鿿！-～]",
    "cp936": "[\u3000-】一-鿿！-～]",
    "cp852": _LATIN,  # last, since nearly any bytes are letters in it
}
# What a wrong page makes: rows of accents, an accented capital within a word, or mixed scripts.
_GARBLED = re.compile(
    "[À-ž]{3}|[a-zß-ÿ][À-Þ]|[A-Za-z][А-я]|[А-я][A-Za-z]|[а-я][А-Я]|[a-z][一-鿿][a-z]"
)


class MemberNames(NamedTuple):
    """The components of each member's name, and the code page if one had to be guessed."""

    paths: list[list[str]]
    guessed: str | None


def names_of(members: list[ZipInfo], encoding: str | None) -> MemberNames:
    """The names. Those that are not Unicode are read in `encoding`, or else the likeliest page."""
    names = [_unicode(member) for member in members]
    old = b"\n".join(name for name in names if isinstance(name, bytes))
    guessed = None if not old or _reads(old, encoding) else _likeliest_page(old)
    page = guessed or encoding or "utf-8"
    texts = (name if isinstance(name, str) else name.decode(page, "replace") for name in names)
    return MemberNames([_components(text) for text in texts], guessed)


def _unicode(member: ZipInfo) -> str | bytes:
    """The name if the zip gives it in Unicode, and else its bytes."""
    if member.flag_bits & _UTF8_FLAG:
        return member.orig_filename
    raw = member.orig_filename.encode("cp437")  # as zipfile has decoded it
    with suppress(UnicodeError):  # macOS and Linux write UTF-8 without saying so
        return (_unicode_path(member.extra, raw) or raw).decode()
    return raw


def _unicode_path(extra: bytes, raw: bytes) -> bytes | None:
    """The field holds version 1, the checksum of the name that it stands for, and then UTF-8."""
    expected, at = struct.pack("<BI", 1, zlib.crc32(raw)), 0
    while at + _FIELD_HEAD.size <= len(extra):
        kind, length = _FIELD_HEAD.unpack_from(extra, at)
        at += _FIELD_HEAD.size
        if kind == _UNICODE_PATH and extra.startswith(expected, at):
            return extra[at + len(expected) : at + length]
        at += length
    return None


def _reads(names: bytes, encoding: str | None) -> bool:
    with suppress(UnicodeError, LookupError):
        return bool(encoding and names.decode(encoding))
    return False


def _likeliest_page(names: bytes) -> str:
    def oddities(page: str) -> int:
        text = names[:_SAMPLE].decode(page, "ignore")
        unusual = [c for c in re.sub(_USUAL[page], "", text) if not c.isascii()]
        return len(unusual) + len(_GARBLED.findall(text))

    return min((page for page in _USUAL if _reads(names, page)), key=oddities)


def _components(name: str) -> list[str]:
    """A folder's name ends with an empty component. Those that would climb out are dropped."""
    *folders, last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))
    folders = [folder for folder in folders if folder not in ("", ".", "..")]
    return [*folders[:_MOST_PARTS], "/".join([*folders[_MOST_PARTS:], last])]
