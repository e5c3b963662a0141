"""Budgets for hunting and minimising, as counts of work.

A budget in seconds would make the outcome depend on the machine and its load. So each kind of step
has a price, in proportion to its time. Those of a search are in search/incomb/effort.py.
"""

from dataclasses import dataclass
from typing import NamedTuple

SECOND = 2_000_000  # the work that one core does in about a second


class CasePrices(NamedTuple):
    """What each kind of step costs."""

    line: int = 60  # making an instance to try
    station: int = 4  # the same, for each station
    case: int = 700  # running a conclusion, whose own cost is not known
    train: int = 10  # the same, for each train
    schedule: int = 40  # for each train, to make a schedule that the conclusion has valued
    network: int = 40_000  # the least that a question about a network may spend


WORK = CasePrices()


# The effort for all questions of one case. Once it is spent, heuristics alone answer them.
GUESS = 0  # the heuristics are often right, and far cheaper
SETTLE = SECOND // 16  # enough for most lines
INSIST = 2 * SECOND  # for a likely counterexample


@dataclass
class WorkMeter:
    """The work spent so far."""

    spent: int = 0
