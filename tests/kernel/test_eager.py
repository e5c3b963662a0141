import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck.kernel.eager import expand
from certcheck.kernel.model import IllFormedError, Instance, Train
from certcheck.kernel.rules import violations
from tests import simulator
from tests.strategies import as_schedule, instances
from tests.support import TWO


@pytest.mark.slow
@settings(max_examples=800)
@given(instances(stations=12, most=24), st.randoms(use_true_random=True), st.integers(1, 12))
def test_the_expansion_is_the_step_by_step_one(instance, random, span):
    entries = {i: random.randint(1, span) for i, t in enumerate(instance.trains) if t.external}
    expected, schedule = simulator.eager(instance, entries), expand(instance, entries)
    if isinstance(expected, int):
        assert violations(instance, schedule)[0][::2] == (expected, "collision")
    else:
        assert schedule == as_schedule(expected)


def test_a_queue_reaches_past_an_entry_that_held_nobody_up():
    trains = [
        Train("A", 1, 9),
        Train("B", 2, 9, True),
        Train("C", 3, 9, True),
        Train("D", 4, 9, True),
    ]
    instance, entries = Instance(9, trains), {1: 1, 2: 1, 3: 2}
    assert expand(instance, entries) == as_schedule(simulator.eager(instance, entries))


def test_a_train_that_never_enters_has_no_runs():
    assert expand(TWO, {}) == (((1, 3),), ())


def test_an_internal_train_cannot_enter():
    with pytest.raises(IllFormedError, match=r"^A is internal and cannot enter$") as caught:
        expand(TWO, {0: 1})
    assert caught.value.trains == (0,)


def test_work_follows_the_runs_and_not_the_steps_waited():
    """3,000 trains wait 3,000 steps each, and stop only once each."""
    n = 3_000
    queue = [Train(f"q{s}", s, 10**9) for s in range(n)]
    entering = [Train(f"e{k}", n + k, 10**9, True) for k in range(n)]
    instance, entries = Instance(10**9, queue + entering), {n + k: k + 1 for k in range(n)}
    assert expand(instance, entries, limit=2 * n - 1)[0] == ((n + 1, n + 10**9),)
    with pytest.raises(IllFormedError, match=r"^the eager schedule expands to over 5,998 stops$"):
        expand(instance, entries, limit=2 * n - 2)


def test_a_train_that_goes_on_waiting_has_stopped_only_once():
    instance = Instance(9, [Train("A", 1, 9), Train("B", 2, 9, True), Train("C", 3, 9, True)])
    assert expand(instance, {1: 1, 2: 2}, limit=2)[0] == ((3, 10),)
