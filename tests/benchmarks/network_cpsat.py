"""A network in CP-SAT, as a competent user would write it: an interval for each use of a place."""

from collections import defaultdict
from fractions import Fraction

from ortools.sat.python import cp_model

from certcheck.kernel.network_rules import examine


def optimise(network, metric, seconds, workers):
    """The value of the best schedule found, or None, and whether it is proved optimal."""
    model, held, finishes, moves = cp_model.CpModel(), defaultdict(list), [], []
    leasts = [sum(path.crossings) for path in network.paths]
    horizon = max(train.ready for train in network.trains) + sum(leasts) + len(leasts)
    for train, (places, crossings) in zip(network.trains, network.paths, strict=True):
        there, arrivals = train.ready, []
        for k, crossing in enumerate(crossings):
            departure = model.new_int_var(train.ready + sum(crossings[:k]), horizon, "")
            stay = model.new_int_var(1, horizon, "")
            held[places[2 * k]].append(model.new_interval_var(there, stay, departure + 1, ""))
            crossed = model.new_fixed_size_interval_var(departure, crossing, "")
            held[places[2 * k + 1]].append(crossed)
            there = departure + crossing
            arrivals.append(there)
        held[places[-1]].append(model.new_fixed_size_interval_var(there, 1, ""))
        finishes.append(there)
        moves.append(arrivals)
    for place, intervals in held.items():
        if network.capacities[place] == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), network.capacities[place])
    # At this scale, two different stretches never round up to the same whole number.
    scale = max(leasts) ** 2 if metric == "max-stretch" else 1
    worst = model.new_int_var(0, scale * (horizon + max(leasts)), "")
    for train, least, finish in zip(network.trains, leasts, finishes, strict=True):
        if metric == "max-stretch":
            model.add(worst * least >= scale * (finish - train.ready))
        else:
            model.add(worst >= finish - (train.ready + least if metric == "max-delay" else 0))
    model.minimize(worst)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False
    timings = tuple(tuple(map(solver.value, arrivals)) for arrivals in moves)
    return Fraction(examine(network, timings)[metric]), status == cp_model.OPTIMAL
