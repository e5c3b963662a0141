"""An in-comb as the search takes it: trains upstream first, with what is to be minimised."""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from certcheck.kernel.model import Instance
from certcheck.search.incomb import effort
from certcheck.search.incomb.plans import upstream_first
from certcheck.search.objective import Objective


class SortedLine:
    """`instance` and `objective` are those that were given, with the trains in a new order."""

    def __init__(self, given: Instance, objective: Objective) -> None:
        self.instance = upstream_first(given)
        self.trains, self.objective = self.instance.trains, objective
        if self.instance is not given:
            position = {train: i for i, train in enumerate(given.trains)}
            self.objective = objective.only([position[train] for train in self.trains])

    @cached_property
    def pass_work(self) -> int:
        """About the work of one pass: the trains, times the steps in which some may wait."""
        externals = sum(train.external for train in self.trains)
        longest = max((train.length for train in self.trains), default=0)
        return len(self.trains) * max(effort.LEAST_STEPS, min(externals, longest))

    @cached_property
    def places(self) -> int:
        """About the size of the encoding of one step: each train at each of its stations."""
        return sum(train.length for train in self.trains)

    @property
    def is_small(self) -> bool:
        """Whether plain Python and SAT are done before compiled code would have loaded."""
        return self.pass_work <= effort.SMALL_PASS

    @cached_property
    def is_regular(self) -> bool:
        """Whether the external trains are of few lengths, in long rows, as in a reduction."""
        waiting = [train for train in self.trains if train.external]
        pairs = pairwise(waiting)
        rows = 1 + sum(a.length != b.length and a.destination != b.destination for a, b in pairs)
        lengths = len({train.length for train in waiting})
        return max(rows, lengths) * effort.REGULAR_SHARE <= len(waiting)

    @cached_property
    def suits_chains(self) -> bool:
        """Whether it is regular, or internal trains stay so long that external ones share holes."""
        if self.is_regular:
            return True
        waiting = sorted(train.length for train in self.trains if train.external)
        passing = sorted(train.length for train in self.trains if not train.external)
        if not waiting or not passing:
            return False
        return passing[len(passing) // 2] >= effort.PASSING_FACTOR * waiting[len(waiting) // 2]

    @cached_property
    def typical_value(self) -> Fraction:
        """The cost of a train of median length that waits for as long as it moves."""
        trains, objective = self.trains, self.objective
        i = sorted(range(len(trains)), key=lambda i: trains[i].length)[len(trains) // 2]
        length = trains[i].length
        return max(objective.cost(i, 2 * length), Fraction(length, objective.scales[i]))
