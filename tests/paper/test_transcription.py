"""The paper's code against plain transcriptions. No solver runs, so this judges mutants first."""

from fractions import Fraction
from functools import cache
from random import Random

import pytest

from certcheck.kernel.model import Instance, Train
from certcheck.paper.classes import class_bounds, stretch_bound, through_trains
from certcheck.paper.schedules import algorithm2, single_class
from certcheck.paper.testbeds import clearing, crowd, extended
from certcheck.paper.traffic import MovingChain, StrandedError, Traffic
from tests.paper import transcription as paper
from tests.simulator import steps_of


def random_line(seed):
    random = Random(seed)
    last, trains = random.choice([2, 5, 9, 14, 24, 40]), []
    for external in (False, True):
        density = random.choice([0.2, 0.5, 0.8, 0.9, 1])
        shortest = random.choice([1, 1, 1, 2, 4])
        longest = shortest + random.choice([0, 0, 2, 8])
        for s in range(last):
            if random.random() < density:
                end = min(last, s + random.randint(shortest, longest))
                trains.append(Train(f"t{len(trains)}", s + external, end, external))
    random.shuffle(trains)
    return Instance(last, trains)


def with_class_2(line):
    last = line.last_station
    return Instance(last, [*line.trains, Train("two", last - 1, last, True)])


def scattered(seed):
    """Class 2 trains at uneven gaps, so that chains overtake and hold up one another."""
    random, station, trains = Random(seed), 0, []
    for n in range(36):
        station += random.choice([1, 1, 1, 2, 6])
        trains.append(Train(f"e{n}", station, station + 2, True))
    return Instance(station + 2, trains)


THROUGH_ONE_HOLE = Train("a", 1, 4), Train("b", 3, 4)
LINES = [
    *map(random_line, range(90)),
    *(crowd((count, length, gap)) for count in (16, 17, 35) for length, gap in ((1, 0), (2, 7))),
    *(clearing((count, 1, reach)) for count in (16, 17, 64, 65) for reach in (1, 2, 4)),
    clearing((35, 2, 3)),
    *(with_class_2(clearing((count, 1, 8))) for count in (30, 50, 70)),  # after a long round 1
    Instance(4, [*(Train(f"e{s}", s, s, True) for s in (1, 2, 3)), *THROUGH_ONE_HOLE]),
    Instance(1, [Train("e", 1, 1, True)]),
    Instance(0, []),
]
THROUGH = list(map(extended, LINES))


def classes_of(instance):
    return [i for i in range(1, 8) if paper.members(instance, i)]


def poorest(instance, i, w, j):
    return min(paper.segments(instance, i, w, j), key=lambda segment: segment[2], default=None)


@cache
def best_region(instance, i, printed):
    stations = [train.origin for train in paper.members(instance, i)]
    regions = [(a, b) for a in stations for b in stations if a <= b]
    return max(paper.lemma1(instance, i, *region, printed) for region in regions)


def steps(schedule):
    assert all(first <= last for runs in schedule for first, last in runs)
    return [list(steps_of(runs)) for runs in schedule]


def test_algorithm1_and_lemma3():
    for instance in LINES:
        rows = class_bounds(instance)
        assert [c.number for c in rows] == classes_of(instance)
        for c in rows:
            assert c.trains == len(paper.members(instance, c.number))
            assert (c.J, c.w, c.h, c.lemma3) == paper.algorithm1(instance, c.number)
            assert c.segment == poorest(instance, c.number, c.w, c.J)
            assert (c.lemma1 is None) == (instance != extended(instance))


def test_lemma1_and_theorem1():
    for instance in (line for line in THROUGH if line.last_station < 40):
        for c in class_bounds(instance):
            i, d = c.number, 2 ** (c.number - 1)
            for bound, region, printed in (
                (c.lemma1, c.region, False),
                (c.lemma1_printed, c.region_printed, True),
            ):
                assert bound == best_region(instance, i, printed)
                assert bound == paper.lemma1(instance, i, *region, printed)
                assert set(region) <= {train.origin for train in paper.members(instance, i)}
            assert c.grain == paper.grain(instance, i, 0)
            assert c.theorem1 == max(d, paper.root(Fraction(c.grain * d, 16)))


