"""Opening zips and unpacking their members, within limits. Nothing is ever written to disk.

A stated size may refuse a member, but never admits more than it states: unpacking stops there.
"""

import stat
import struct
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader, BytesIO, FileIO
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from certcheck.files.inputs import MAX_BYTES, MIB, File, most_unpacked, too_large, unreadable
from certcheck.files.nodes import Location, Member
from certcheck.outcomes import MalformedError, Problem, Rule

MAX_MEMBERS = 100_000
MAX_UNPACKED = 1024 * MIB
MAX_NESTING = 5
_MAX_DIRECTORY = 32 * MIB
_USUAL_RATIO = 25  # schedules shrink to a twentieth at best
_FREE_MEMBERS = 200
_LEAST_MEMBER = 32  # bytes that a real member takes, even when its zip is packed again

_DIRECTORY_ENTRY = b"PK\1\2"
_ENCRYPTED_FLAG = 0x1
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_DAMAGE = (BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError)


class _Wary(BufferedReader):
    """A zip's bytes. zipfile reads the whole directory at once, and makes an object of each entry.

    So while `listing`, a read that is too long, or that holds too many entries, is refused.
    """

    listing = True

    def read(self, size: int | None = -1, /) -> bytes:
        if not self.listing:
            return super().read(size)
        if size is not None and size > _MAX_DIRECTORY:
            raise _CrowdedError
        data = super().read(size)
        if data.count(_DIRECTORY_ENTRY) > MAX_MEMBERS:
            raise _CrowdedError
        return data


class _CrowdedError(Exception):
    """A zip's directory is past the limits."""


class _Opened(NamedTuple):
    source: Location
    archive: ZipFile
    size: int
    closing: ExitStack


class Archives:
    """Keeps open the zip that was last used, and the zips around it."""

    def __init__(self) -> None:
        self._chain: list[_Opened] = []

    def close(self, keep: int = 0) -> None:
        """Close all but the `keep` outermost zips."""
        while len(self._chain) > keep:
            self._chain.pop().closing.close()

    def members(self, source: Location, name: str) -> list[ZipInfo]:
        """The directory of a zip."""
        with _reporting(name):
            opened = self._open(source)
            members = opened.archive.infolist()
            if sum(member.compress_size for member in members) > opened.size:
                raise BadZipFile("its members overlap, or are larger than the zip")
            return members

    def unpack(self, member: Member, name: str, most: int = MAX_BYTES) -> bytes:
        """The first `most` bytes of a member that `refusals` has let pass."""
        with _reporting(name):
            archive = self._open(member.archive).archive
            entry = archive.infolist()[member.position]
            with archive.open(entry) as stream:
                # One byte more than is stated takes zipfile to the end, and so to the checksum.
                return stream.read(min(most, entry.file_size + 1))

    def _open(self, source: Location) -> _Opened:
        depth = nesting(source)
        if len(self._chain) >= depth and self._chain[depth - 1].source is source:
            return self._chain[depth - 1]
        self.close(keep=depth - 1)
        raw: BytesIO | FileIO
        if isinstance(source, Member):
            raw = BytesIO(self.unpack(source, ""))
        elif isinstance(source, File):
            raw = BytesIO(source.data)
        else:
            raw = FileIO(source)
        with ExitStack() as closing:
            stream = closing.enter_context(_Wary(raw))
            size = stream.seek(0, 2)
            archive = closing.enter_context(ZipFile(stream))
            stream.listing = False
            self._chain.append(_Opened(source, archive, size, closing.pop_all()))
        return self._chain[-1]


def nesting(source: Location) -> int:
    """1 for a zip on disk, 2 for a zip in that one, and so on."""
    return 1 + nesting(source.archive) if isinstance(source, Member) else 1


def is_office_document(members: list[ZipInfo]) -> bool:
    """Whether the zip is a document of Office or OpenDocument."""
    return any(member.filename in _WORKBOOK_PARTS for member in members)


def refusals(members: list[ZipInfo]) -> dict[int, Problem]:
    """The members that will not be unpacked, by position.

    The members that grow more than real files do share one limit, past which the largest go. The
    others cost no more than the zip's size explains, so no sender can crowd them out.
    """
    refused, total = {}, 0
    for position, member in sorted(enumerate(members), key=lambda pair: pair[1].file_size):
        if problem := _refusal(member):
            refused[position] = problem
        elif member.file_size <= _USUAL_RATIO * member.compress_size:
            continue
        elif (total := total + member.file_size) > MAX_UNPACKED:
            packed = f"{MAX_UNPACKED // MIB:,} MiB of very tightly packed files"
            why = f"the zip holds over {packed}, and this is among its largest"
            refused[position] = Problem(Rule.LIMIT, why)
    return refused


def _refusal(member: ZipInfo) -> Problem | None:
    most = min(MAX_BYTES, most_unpacked(member.compress_size))
    unix_mode = member.external_attr >> 16
    if member.file_size > most:
        return too_large("", most).problem
    if member.flag_bits & _ENCRYPTED_FLAG:
        return Problem(Rule.UNREADABLE, "the file is encrypted", hint="zip it without a password")
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # zipfile bounds only these
        why = f"the file is packed by method {member.compress_type}, which is not read"
        return Problem(Rule.UNREADABLE, why, hint="zip it with the usual method, Deflate")
    if stat.S_IFMT(unix_mode & 0xFFFF) == stat.S_IFLNK:
        return Problem(Rule.UNREADABLE, "this is a symbolic link", hint="zip the file itself")
    return None


class Allowance:
    """What a zip in a zip may hold, with all that is nested in it. It follows its packed size."""

    def __init__(self, packed: int, outer: "Allowance | None") -> None:
        self.outer = outer
        self.most_bytes = min(MAX_UNPACKED, most_unpacked(packed))
        self.most_members = min(MAX_MEMBERS, _FREE_MEMBERS + packed // _LEAST_MEMBER)
        self.bytes = self.members = 0

    def spend(self, size: int, members: int) -> None:
        """Count members of that total size, here and in the zips around."""
        self.bytes += size
        self.members += members
        if self.bytes > self.most_bytes:
            raise OverdrawnError(self, f"{self.most_bytes // MIB:,} MiB")
        if self.members > self.most_members:
            raise OverdrawnError(self, f"{self.most_members:,} members")
        if self.outer:
            self.outer.spend(size, members)


class OverdrawnError(Exception):
    """The zip with this `allowance` holds more than it may."""

    def __init__(self, allowance: Allowance, limit: str) -> None:
        super().__init__(f"the zip holds over {limit}, the limit for an inner zip of its size")
        self.allowance = allowance


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    try:
        yield
    except _CrowdedError:
        why = f"the zip lists over {MAX_MEMBERS:,} members, or {_MAX_DIRECTORY // MIB} MiB of names"
        raise MalformedError(Problem(Rule.LIMIT, why, name)) from None
    except MalformedError as error:  # of the zip around this one
        raise MalformedError(Problem(error.problem.rule, error.problem.message, name)) from None
    except (*_DAMAGE, OverflowError, IndexError) as error:
        raise unreadable(name, "the zip is damaged", error) from None
