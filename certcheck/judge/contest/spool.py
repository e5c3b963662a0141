"""Feedback waits on disk until the scores are known, so that memory does not grow with it."""

import os
import pickle
from typing import IO

from certcheck.results.contest import Feedback


class Spool:
    """The latest feedback on each submission, by its number, in a temporary file."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._offsets: dict[int, int] = {}

    def __contains__(self, number: int) -> bool:
        return number in self._offsets

    def __setitem__(self, number: int, judged: list[Feedback]) -> None:
        offset = self._file.seek(0, os.SEEK_END)
        pickle.dump(judged, self._file)
        self._offsets[number] = offset  # last, so that an interruption leaves no half of a record

    def __getitem__(self, number: int) -> list[Feedback]:
        self._file.seek(self._offsets[number])
        judged: list[Feedback] = pickle.load(self._file)
        return judged
