"""Telling a workbook by its content, and opening it within limits."""

import io
import warnings
from collections.abc import Iterator
from contextlib import closing, suppress
from enum import Enum, auto

from certcheck.files.inputs import File
from certcheck.files.nodes import Member
from certcheck.formats.text import shorten
from certcheck.formats.workbooks.sheet import Budget, Grid, Sheet, TooLargeError
from certcheck.outcomes import MalformedError, Problem, Rule

MAX_UNPACKED = 64 * 2**20
HOW_TO_INSTALL = 'in the certcheck folder, run pip install ".[workbooks]"'

# A workbook may unpack to, and its sheets may stand for, this much and this many times its size.
# The first allows one stray cell in the last row. Real files reach a third of the second.
_ALLOWANCE = 3 * 2**20
_EXPANSION = 200
_BYTES_FOR_A_TAG = 32  # a tag of XML takes far more memory than its text, so tags are limited too

_ZIP = b"PK\3\4"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OPENDOCUMENT = b"application/vnd.oasis.opendocument.spreadsheet"
_PIECE = 2**16


class _Kind(Enum):
    EXCEL = auto()
    OLD_EXCEL = auto()
    BINARY_EXCEL = auto()
    OPENDOCUMENT = auto()


_INDEXES = {"xl/workbook.xml": _Kind.EXCEL, "xl/workbook.bin": _Kind.BINARY_EXCEL}


def is_workbook(data: bytes) -> bool:
    """Whether these bytes are a workbook, and not just any archive."""
    return _kind(data) is not None


def _kind(data: bytes) -> _Kind | None:
    if data.startswith(_COMPOUND_FILE):
        return _Kind.OLD_EXCEL if "Workbook\0".encode("utf-16-le") in data else None
    if not data.startswith(_ZIP):
        return None
    from certcheck.files.archives import Archives, refusals  # zipfile is slow to import

    source = File("", data)
    with suppress(MalformedError), closing(Archives()) as archives:
        for position, member in enumerate(archives.members(source, "")):
            if member.filename in _INDEXES:
                return _INDEXES[member.filename]
            if member.filename == "mimetype" and not refusals([member]):
                mimetype = Member(source, position, member.compress_size)
                stated = archives.unpack(mimetype, "", len(_OPENDOCUMENT))
                return _Kind.OPENDOCUMENT if stated == _OPENDOCUMENT else None
    return None


def sheets(file: File) -> list[Sheet]:
    """The sheets that are not empty, hidden ones included."""
    most = min(_ALLOWANCE + _EXPANSION * len(file.data), MAX_UNPACKED)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that are not kept
            return [sheet for grid in _grids(file.data, most) if (sheet := grid.sheet())]
    except ImportError:
        rule, why = Rule.EXTRA, f"reading a workbook needs an extra: {HOW_TO_INSTALL}"
    except TooLargeError as error:
        rule, why = Rule.LIMIT, str(error)
    except MemoryError:
        raise
    except Exception as error:  # the libraries have no one error for a damaged file
        cause = shorten(" ".join(str(error).split()) or type(error).__name__, 150)
        rule, why = Rule.UNREADABLE, f"cannot read the workbook: {cause}"
    raise MalformedError(Problem(rule, why, file.name, hint="a sheet saved as CSV can be read too"))


def _grids(data: bytes, most: int) -> Iterator[Grid]:
    kind = _kind(data)
    if kind is _Kind.OLD_EXCEL:
        from certcheck.formats.workbooks.old_excel import grids

        return grids(data, Budget(most))
    if kind is _Kind.EXCEL:
        from certcheck.formats.workbooks.excel import grids
    elif kind is _Kind.OPENDOCUMENT:
        from certcheck.formats.workbooks.opendocument import grids
    else:
        raise ValueError("expected .xlsx, .xls or .ods, which .xlsb can be saved as")
    _check_unpacked_size(data, most)
    return grids(data, Budget(most))


def _check_unpacked_size(data: bytes, most: int) -> None:
    """Hold each member to its stated size, a piece at a time: the libraries unpack in one go."""
    from zipfile import ZipFile

    from certcheck.files.archives import refusals

    with ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if sum(member.file_size for member in members) > most:
            raise TooLargeError(
                f"the workbook unpacks to over {most:,} bytes, the limit at its size"
            )
        if problems := list(refusals(members).values()):
            raise ValueError(f"in one of its parts, {problems[0].message}")
        tags, most_tags = 0, most // _BYTES_FOR_A_TAG
        for member in members:
            member.file_size += 1  # zipfile stops at this size, and would hide what follows
            with archive.open(member) as stream:
                while piece := stream.read(_PIECE):
                    tags += piece.count(b"<")
                if stream.tell() == member.file_size:
                    raise ValueError(f"its part {member.filename} is longer than it states")
        if tags > most_tags:
            raise TooLargeError(f"the workbook has over {most_tags:,} tags, the limit at its size")
