"""The output folder. Results are replaced as a whole, only if they are still as a contest wrote
them, and never by less.

A record in the folder has the digest of each file. New results are made in a folder of drafts, and
moved into place only when all are there.
"""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from certcheck.files.outputs import check_folder, unwritable
from certcheck.outcomes import MalformedError

INDEX, FEEDBACK = "index.html", "feedback"
_RECORD, _DRAFTS, _LOCK = ".certcheck.json", ".certcheck-drafts", ".certcheck-lock"
_SIGNATURE = b'<meta name="generator" content="certcheck contest'
_SIGNED_WITHIN = 1024  # bytes at the start of a page
_HINT = "move it away, or give -o another folder"


class Coverage(NamedTuple):
    """How much results hold. Of two, the greater holds more."""

    complete: bool
    judged: int  # files


class _Manifest(NamedTuple):
    digests: dict[str, str]
    coverage: Coverage
    secret: str


def check_apart(output: str, submissions: str) -> None:
    """A folder among the submissions is passed over, so it must not be a team's."""
    folder = Path(output)
    if not Path(os.path.realpath(folder / FEEDBACK)).is_relative_to(os.path.realpath(submissions)):
        return
    ours = _is_signed(folder / INDEX) or (folder / _DRAFTS).is_dir() or (folder / _RECORD).is_file()
    if os.path.isdir(output) and os.listdir(output) and not ours:
        why = "the results would be mixed with the submissions"
        raise unwritable(output, why, "give -o another folder")


@contextmanager
def opened(output: str, names: list[str]) -> Iterator["OutputFolder"]:
    """The folder, for one contest alone. One that cannot take these files is refused at once."""
    check_folder(output, names)
    os.makedirs(output, exist_ok=True)
    with _locked(output):
        yield OutputFolder(Path(output), names)


class OutputFolder:
    """A folder that is to receive the files `names`. Its `secret` is the same in every run."""

    def __init__(self, folder: Path, names: list[str]) -> None:
        self._folder, self._names = folder, names
        self._unrecorded: list[str] = []
        self._earlier = self._read_record() or self._without_record()
        self.secret = self._earlier.secret
        self._check()

    def publish(self, files: Iterable[tuple[str, bytes]], coverage: Coverage) -> list[str]:
        """Replace the results by these files, and return any notes to the judge."""
        if not coverage.complete and coverage < self._earlier.coverage:
            why = "the earlier results are more complete; for these, give -o another folder"
            return [f"{self._folder}: left as it was, since {why}"]
        drafts = self._folder / _DRAFTS
        try:
            shutil.rmtree(drafts, ignore_errors=True)  # of a run that was killed
            for folder in (drafts, self._folder):
                (folder / FEEDBACK).mkdir(parents=True, exist_ok=True)
            digests = {name: _write(drafts / name, content) for name, content in files}
            record = _Manifest(digests, coverage, self.secret)
            _write(drafts / _RECORD, json.dumps(record._asdict(), indent=1).encode())
            self._check()
            notes = self._set_aside()
            self._replace(record)
        except OSError as error:
            raise unwritable(str(self._folder), error.strerror or str(error)) from None
        finally:
            shutil.rmtree(drafts, ignore_errors=True)
        return notes

    def _replace(self, record: _Manifest) -> None:
        """Meanwhile the record lists both runs' files, so that the next run can mend a crash."""
        folder, drafts = self._folder, self._folder / _DRAFTS
        gone = [name for name in self._earlier.digests if name not in record.digests]
        both = {f"{name} (earlier)": one for name, one in self._earlier.digests.items()}
        meanwhile = _Manifest(both | record.digests, Coverage(False, 0), self.secret)
        _write(drafts / "meanwhile", json.dumps(meanwhile._asdict()).encode())
        for name in gone:
            if self._is_ours(folder / name):
                (folder / name).unlink()
        os.replace(drafts / "meanwhile", folder / _RECORD)
        try:
            self._move([*record.digests, _RECORD])
        except KeyboardInterrupt:  # the rest takes a moment, and half would be worse than either
            self._move([*record.digests, _RECORD])
            raise

    def _move(self, names: list[str]) -> None:
        for name in names:
            if (draft := self._folder / _DRAFTS / name).exists():
                os.replace(draft, self._folder / name)

    def _check(self) -> None:
        for name in self._names:
            path = self._folder / name
            if os.path.lexists(path) and name not in self._unrecorded and not self._is_ours(path):
                why = "that would destroy a file that is not as a contest wrote it"
                raise unwritable(str(path), why, _HINT)

    def _is_ours(self, path: Path) -> bool:
        """By its content alone, since a file system may spell its name in another way."""
        if not path.is_file():
            return False
        return hashlib.sha256(path.read_bytes()).hexdigest() in self._earlier.digests.values()

    def _read_record(self) -> _Manifest | None:
        try:
            said = json.loads((self._folder / _RECORD).read_bytes())
            complete, judged = said["coverage"]
            digests = {
                name: digest
                for name, digest in said["digests"].items()
                if Path(name).parent in (Path(), Path(FEEDBACK))
            }
            return _Manifest(digests, Coverage(bool(complete), int(judged)), str(said["secret"]))
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def _without_record(self) -> _Manifest:
        """Results without a record may have been edited, for all we know. So they are kept."""
        folder, complete = self._folder, False
        if _is_signed(folder / INDEX):
            complete = b'class="partial"' not in (folder / INDEX).read_bytes()
            pages = [page for page in (folder / FEEDBACK).glob("*.html") if _is_signed(page)]
            self._unrecorded = [f"{FEEDBACK}/{page.name}" for page in pages]
            beside = (name for name in self._names if "/" not in name)
            self._unrecorded += (name for name in beside if (folder / name).is_file())
        return _Manifest({}, Coverage(complete, 0), os.urandom(16).hex())

    def _set_aside(self) -> list[str]:
        if not self._unrecorded:
            return []
        aside = next(p for n in count(1) if not (p := self._folder / f"earlier-{n}").exists())
        (aside / FEEDBACK).mkdir(parents=True)
        for name in self._unrecorded:
            os.replace(self._folder / name, aside / name)
        self._unrecorded = []
        return [f"{aside}: holds the earlier results, since no record says if they were edited"]


def _write(path: Path, content: bytes) -> str:
    """Returns the digest."""
    with path.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())
    return hashlib.sha256(content).hexdigest()


def _is_signed(page: Path) -> bool:
    with suppress(OSError), page.open("rb") as stream:
        return _SIGNATURE in stream.read(_SIGNED_WITHIN)
    return False


@contextmanager
def _locked(folder: str) -> Iterator[None]:
    """The system ends the lock with the process, however that ends."""
    with ExitStack() as stack:
        try:
            if sys.platform == "win32":
                flags = os.O_CREAT | os.O_EXCL | os.O_TEMPORARY
                stack.callback(os.close, os.open(os.path.join(folder, _LOCK), flags))
            else:
                import fcntl

                stack.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, FileExistsError):
            raise _in_use(folder) from None
        except (OSError, ImportError):  # some network drives have no locks
            pass
        yield


def _in_use(folder: str) -> MalformedError:
    why = "another contest is writing to this folder"
    return unwritable(folder, why, "wait for it to end, or give -o another folder")
