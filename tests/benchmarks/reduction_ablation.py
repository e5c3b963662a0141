"""What each strategy is worth on the scheduling sides of the changed reductions of `sharpness`."""

import time
from collections import Counter

from certcheck.kernel.metrics import Metric, Target
from certcheck.reductions.sides import scheduling_side
from certcheck.reductions.three_partition import solve
from certcheck.search.incomb.policy import Strategy
from tests.benchmarks.ablation import leaving_out
from tests.benchmarks.sharpness import SOURCES
from tests.benchmarks.tables import heads, row
from tests.reductions.breakages import breakages


def reduction_ablation(*_):
    answered, lost = Counter(), Counter()
    for construction in breakages(SOURCES).values():
        for source in SOURCES:
            with leaving_out() as movers:
                decided = _is_decided(construction, source)
            for strategy in movers if decided else ():
                answered[strategy] += 1
                with leaving_out(strategy):
                    lost[strategy] += not _is_decided(construction, source)
    heads("strategy", "instances that it helps to decide", "of them undecided without it")
    for strategy in Strategy:
        row(strategy, answered[strategy], lost[strategy])


def _is_decided(construction, source):
    line, value = construction(source)
    target, until = Target(Metric.MAX_STRETCH, value), time.monotonic() + 60
    return scheduling_side(line, target, until, bool(solve(source))).exists is not None
