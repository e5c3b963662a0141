"""Hypothesis strategies for instances, and for legal and damaged schedules."""

from fractions import Fraction

from hypothesis import strategies as st

from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Train
from tests import simulator


@st.composite
def instances(draw, stations=8, most=12, through=False):
    last = draw(st.integers(1, stations))
    nodes = [(s, False) for s in range(last)] + [(s, True) for s in range(1, last + 1)]
    count = draw(st.integers(1, min(most, len(nodes))))
    trains = []
    for origin, external in draw(st.permutations(nodes))[:count]:
        end = last if through and not external else draw(st.integers(origin + 1 - external, last))
        trains.append(Train(f"{'ie'[external]}{origin}", origin, end, external))
    return Instance(last, tuple(trains))


def random_legal(instance, random):
    """Steps of a legal schedule in which trains also wait for no reason."""
    trains = instance.trains
    steps, time = [[] for _ in trains], 0
    while todo := [i for i, t in enumerate(trains) if len(steps[i]) < t.length]:
        time += 1
        place = {i: trains[i].origin - trains[i].external + len(steps[i]) for i in todo}
        taken = {place[i] for i in todo if steps[i] or not trains[i].external}
        for i in sorted(todo, key=lambda i: (-place[i], random.random())):
            if place[i] + 1 not in taken and random.random() < 0.7:
                if steps[i] or not trains[i].external:
                    taken.remove(place[i])
                taken.add(place[i] + 1)
                steps[i].append(time)
    return steps


def damage(steps, random):
    """Shift, drop or add some moves of one train. The result may happen to be legal."""
    i = random.randrange(len(steps))
    own, at = steps[i], random.randrange(len(steps[i]) + 1)
    shift = random.choice((-2, -1, 1, 2))
    changed = random.choice(
        (
            own[:at] + [step + shift for step in own[at:]],
            [step + shift for step in own[:at]] + own[at:],
            [step + shift for step in own],
            own[:at] + own[at + 1 :],
            [*own, random.randint(1, max(own, default=1) + 2)],
        )
    )
    return [*steps[:i], sorted({step for step in changed if step > 0}), *steps[i + 1 :]]


def as_schedule(steps):
    """Consecutive steps become one run."""
    schedule = []
    for own in steps:
        starts = [step for step in own if step - 1 not in own]
        schedule.append(tuple(zip(starts, (s for s in own if s + 1 not in own), strict=True)))
    return tuple(schedule)


@st.composite
def scheduled(draw, damaged=False, **sizes):
    instance, random = draw(instances(**sizes)), draw(st.randoms(use_true_random=True))
    steps = random_legal(instance, random)
    for _ in range(draw(st.integers(0, 3)) if damaged else 0):
        steps = damage(steps, random)
    schedule = as_schedule(steps)
    assert damaged or simulator.first_fault(instance, schedule) is None
    return instance, schedule


def altered(value, random):
    """The same nested value, with one number, name or flag changed, or one item dropped."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, Metric):
        return random.choice(list(Metric))
    if isinstance(value, int | Fraction):
        return random.choice((value + 1, value - 1, -value, 0, 2 * value))
    if isinstance(value, str):
        return random.choice("ie") + str(random.randrange(10))
    items = list(value)
    if items:
        n = random.randrange(len(items))
        plain = type(value) is tuple
        items[n : n + 1] = [altered(items[n], random)] * (
            random.choice((0, 1, 1, 2)) if plain else 1
        )
    return tuple(items) if type(value) is tuple else type(value)(*items)
