"""The search for one optimum within an effort, from above."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from certcheck.conjectures.oracles.effort import GUESS
from certcheck.conjectures.oracles.planner import Planner, late
from certcheck.kernel.model import Instance
from certcheck.outcomes import FaultError
from certcheck.search.dispatch import Plan
from certcheck.search.windows import Stuck

_NARROW = 2  # a range of values so narrow that going down it step by step is as quick


@dataclass
class Descent:
    """The search for one optimum. `worth` values a plan, and `below` gives deadlines that beat a
    value. No plan is below `least`. The optimum is taken to be `value`, which is `sure` or a guess.
    """

    line: Instance
    least: Fraction
    worth: Callable[[Plan], Fraction]
    below: Callable[[Fraction], list[int]]
    plan: Plan = field(init=False)
    value: Fraction = field(init=False)
    sure: bool = False

    def run(self, planner: Planner) -> None:
        """Bisect with the heuristic. Then ask for a plan below the best, until there is none."""
        trains, low = self.line.trains, self.least
        self.take(planner.heuristic(trains, self.below(2 * low + 1), 1))
        while self.value > low + _NARROW:
            middle = (low + self.value) / 2
            plan = planner.heuristic(trains, due := self.below(middle), GUESS.passes)
            if late(plan, due):
                low = middle
            self.take(min(self.plan, plan, key=self.worth))
        while self.value > self.least:
            found = planner.plan(self.line, self.below(self.value))
            if isinstance(found, Stuck):
                return
            if found is None:
                break
            if self.worth(found) >= self.value:
                raise FaultError(f"a schedule that was to beat {self.value} does not")
            self.take(found)
        self.sure = True

    def take(self, plan: Plan) -> None:
        """Make this the best plan."""
        self.plan, self.value = plan, self.worth(plan)

    def lower_values(self) -> Iterator[Fraction]:
        """The other values that the optimum may have, going down."""
        value = self.value
        while value > self.least:
            value = max(self.least, self.worth(Plan({}, self.below(value))))
            yield value
