"""The entry steps that annealing is at work on. Each worker has its own part of a long line."""

from collections.abc import Hashable
from itertools import pairwise

from certcheck.search.incomb import effort
from certcheck.search.incomb.plans import Plan


class PlanDraft:
    """What has been made of `plan`, on the way to a better one."""

    def __init__(self, plan: Plan, jobs: int) -> None:
        self.plan, self.entries = plan, plan.entries
        trains = len(plan.finishes)
        parts = max(1, min(jobs, trains // effort.TRAINS_PER_PART))
        ends = [n * trains // parts for n in range(parts + 1)]
        self._parts = [range(start, stop) for start, stop in pairwise(ends)]
        self._lent: dict[Hashable, range] = {}

    def lend(self, task: Hashable) -> range:
        """The positions of the trains that the task is to work on. The parts take turns."""
        part = next((p for p in self._parts if p not in self._lent.values()), self._parts[0])
        self._parts.remove(part)
        self._parts.append(part)
        self._lent[task] = part
        return part

    def take_back(self, task: Hashable, entries: dict[int, int]) -> None:
        """Adopt the steps in the task's part, unless it had an earlier draft."""
        part = self._lent.pop(task, range(0))
        self.entries = self.entries | {i: step for i, step in entries.items() if i in part}
