"""What each strategy of the search is worth: the gap that is left without it."""

import time
from itertools import product

import certcheck
from certcheck.kernel.metrics import Metric
from certcheck.search.answers import Budget
from certcheck.search.incomb import objective_of
from certcheck.search.portfolio import Portfolio
from certcheck.search.state import SearchState
from certcheck.workers.pool import Workers
from tests.benchmarks.tables import heads, row

STATIONS, SECONDS = 300, 5
METRICS = Metric.MAX_STRETCH, Metric.MAX_DELAY


def ablation(_, options):
    """One worker. Only a strategy that moved a bound is left out."""
    heads("line", "gap", "seconds", "without a strategy, where the gap or the time grows")
    _search(certcheck.generate("dense", STATIONS, 1), Metric.MAX_STRETCH, (), 60)  # to compile
    families = [family for family in options.families if family != "widgets"]
    for family, metric in product(families, METRICS):
        line = certcheck.generate(family, STATIONS, options.seeds[0])
        gap, seconds, movers = _search(line, metric, ())
        losses = []
        for strategy in sorted(movers):
            other, slower, _ = _search(line, metric, [strategy])
            if other > gap * 1.01:
                losses.append(f"{strategy} {other:.2f}")
            elif gap == 1 and slower > 2 * seconds + 0.1:
                losses.append(f"{strategy} {slower:.1f} s")
        row(f"{family}, {metric}", f"{gap:.2f}", f"{seconds:.1f}", ", ".join(losses))


def _search(line, metric, left_out, seconds=SECONDS):
    state, movers = SearchState(line, objective_of(line, metric), aim=None), set()
    with Workers(1) as worker:
        start = time.monotonic()
        portfolio = Portfolio(state, Budget(start + seconds, worker))
        portfolio.policy.do_without(left_out)
        record = portfolio.policy.record

        def noting(job, helped):
            movers.update([job.stage.strategy] if helped else [])
            record(job, helped)

        portfolio.policy.record = noting
        portfolio.run(start + seconds)
        return float(state.upper / max(state.lower, 1)), time.monotonic() - start, movers
