"""What each strategy of the search is worth: the gap, or the time, when it is left out."""

import time
from collections import defaultdict
from contextlib import contextmanager
from functools import partial
from itertools import product
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

import certcheck
from certcheck.kernel.metrics import Metric
from certcheck.search.answers import Budget
from certcheck.search.incomb import optimum, portfolio
from certcheck.search.incomb.optimum import minimise
from certcheck.search.incomb.policy import COMPILED, Policy, Strategy
from tests.benchmarks.survey import WIDGETS
from tests.benchmarks.tables import heads, row


class Outcome(NamedTuple):
    gap: float
    seconds: float
    movers: set[Strategy]


def ablation(_, options):
    """In one process. On each line, each strategy that moved a bound is left out in turn."""
    heads("line", "gap", "seconds", "without a strategy")
    losses = defaultdict(list)
    minimise(certcheck.generate("dense", 3_000, 1), Metric.MAX_STRETCH, Budget(quick=True))  # loads
    for size, family, metric in product(options.sizes, options.families, options.metrics):
        if line := _line(family, size, options.survey_seed):
            search = partial(_search, line, Metric(metric), options.survey_seconds)
            full, cells = search(), []
            for strategy in sorted(full.movers):
                # The first plan is for the time in which there is no compiled code.
                others = COMPILED if strategy is Strategy.FIRST_PLAN else ()
                base, without = search(*others) if others else full, search(strategy, *others)
                losses[strategy].append((without.gap / base.gap, without.seconds - base.seconds))
                cells.append(f"{strategy} {without.gap:.2f} in {without.seconds:.1f} s")
            name = f"{family}-{size}, {metric}"
            row(name, f"{full.gap:.2f}", f"{full.seconds:.1f}", ", ".join(cells))
    _summary(losses)


def _line(family, size, seed):
    if family != "widgets":
        return certcheck.generate(family, size, seed)
    return certcheck.paper_reduction(WIDGETS[size])[0] if size in WIDGETS else None


def _search(line, metric, seconds, *left_out):
    start = time.monotonic()
    with leaving_out(*left_out) as movers:
        bounds = minimise(line, metric, Budget(start + seconds))
    gap = 1.0 if bounds.is_closed else float(bounds.upper / max(bounds.lower, 1))
    return Outcome(gap, time.monotonic() - start, movers)


@contextmanager
def leaving_out(*strategies):
    """Gives the set of the strategies that moved a bound meanwhile."""
    movers = set()

    class Without(Policy):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.do_without(strategies)

        def record(self, job, helped):
            movers.update([job.stage.strategy] if helped else [])
            super().record(job, helped)

    def first_attempts(state, budget):
        if Strategy.ATTEMPTS not in strategies:
            movers.add(Strategy.ATTEMPTS)
            make_attempts(state, budget)

    make_attempts = optimum._make_attempts
    with (
        patch.object(portfolio, "Policy", Without),
        patch.object(optimum, "_make_attempts", first_attempts),
    ):
        yield movers


def _summary(losses):
    heads("without", "lines", "gap 2% wider", "mean", "worst", "a second slower")
    for strategy in Strategy:
        ratios = [ratio for ratio, _ in losses[strategy]]
        wider = sum(ratio > 1.02 for ratio in ratios)
        slower = sum(seconds > 1 for _, seconds in losses[strategy])
        mean, worst = geometric_mean(ratios or [1]), max(ratios, default=1)
        row(strategy, len(ratios), wider, f"{mean:.3f}", f"{worst:.2f}", slower)
