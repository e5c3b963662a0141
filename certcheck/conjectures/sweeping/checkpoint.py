"""The state of a full sweep on disk, so that an interrupted one resumes where it stopped."""

import hashlib
import json
import sys
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

import msgspec

from certcheck.conjectures.sweeping.state import StatementCode, StatementOutline, SweepState
from certcheck.files.inputs import PathLike
from certcheck.files.outputs import write_folder
from certcheck.workers.identity import code_digest

_Saved = tuple[dict[str, str | None], SweepState]  # with the digest of each module that has run


class Checkpoint:
    """One file for each statement. Work is never carried over a change to the code that did it.

    So the file's name hashes the statement's files, all of certcheck and the versions of all that
    is installed, and the file lists each other module of the user's that has run. A damaged file is
    ignored, and its work done again.
    """

    def __init__(
        self, folder: PathLike | None, subject: StatementCode, outline: StatementOutline
    ) -> None:
        from platformdirs import user_cache_path

        stored = [_digest_of(file) for file in outline.files]
        whole = repr((_installed(), subject.code.digest, subject.instance, outline, stored))
        name = _digest(whole.encode(errors="backslashreplace"))
        self.path = Path(folder or user_cache_path("certcheck", False), f".sweep-{name[:24]}.json")
        self._modules: dict[str, str | None] = {}

    def depend_on(self, modules: Iterable[str]) -> None:
        """Note the files of modules that have taken part in the work."""
        self._modules |= {file: _digest_of(file) for file in modules if file not in self._modules}

    def load(self) -> SweepState | None:
        """The saved state, if there is a whole one, and its modules are as they were."""
        with suppress(OSError, ValueError, msgspec.MsgspecError):
            digest, _, data = self.path.read_bytes().partition(b"\n")
            if digest.decode() == _digest(data):
                saved: _Saved = msgspec.convert(
                    json.loads(data), _Saved, dec_hook=lambda _, text: Fraction(text)
                )
                modules, state = saved
                if all(_digest_of(file) == before for file, before in modules.items()):
                    self._modules = modules
                    return state
        return None

    def save(self, state: SweepState) -> None:
        """Replace the saved state, atomically."""
        text = json.dumps(msgspec.to_builtins((self._modules, state), enc_hook=str))
        write_folder(self.path.parent, {self.path.name: f"{_digest(text.encode())}\n{text}"})

    def discard(self) -> None:
        """Forget a sweep that has ended."""
        with suppress(OSError):
            self.path.unlink()


@cache
def _installed() -> str:
    versions = sorted({f"{each.name} {each.version}" for each in distributions()})
    return repr((sys.version, versions, code_digest()))


def _digest_of(file: PathLike) -> str | None:
    try:
        return _digest(Path(file).read_bytes())
    except OSError:  # a folder, or a file that only a cluster's worker has
        return None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
