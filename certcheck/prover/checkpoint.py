"""The state of a full sweep on disk, so that an interrupted one resumes where it stopped."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path

from certcheck.disk.inputs import PathLike
from certcheck.disk.outputs import write_folder
from certcheck.prover.tallies import Standing, Subject
from certcheck.results.proofs import Tally


class Checkpoint:
    """One file for each statement. Its name hashes the statement's file and all of certcheck, so
    that work is never carried over a change. A damaged file is ignored, and its work done again."""

    def __init__(self, folder: PathLike | None, subject: Subject, statement: str) -> None:
        digest = hashlib.sha256(repr((subject.file.data, subject.instance, statement)).encode())
        for source in sorted(Path(__file__).parents[1].rglob("*.py")):
            digest.update(source.read_bytes())
        cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        self.path = Path(
            folder or Path(cache, "certcheck"), f".sweep-{digest.hexdigest()[:24]}.json"
        )

    def load(self) -> Standing | None:
        """The saved state, if there is a whole one."""
        with suppress(OSError, ValueError):
            seal, _, text = self.path.read_text().partition("\n")
            if seal == _seal(text):
                state = json.loads(text)
                for tally in state["tallies"]:
                    tally["worst_ratio"] = tally["worst_ratio"] and Fraction(tally["worst_ratio"])
                return Standing(**{**state, "tallies": [Tally(**t) for t in state["tallies"]]})
        return None

    def save(self, standing: Standing) -> None:
        """Replace the saved state, atomically."""
        text = json.dumps(asdict(standing), default=str)
        write_folder(self.path.parent, {self.path.name: f"{_seal(text)}\n{text}"})

    def discard(self) -> None:
        """Forget a sweep that has ended."""
        with suppress(OSError):
            self.path.unlink()


def _seal(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