def test_the_train_that_breaks_the_hypothesis_is_named():
    line = Instance(4, [Train("e", 1, 1, True), Train("a", 0, 4), Train("b c", 1, 3)])
    assert through_trains(line) == 'internal train "b c" ends at station 3, not at the last, 4'


def test_a_bound_on_a_class_is_divided_by_its_longest_external_path():
    external = [Train("a", 1, 4, True), Train("b", 2, 6, True), Train("c", 3, 3, True)]
    line = Instance(9, [*external, Train("i", 0, 7)])
    assert stretch_bound(line, {1: 1, 3: 7}) == Fraction(7, 5)
    assert stretch_bound(line, {1: 2, 3: 7}) == 2
    assert stretch_bound(line, {}) == 1


def test_algorithm2():
    for instance in LINES:
        schedule, finishes, rounds = algorithm2(instance)
        assert (steps(schedule), finishes, rounds) == paper.algorithm2(instance)


def test_appendix_a():
    for instance in THROUGH:
        for i in classes_of(instance):
            for w in (1, 3, 7, 12):
                segment = poorest(instance, i, w, 0)
                least, most = min(w, 2**i), segment[2] if segment else w + 1
                for h in {least, most} if most >= least else ():
                    line = paper.Line(instance)
                    line.appendix_a(i, w, h)
                    wanted = line.finished()
                    clear = max(max(own, default=0) for own in wanted)
                    for train, own in zip(instance.trains, wanted, strict=True):
                        own += [] if own else range(clear + 1, clear + train.length + 1)
                    assert steps(single_class(instance, i, w, h)) == wanted


@pytest.mark.parametrize("h", [4, 5, 7])
def test_appendix_a_with_long_chains(h):
    for instance in map(scattered, range(12)):
        line = paper.Line(instance)
        line.appendix_a(2, 36, h)
        assert steps(single_class(instance, 2, 36, h)) == line.finished()


@pytest.mark.parametrize("seed", range(16))
def test_chains_in_any_order_of_priority(seed):
    """Holes upstream, and trains with disjoint paths on a full line."""
    random, external, station = Random(seed), [], 5
    for n in range(9):
        external.append(Train(f"e{n}", station, station + random.randrange(3), True))
        station += 3
    instance = Instance(60, [*external, *(Train(f"i{s}", s, 60) for s in range(4, station))])
    numbers = random.sample(range(9), 9)
    chains = [(3 - k, sorted(numbers[k::3]), k + 1) for k in range(3)]
    random.shuffle(chains)
    traffic, line = Traffic(instance), paper.Line(instance)
    traffic.run([[MovingChain(*chain) for chain in chains]], padded=3, resume=4)
    line.run(
        [[paper.Chain(s, [external[n] for n in ns], t) for s, ns, t in chains]], padded=3, resume=4
    )
    assert steps(traffic.schedule()) == line.finished()


def test_a_moving_train_has_priority_from_the_first_step_of_phase_2():
    a, b, c = Train("a", 5, 8, True), Train("b", 12, 12, True), Train("c", 20, 20, True)
    instance = Instance(20, [a, b, c])
    traffic, line = Traffic(instance), paper.Line(instance)
    traffic.run([[MovingChain(4, [0, 2], 1), MovingChain(0, [1], 4)]], padded=4, resume=4)
    line.run([[paper.Chain(4, [a, c], 1), paper.Chain(0, [b], 4)]], padded=4, resume=4)
    assert steps(traffic.schedule()) == line.finished()
    assert traffic.schedule()[0] == ((1, 4),)


def test_a_hole_that_has_passed_its_train_is_reported():
    traffic = Traffic(Instance(5, [Train("e", 2, 3, True)]))
    with pytest.raises(StrandedError, match=r"^the hole for e has passed its station$"):
        traffic.run([[MovingChain(2, [0], 1)]], padded=2, resume=2)
