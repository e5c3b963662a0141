"""The baseline for `solve`: the model that a competent user would write in OR-Tools CP-SAT.

An interval for each stay of a train at a station, no overlap at a station, and the rank of the
stretch among its candidates minimised on two workers. The best of three single least-slack
passes cuts the domains. Usage: python -m tests.benchmarks.cpsat FILE SECONDS
"""

import json
import sys
import time
from collections import defaultdict
from fractions import Fraction

from ortools.sat.python import cp_model

from certcheck.kernel.metrics import Metric
from certcheck.models.load import load_instance
from certcheck.search.incomb.dispatch import least_slack
from certcheck.search.objective import Objective


def main(path, seconds):
    until = time.monotonic() + seconds
    trains = load_instance(path).trains
    plans = (least_slack(trains, [target * t.length for t in trains]) for target in (2, 3, 4))
    stretch = Objective.of(Metric.MAX_STRETCH, [train.length for train in trains])
    upper = min(stretch.value(plan.finishes) for plan in plans)
    lengths = {train.length for train in trains}
    ranks = sorted({Fraction(f, n) for n in lengths for f in range(n, int(upper * n) + 1)})
    model = cp_model.CpModel()
    rank = model.new_int_var(0, len(ranks) - 1, "rank")
    due = {n: model.new_int_var(n, int(upper * n), "") for n in lengths}
    for n, deadline in due.items():
        model.add_element(rank, [int(value * n) for value in ranks], deadline)
    stays = defaultdict(list)
    for train in trains:
        slack = int(upper * train.length) - train.length
        times = [0] + [model.new_int_var(k, k + slack, "") for k in range(1, train.length + 1)]
        model.add(times[-1] <= due[train.length])
        times.append(times[-1] + 1)
        for k in range(train.external, train.length + 1):
            size = 1 if k == train.length else model.new_int_var(1, slack + 1, "")
            stay = model.new_interval_var(times[k], size, times[k + 1], "")
            stays[train.origin - train.external + k].append(stay)
    for intervals in stays.values():
        model.add_no_overlap(intervals)
    model.minimize(rank)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    solver.parameters.max_time_in_seconds = max(0.0, until - time.monotonic())
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        upper = ranks[solver.value(rank)]
    proved = "optimal" if status == cp_model.OPTIMAL else "bounded"
    lower = ranks[max(0, int(solver.best_objective_bound))]
    print(json.dumps({"status": proved, "lower": str(lower), "upper": str(upper)}))


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
