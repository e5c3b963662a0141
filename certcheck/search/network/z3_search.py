"""Whether a network's trains can meet their deadlines, in Z3's difference logic."""

from collections.abc import Sequence
from itertools import permutations

from certcheck.kernel.network import Network, Timings
from certcheck.search.answers import Answer, Budget, Feasible, Infeasible, Unknown
from certcheck.search.network.delays import Delays
from certcheck.search.network.splits import Steps
from certcheck.search.precedences import Edge, Precedences, earliest

_BELLMAN_FORD = 1


def ask(
    network: Network, deadlines: Sequence[int] | None, budget: Budget
) -> Answer[Timings, Steps]:
    """Run the trains as early as Z3's orders allow, and have it order the uses that overlap."""
    delays = Delays(network)
    solver = Precedences(delays.count, "Int", **{"arith.solver": _BELLMAN_FORD})
    routes, slacks = list(delays.along_routes()), delays.slacks(deadlines) if deadlines else {}
    for edge in [*routes, *(Edge(last, 0, -slack) for last, slack in slacks.items())]:
        solver.require(solver.holds(edge))
    choices: list[dict[str, Edge]] = []
    times = [0] * delays.count
    while crowds := delays.crowds(times):
        for crowd in crowds:
            orders = (delays.order(*pair) for pair in permutations(crowd, 2))
            choices.append({solver.condition(edge): edge for edge in orders})
            solver.require(*choices[-1])
        if (true := solver.choose(budget)) is None:
            return Infeasible(None, "z3")
        if isinstance(true, Unknown):
            return true
        chosen = [next(choice[flag] for flag in choice if flag in true) for choice in choices]
        times = earliest([0] * delays.count, routes + chosen)
    return Feasible(delays.timings(times))
