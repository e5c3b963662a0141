"""Splitting a schedule into chains."""

from random import Random

import pytest
from hypothesis import given, settings

from certcheck import Instance, MalformedError, Train
from certcheck.paper import chains as splitting
from certcheck.paper.chains import Chain, ChainLink, split
from tests import simulator
from tests.strategies import scheduled


@settings(max_examples=400)
@given(scheduled())
def test_any_legal_schedule_splits_into_chains(case):
    instance, schedule = case
    trains, steps = instance.trains, [simulator.steps_of(runs) for runs in schedule]
    chains = split(instance, schedule)
    members = sorted(link.train for chain in chains for link in chain.links)
    assert members == [i for i, train in enumerate(trains) if train.external]
    assert len({chain.links[0].hole[0] for chain in chains}) == len(chains)
    for chain in chains:
        before = chain.internal
        if before is None:
            assert all(t.external or t.origin != chain.station for t in trains)
        for i, hole in chain.links:
            start = (
                (chain.station, 0)
                if before is None
                else (trains[before].destination, steps[before][-1])
            )
            assert (hole[0], hole[-1]) == (start, (trains[i].origin, steps[i][0]))
            for (s, t), (to, then) in zip(hole, hole[1:], strict=False):  # noqa: RUF007
                assert to - s == then - t > 0 or (to > s and then == t + 1)
                for passed in range(s + 1, to) if then == t + 1 else ():
                    at = [
                        [simulator.station(x, own, u) for u in (t, then)]
                        for x, own in zip(trains, steps, strict=True)
                    ]
                    assert [passed, passed] in at  # a hole jumps only over waiting trains
            before = i


def some_waits(random):
    steps = sorted(random.sample(range(1, 14), 2 * random.randint(0, 5)))
    pairs = zip(steps[::2], steps[1::2], strict=True)
    return [(first, after - 1) for first, after in pairs]


def steps_in(waits):
    return [step for first, last in waits for step in range(first, last + 1)]


def test_common_waits_are_the_steps_that_both_have():
    random = Random(0)
    for _ in range(300):
        ours, theirs = some_waits(random), some_waits(random)
        both = [step for step in steps_in(ours) if step in steps_in(theirs)]
        assert steps_in(splitting._common(ours, theirs)) == both


def queue(stations, last):
    """The trains at these stations wait for one step, in which a train enters at `last`."""
    trains = [*(Train(f"i{s}", s, s + 1) for s in stations), Train("e", last, last, True)]
    return Instance(last + 1, trains), (*[((2, 2),)] * len(stations), ((1, 1),))


@pytest.mark.parametrize("hole", range(0, 100, 3))
def test_a_hole_in_a_long_queue_is_not_passed(hole):
    instance, schedule = queue([s for s in range(100) if s != hole], 100)
    assert split(instance, schedule) == [Chain(None, hole, (ChainLink(99, ((hole, 0), (100, 1))),))]


def test_a_hole_that_never_jumps_has_no_corners():
    line = Instance(9, [Train("a", 5, 5, True), Train("b", 8, 8, True)])
    chain, _ = split(line, (((1, 1),), ((5, 5),)))
    assert chain.links == (ChainLink(1, ((3, 0), (8, 5))),)


def test_a_long_queue_is_passed_by_blocks_and_the_work_is_limited(monkeypatch):
    """Each of two queues costs 3 stations, 3 blocks of 32, and the jump."""
    instance, schedule = queue([*range(1, 100), *range(129, 228)], 228)
    instance = Instance(229, [*instance.trains, Train("first", 100, 100, True)])
    schedule += (((1, 1),),)
    monkeypatch.setattr(splitting, "MAX_WORK", 14)
    assert [chain.station for chain in split(instance, schedule)] == [0, 128]
    monkeypatch.setattr(splitting, "MAX_WORK", 13)
    with pytest.raises(MalformedError) as raised:
        split(instance, schedule)
    problem = raised.value.problem
    assert problem.rule == "limit"
    assert problem.message == "the schedule is too large to split into chains"
