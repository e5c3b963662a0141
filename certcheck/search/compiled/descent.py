"""Better schedules by annealing: meet the deadlines just below the best value, again and again."""

from random import Random

import numpy as np

from certcheck.kernel.metrics import Target
from certcheck.search import effort
from certcheck.search.compiled.annealing import anneal
from certcheck.search.compiled.track import Fleet
from certcheck.search.opening import usual_last_step
from certcheck.search.rounds import Brief, Descended


def descend(fleet: Fleet, brief: Brief, draft: dict[int, int], part: range) -> Descended:
    """One round, from the entry steps of `draft`. The late trains in `part` come first."""
    steps, upper, plan = fleet.steps(draft), brief.upper, None
    random, work = Random(brief.seed), effort.ROUND_WORK
    hurries = random.random() < effort.HURRIED_SHARE
    while work > 0 and upper > brief.enough:
        slack = fleet.slacks(Target(fleet.metric, upper, strict=True))
        last_allowed = int(slack[fleet.external].max()) + 1
        last_wanted = int(steps.max() * effort.HORIZON_GROWTH) + effort.HORIZON_MARGIN
        track = fleet.track(min(last_allowed, last_wanted))
        if hurries or track.cells > effort.MOST_CELLS:  # a few long trains may enter very late
            usual = effort.HURRIED_HORIZON * usual_last_step(steps[fleet.external].tolist())
            track = fleet.track(min(track.horizon, usual + effort.HORIZON_MARGIN))
        if track.cells > effort.MOST_CELLS:
            return Descended(plan, None)
        horizon = track.horizon
        steps = np.minimum(steps, np.minimum(slack + 1, horizon))
        # The horizon cuts delays off, and so a train that has not entered by then must be late.
        slack = np.where(fleet.external, np.minimum(slack, horizon - 1), slack)
        ended = anneal(track, slack, steps, part, work, random.getrandbits(32), effort.COOLING)
        steps, work = ended.entry, work - ended.work - effort.PASS_WORK
        if (ended.delay > slack).any() or ended.stops > brief.most_stops:
            break
        upper, plan = fleet.value(ended.delay), fleet.plan(steps, ended.delay, ended.stops)
    return Descended(plan, fleet.entries(steps))
