"""Budgets for hunting and minimising, as counts of work.

A budget in seconds would make the outcome depend on the machine and its load. So each kind of step
has a price, in proportion to the time that it takes, and a budget is a sum of prices.
"""

from dataclasses import dataclass
from typing import NamedTuple

SECOND = 2_000_000  # the work that one core does in about a second


class Prices(NamedTuple):
    """What each kind of step costs."""

    line: int = 60  # making an instance to try
    station: int = 4  # the same, for each station
    case: int = 700  # running a conclusion, whose own cost is not known
    train: int = 10  # the same, for each train
    schedule: int = 40  # for each train, to make a schedule that the conclusion has valued
    question: int = 3  # for each train, to set its deadline
    train_in_pass: int = 1  # for each train, in one pass of the heuristic
    steps_in_unit: int = 4  # and a unit more for this many steps of that pass
    chains: int = 6  # for each train, to plan chains
    counting: int = 2  # for each train, in the kernel's count
    all_counts: int = 150_000  # for a search of all regions for a count
    kernel: int = 15  # for each train, to expand and check a schedule
    place: int = 8  # for each train, station and time that is encoded
    conflict: int = 8  # for each conflict that the solver is allowed
    vain_conflict: int = 64  # and more for each if it gives up, having used them all


WORK = Prices()


class Effort(NamedTuple):
    """Passes of the heuristic for a question, conflicts for a window, and work for a case."""

    passes: int
    conflicts: int
    work: int


GUESS = Effort(passes=4, conflicts=0, work=0)  # the heuristic is often right, and far cheaper
SETTLE = Effort(passes=10, conflicts=1_500, work=SECOND // 16)  # enough for most lines
INSIST = Effort(passes=60, conflicts=60_000, work=2 * SECOND)  # for a likely counterexample


@dataclass
class Meter:
    """The work spent so far."""

    spent: int = 0
