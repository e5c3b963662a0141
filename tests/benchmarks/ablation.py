"""What each strategy of the search is worth: the gap, or the time, when it is left out."""

import time
from collections import defaultdict
from contextlib import contextmanager
from itertools import product
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

import certcheck
from certcheck.kernel.metrics import Metric, Target
from certcheck.reductions.sides import scheduling_side
from certcheck.search.answers import Budget
from certcheck.search.incomb import minimise
from certcheck.search.policy import Policy, Strategy
from certcheck.workers.pool import Workers
from tests.benchmarks.sharpness import SOURCES
from tests.benchmarks.survey import WIDGETS
from tests.benchmarks.tables import heads, row
from tests.reductions.breakages import breakages


class Outcome(NamedTuple):
    gap: float
    seconds: float


def ablation(_, options):
    """One worker. On each line, each strategy that moved a bound is left out in turn."""
    heads("line", "gap", "seconds", "without a strategy")
    losses = defaultdict(list)
    with Workers(1) as worker:
        warm_up = certcheck.generate("dense", 300, 1)
        minimise(warm_up, Metric.MAX_STRETCH, Budget(time.monotonic() + 60, worker, quick=True))
        for size, family, metric in product(options.sizes, options.families, options.metrics):
            if line := _line(family, size, options.survey_seed):
                task = line, Metric(metric), worker, options.survey_seconds
                with _leaving_out() as movers:
                    full = _search(*task)
                cells = []
                for strategy in sorted(movers):
                    with _leaving_out(strategy):
                        gap, seconds = _search(*task)
                    losses[strategy].append(Outcome(gap / full.gap, seconds - full.seconds))
                    cells.append(f"{strategy} {gap:.2f} in {seconds:.1f} s")
                name = f"{family}-{size}, {metric}"
                row(name, f"{full.gap:.2f}", f"{full.seconds:.1f}", ", ".join(cells))
    _summary(losses)
    _reductions()


def _line(family, size, seed):
    if family != "widgets":
        return certcheck.generate(family, size, seed)
    return certcheck.paper_reduction(WIDGETS[size])[0] if size in WIDGETS else None


def _search(line, metric, worker, seconds):
    start = time.monotonic()
    bounds = minimise(line, metric, Budget(start + seconds, worker))
    gap = 1.0 if bounds.is_closed else float(bounds.upper / max(bounds.lower, 1))
    return Outcome(gap, time.monotonic() - start)


@contextmanager
def _leaving_out(*strategies):
    """Gives the set of the strategies that moved a bound meanwhile."""
    movers = set()

    class Without(Policy):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.do_without(strategies)

        def record(self, job, helped):
            movers.update([job.stage.strategy] if helped else [])
            super().record(job, helped)

    with patch("certcheck.search.portfolio.Policy", Without):
        yield movers


def _summary(losses):
    heads("without", "lines", "gap 2% wider", "mean", "worst", "a second slower")
    for strategy in Strategy:
        ratios = [loss.gap for loss in losses[strategy]]
        wider = sum(ratio > 1.02 for ratio in ratios)
        slower = sum(loss.seconds > 1 for loss in losses[strategy])
        mean, worst = geometric_mean(ratios or [1]), max(ratios, default=1)
        row(strategy, len(ratios), wider, f"{mean:.3f}", f"{worst:.2f}", slower)


def _reductions():
    """The scheduling sides of the changed reductions of `sharpness`."""
    sides = [build(source) for build in breakages(SOURCES).values() for source in SOURCES]
    answered, lost = defaultdict(int), defaultdict(int)

    def is_decided(side):
        line, value = side
        target = Target(Metric.MAX_STRETCH, value)
        return scheduling_side(line, target, time.monotonic() + 60).exists is not None

    for side in sides:
        with _leaving_out() as movers:
            decided = is_decided(side)
        for strategy in movers if decided else ():
            answered[strategy] += 1
            with _leaving_out(strategy):
                lost[strategy] += not is_decided(side)
    heads("strategy", f"helps on so many of {len(sides)} reductions", "undecided without it")
    for strategy in Strategy:
        row(strategy, answered[strategy], lost[strategy])
