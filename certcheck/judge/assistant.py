"""What a worker needs to run a solver and still report in time."""

import time
from functools import cached_property

from certcheck.workers.pool import Workers

_TO_REPORT = 1.0  # seconds that a worker keeps back, for its own start and for its answer
_TO_REPORT_SHARE = 4  # but at most a quarter of its time


class Assistant:
    """Workers of a worker. It can end them at a deadline, and then say how far they came."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs

    @cached_property
    def runner(self) -> Workers:
        """Made in the worker, and kept between its tasks. They end when it does."""
        return Workers(self.jobs)

    @staticmethod
    def deadline(seconds: float) -> float:
        """The monotonic time at which to stop, in a task that is killed after `seconds`."""
        return time.monotonic() + seconds - min(seconds / _TO_REPORT_SHARE, _TO_REPORT)
