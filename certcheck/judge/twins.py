"""Near the timeout, chance decides. So a copy of a slow file gets the first one's outcome."""

import os
from collections import deque
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.judge.examine import Outcome
from certcheck.judge.result import renamed
from certcheck.outcomes import Problem

_SLOW_SHARE = 10  # a file that takes a tenth of its time might have run out on another try


class _Content(NamedTuple):
    """All that a file's verdict depends on."""

    digest: bytes
    suffix: str  # which can decide the format


class Twins:
    """Sees each file leave for a worker, and the outcomes come back in the same order."""

    def __init__(self, timeout: float) -> None:
        self._slow = timeout / _SLOW_SHARE
        self._under_way: deque[_Content | None] = deque()
        self._first: dict[_Content, Outcome] = {}

    def noted(self, file: File | Problem) -> File | Problem:
        """The file that is sent next."""
        self._under_way.append(_content(file) if isinstance(file, File) else None)
        return file

    def agreed(self, outcome: Outcome) -> Outcome:
        """The outcome that counts, for the file that comes back next."""
        content = self._under_way.popleft() if self._under_way else None  # a lone file never left
        if content is None:
            return outcome
        if first := self._first.get(content):
            result = renamed(first.examined.result, outcome.examined.result.file)
            return Outcome(first.examined._replace(result=result), first.seconds)
        if outcome.seconds > self._slow:
            self._first[content] = outcome
        return outcome


def _content(file: File) -> _Content:
    from hashlib import sha256  # slow to import, and a lone file has no twin

    _, suffix = os.path.splitext(file.name.lower().removesuffix(".gz"))
    return _Content(sha256(file.data).digest(), suffix)
