"""The tests' oracle: the rules step by step, and exhaustive search. It shares no code with
certcheck, and is meant to be too plain to be wrong."""

import operator
from fractions import Fraction
from itertools import product

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


def path(train):
    return train.destination - train.origin + (1 if train.external else 0)


def steps_of(runs):
    return [step for first, last in runs for step in range(first, last + 1)]


def runs_of(steps):
    return tuple((step, step) for step in steps)


def station(train, steps, time):
    """Where the train is, or None if it is at its outer or gone."""
    made = sum(step <= time for step in steps)
    if (train.external and made == 0) or made > path(train):
        return None
    if made == path(train) and steps[made - 1] < time:
        return None
    return train.origin + made - (1 if train.external else 0)


def first_fault(instance, schedule):
    """The time of the earliest fault, or None for a legal schedule."""
    moves = [steps_of(runs) for runs in schedule]
    for time in range(max((steps[-1] for steps in moves if steps), default=0) + 1):
        places = []
        for train, steps in zip(instance.trains, moves, strict=True):
            if len(steps) < path(train) and time == max(steps, default=0):
                return time
            if len(steps) > path(train) and time == steps[path(train)]:
                return time
            places.append(station(train, steps, time))
        taken = [place for place in places if place is not None]
        if len(set(taken)) < len(taken):
            return time
    return None


def values(instance, schedule):
    ends = [(runs[-1][1], path(t)) for t, runs in zip(instance.trains, schedule, strict=True)]
    return {
        "max-stretch": max((Fraction(f, n) for f, n in ends), default=1),
        "makespan": max((f for f, _ in ends), default=0),
        "max-delay": max((f - n for f, n in ends), default=0),
    }


def eager(instance, entries):
    """The steps of each train in the short form, or the time of the first entry that is blocked."""
    trains = instance.trains
    at = {t.origin: i for i, t in enumerate(trains) if not t.external}
    steps, time = [[] for _ in trains], 0
    while at or time < max(entries.values(), default=0):
        time += 1
        after = {trains[i].origin: i for i, step in entries.items() if step == time}
        for i in after.values():
            steps[i].append(time)
        for place in sorted(at, reverse=True):
            if place + 1 not in after:
                after[place + 1] = at[place]
                steps[at[place]].append(time)
            elif place in after:
                return time
            else:
                after[place] = at[place]
        at = {place: i for place, i in after.items() if place != trains[i].destination}
    return steps


def feasible(instance, deadlines):
    """Whether any schedule at all meets the deadlines. A state is each train's count of moves."""
    trains = instance.trains
    goal = tuple(map(path, trains))
    states, time = {(0,) * len(trains)}, 0
    if any(n > due for n, due in zip(goal, deadlines, strict=True)):
        return False
    while states and goal not in states:
        time += 1
        following = set()
        for state in states:
            options = [
                [k] if k == n else [m for m in (k, k + 1) if time + n - m <= due]
                for k, n, due in zip(state, goal, deadlines, strict=True)
            ]
            for after in product(*options):
                places = [
                    t.origin + m - t.external
                    for t, k, m, n in zip(trains, state, after, goal, strict=True)
                    if k < n and (m or not t.external)
                ]
                if len(set(places)) == len(places):
                    following.add(after)
        states = following
    return bool(states)


def optimum(instance, metric):
    lengths = [path(train) for train in instance.trains]
    if not lengths:
        return values(instance, ())[metric]
    if metric == "max-stretch":
        top = 2 * sum(lengths)
        bounds = sorted({Fraction(f, n) for n in lengths for f in range(n, n * top + 1)})
        return next(x for x in bounds if feasible(instance, [int(x * n) for n in lengths]))
    delay = metric == "max-delay"
    return next(x for x in range(999) if feasible(instance, [x + n * delay for n in lengths]))
