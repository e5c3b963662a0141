"""Better schedules by annealing: meet the deadlines just below the best value, again and again."""

from random import Random

import numpy as np

from certcheck.search.incomb import effort
from certcheck.search.incomb.compiled.annealing import anneal
from certcheck.search.incomb.compiled.goals import Descended, Goal
from certcheck.search.incomb.compiled.track import LineArrays
from certcheck.search.incomb.plans import Plan


def descend(arrays: LineArrays, goal: Goal, draft: dict[int, int], part: range) -> Descended:
    """One round, from the entry steps of `draft`. The late trains in `part` come first."""
    steps, upper, plan = arrays.steps(draft), goal.upper, None
    random, work = Random(goal.seed), effort.ROUND_WORK
    hurries = random.random() < effort.HURRIED_SHARE
    while work > 0 and upper > goal.enough:
        slack = arrays.slacks(upper, strict=True)
        last_allowed = int(slack[arrays.external].max()) + 1
        last_wanted = int(steps.max() * effort.HORIZON_GROWTH) + effort.HORIZON_MARGIN
        track = arrays.track(min(last_allowed, last_wanted))
        if hurries or track.cells > effort.MOST_CELLS:  # a few long trains may enter very late
            usual = effort.HURRIED_HORIZON * Plan(arrays.entries(steps), []).usual_last_step
            track = arrays.track(min(track.horizon, usual + effort.HORIZON_MARGIN))
        if track.cells > effort.MOST_CELLS:
            return Descended(plan, None)
        horizon = track.horizon
        steps = np.minimum(steps, np.minimum(slack + 1, horizon))
        # The horizon cuts delays off, and so a train that has not entered by then must be late.
        slack = np.where(arrays.external, np.minimum(slack, horizon - 1), slack)
        ended = anneal(track, slack, steps, part, work, random.getrandbits(32), effort.COOLING)
        steps, work = ended.entry, work - ended.work - effort.PASS_WORK
        if (ended.delay > slack).any() or ended.stops > goal.most_stops:
            break
        upper, plan = arrays.value(ended.delay), arrays.plan(steps, ended.delay, ended.stops)
    return Descended(plan, arrays.entries(steps))
