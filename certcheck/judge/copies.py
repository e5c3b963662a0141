"""Near the timeout, chance decides. So a copy of a slow file gets the first one's outcome."""

import os
from collections import deque
from collections.abc import Hashable
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.judge.claims import Examined
from certcheck.judge.examine import Received
from certcheck.judge.failures import renamed

_SLOW_SHARE = 10  # a file that takes a tenth of its time might have run out on another try


class Outcome(NamedTuple):
    """What became of each table in a file, and the time that they took."""

    examined: list[Examined]
    seconds: float


class Copies:
    """Sees each file leave for a worker, and the outcomes come back in the same order."""

    def __init__(self, timeout: float, by_path: bool) -> None:
        self._slow, self._by_path = timeout / _SLOW_SHARE, by_path
        self._under_way: deque[Hashable] = deque()
        self._first: dict[Hashable, Outcome] = {}

    def noted(self, job: Received) -> Received:
        """The file that is sent next. Its suffix or its path can bear on its verdict."""
        from hashlib import sha256  # slow to import, and a lone file has no copy

        content = None
        if isinstance(job.file, File):
            _, suffix = os.path.splitext(job.file.name.lower().removesuffix(".gz"))
            content = sha256(job.file.data).digest(), job[1:] if self._by_path else suffix
        self._under_way.append(content)
        return job

    def agreed(self, outcome: Outcome, name: str) -> Outcome:
        """The outcome that counts, for the file that comes back next."""
        content = self._under_way.popleft() if self._under_way else None
        if content is None:
            return outcome
        if first := self._first.get(content):
            copies = [each._replace(result=renamed(each.result, name)) for each in first.examined]
            return Outcome(copies, first.seconds)
        if outcome.seconds > self._slow and len(outcome.examined) == 1:
            self._first[content] = outcome
        return outcome
