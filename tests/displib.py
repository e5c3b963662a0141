"""Small DISPLIB problems of our own, and the specification's rules read as literally as can be."""

from itertools import combinations, pairwise

from certcheck.formats.displib.records import Delay, Event, Operation, Usage
from certcheck.kernel.displib import LARGEST, DisplibProblem


def random_problem(random):
    trains = [_random_train(random) for _ in range(random.randint(1, 3))]
    objective = []
    for _ in range(random.randint(0, 4)):
        train = random.randrange(len(trains))
        numbers = (random.randint(0, most) for most in (6, 3, 3))
        objective.append(Delay("op_delay", train, random.randrange(len(trains[train])), *numbers))
    return DisplibProblem(trains, objective)


def _random_train(random):
    last, operations = random.randint(0, 4), []
    for k in range(last + 1):
        successors = {k + 1, random.randint(k + 1, last)} if k < last else ()
        used = random.choice((0, 1, 1, 2)) if k < last or random.random() < 0.2 else 0
        usages = [Usage(random.choice("abc"), random.choice((0, 0, 0, 1, 3))) for _ in range(used)]
        window = random.choice((0, 0, 0, 2)), random.choice((LARGEST,) * 8 + (2, 6))
        operations.append(
            Operation(tuple(sorted(successors)), random.randint(0, 2), *window, tuple(usages))
        )
    return operations


def random_events(problem, random):
    """Each train keeps to its own rules, unless one of a few damages strikes."""
    events = []
    for train, operations in enumerate(problem.trains):
        k, time = 0, random.choice((0, 0, 1, 2, 5))
        while True:
            time = max(time, operations[k].start_lb) + random.choice((0, 0, 0, 1))
            events.append(Event(time, train, k))
            if not operations[k].successors:
                break
            time, k = time + operations[k].min_duration, random.choice(operations[k].successors)
    turn = random.sample(range(len(problem.trains)), len(problem.trains))
    events.sort(key=lambda event: (event.time, turn[event.train]))
    return damaged(problem, events, random) if random.random() < 0.4 else events


def damaged(problem, events, random):
    """A time shifted, two events swapped, one dropped or repeated, or a route changed."""
    events, k = list(events), random.randrange(len(events))
    time, train, operation = events[k].time, events[k].train, events[k].operation
    match random.randrange(6):
        case 0 | 1 as kind:
            shift = random.choice((-1, 1)) * random.choice((1, 1, 2, 10, 100))
            events[k] = Event(max(time + shift, 0), train, operation)
            if kind:
                events.sort(key=lambda event: event.time)
        case 2:
            events[k : k + 2] = events[k : k + 2][::-1]
        case 3:
            del events[k]
        case 4:
            events.insert(k, events[k])
        case 5:
            other = (operation + random.choice((-1, 1))) % len(problem.trains[train])
            events[k] = Event(time, train, other)
    return events


def naive_cost(problem, events):
    """The cost of a legal solution, or None for an illegal one. It compares every pair."""
    if any(first.time > second.time for first, second in pairwise(events)):
        return None
    stays = []
    for train, operations in enumerate(problem.trains):
        own = [k for k, event in enumerate(events) if event.train == train]
        route = [events[k].operation for k in own]
        if route[:1] != [0] or route[-1] != len(operations) - 1:
            return None
        for start, end in zip(own, [*own[1:], None], strict=True):
            operation, time = operations[events[start].operation], events[start].time
            if not operation.start_lb <= time <= operation.start_ub:
                return None
            if end is not None and events[end].operation not in operation.successors:
                return None
            if end is not None and events[end].time - time < operation.min_duration:
                return None
            stays += [(start, end, train, usage) for usage in operation.resources]
    stays.sort(key=lambda stay: stay[0])
    for (_, end, train, usage), (start, _, other, wanted) in combinations(stays, 2):
        if train != other and usage.resource == wanted.resource:
            if end is None or end > start:
                return None
            if events[end].time + usage.release_time > events[start].time:
                return None
    return sum(
        delay.increment + delay.coeff * (event.time - delay.threshold)
        for delay in problem.objective
        for event in events
        if (event.train, event.operation) == (delay.train, delay.operation)
        and event.time >= delay.threshold
    )
