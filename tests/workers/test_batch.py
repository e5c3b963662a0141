"""Many tasks: their order, their time, and what an interrupt leaves."""

import pytest

from certcheck.workers.batch import Where, each
from certcheck.workers.interrupts import keeping, left_over, salvaged
from certcheck.workers.pool import CANCELLED, OUT_OF_TIME
from tests.workers.tasks import nap, relay


def test_an_interrupt_lets_out_the_results_that_were_waiting():
    def naps():
        yield from (300, 0, 0)
        raise KeyboardInterrupt

    results = salvaged(each(nap, None, naps(), Where(jobs=2), 300))
    assert [next(results) for _ in range(3)] == [CANCELLED, 0, 0]
    with pytest.raises(KeyboardInterrupt):
        next(results)


def test_a_task_that_overruns_or_fails_does_not_stop_the_others():
    assert list(each(nap, None, [300, 300], Where(jobs=1), 0.05)) == [OUT_OF_TIME] * 2
    failed, fine = each(nap, None, [-1, 0], Where(jobs=1), 300)
    assert (failed.fault, fine) == (True, 0)


def test_an_interrupt_between_two_results_loses_none(tmp_path):
    """The first task ends only once the third has started, and so the second has ended."""
    results = each(relay, tmp_path, [("c", "a"), ("", "b"), ("", "c")], Where(jobs=2), 300)
    assert next(results) == "a"
    assert left_over(results) in (["b"], ["b", "c"])
    assert left_over(results) == []


def test_a_reader_that_stops_among_the_salvaged_results_still_meets_the_interrupt():
    def results():
        with keeping(lambda: "bc"):
            yield "a"
            raise KeyboardInterrupt

    some = salvaged(results())
    assert [next(some), next(some)] == ["a", "b"]
    with pytest.raises(KeyboardInterrupt):
        some.close()
