"""The state of a full sweep on disk, so that an interrupted one resumes where it stopped."""

import hashlib
import json
from contextlib import suppress
from dataclasses import asdict
from fractions import Fraction
from functools import cache
from pathlib import Path

from certcheck.conjectures.sweeping.standing import Outline, Standing, Subject, Theorem
from certcheck.files.inputs import PathLike, read
from certcheck.files.outputs import write_folder
from certcheck.results.proofs import Tally


class Checkpoint:
    """One file for each statement. Its name hashes the statement's files and all of certcheck, so
    that work is never carried over a change. A damaged file is ignored, and its work done again."""

    def __init__(self, folder: PathLike | None, subject: Subject, outline: Outline) -> None:
        from platformdirs import user_cache_path

        stored = [read(file) for file in outline.files]
        name = _seal(repr((_our_code(), subject.code.digest, subject.instance, outline, stored)))
        self.path = Path(folder or user_cache_path("certcheck", False), f".sweep-{name[:24]}.json")

    def load(self) -> Standing | None:
        """The saved state, if there is a whole one."""
        with suppress(OSError, ValueError):
            seal, _, text = self.path.read_text(encoding="utf-8").partition("\n")
            if seal == _seal(text):
                state = json.loads(text)
                for tally in state["tallies"]:
                    tally["worst_ratio"] = tally["worst_ratio"] and Fraction(tally["worst_ratio"])
                state["tallies"] = [Tally(**tally) for tally in state["tallies"]]
                whole, proved, assumes, scripts = state["theorem"]
                state["theorem"] = Theorem(whole, tuple(proved), tuple(assumes), tuple(scripts))
                return Standing(**state)
        return None

    def save(self, standing: Standing) -> None:
        """Replace the saved state, atomically."""
        text = json.dumps(asdict(standing), default=str)
        write_folder(self.path.parent, {self.path.name: f"{_seal(text)}\n{text}"})

    def discard(self) -> None:
        """Forget a sweep that has ended."""
        with suppress(OSError):
            self.path.unlink()


@cache
def _our_code() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()


def _seal(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
