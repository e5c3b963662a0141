"""Two counts that no collision allows to overflow: of a station's steps, and a time's stations."""

from z3 import And

from certcheck.logic.notation import each
from certcheck.logic.rules import apart, destination, i, on_line, place, start, t
from certcheck.logic.slots import slotted

from .motion import arrival, arrives, s

# The trains that arrive at station s in the steps low..high.
arriving, one_a_step = slotted(
    "arriving",
    [s],
    And(start(i) < s, s <= destination(i)),
    arrival(i, s),
    lambda j: [*each(arrives, [i, j], [s], [0]), apart(i, j, arrival(i, s))],
)
# The trains that are at the stations low..high at time t.
present, one_a_station = slotted(
    "present", [t], And(t >= 0, on_line(i, t)), place(i, t), lambda j: [apart(i, j, t)]
)
