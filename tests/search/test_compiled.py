"""The compiled code has its own account of a schedule. The simulator says if that is right."""

import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import certcheck
from certcheck import Instance, Train
from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.search.answers import Budget
from certcheck.search.bisection import Gap
from certcheck.search.incomb import effort, heuristics, rounds
from certcheck.search.incomb.compiled.annealing import anneal
from certcheck.search.incomb.compiled.jit import stored
from certcheck.search.incomb.compiled.rule import PriorityRule, follow
from certcheck.search.incomb.compiled.track import LineArrays
from certcheck.search.incomb.dispatch import last_resort
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.optimum import objective_of
from certcheck.search.incomb.plans import confirm, realise, upstream_first
from tests import simulator
from tests.strategies import instances
from tests.support import saved

pytestmark = pytest.mark.slow  # whichever runs first must compile
STRETCH = Metric.MAX_STRETCH
lines = instances(stations=25, most=40).map(upstream_first)
rules = st.builds(PriorityRule, *[st.floats(-3, 3)] * len(PriorityRule._fields))


def to_search(line):
    return SortedLine(line, objective_of(line, STRETCH))


def first_plan(line):
    gap = Gap(Fraction(1), Fraction(10**6), objective_of(line, STRETCH).denominators)
    return heuristics.first_plan(to_search(line), gap, effort.MOST_STOPS)


def delays(line, entries):
    moves = simulator.eager(line, entries)
    return [steps[-1] - train.length for train, steps in zip(line.trains, moves, strict=True)]


def stops(line, entries):
    schedule = zip(line.trains, expand(line, entries), strict=True)
    held_at_start = [t for t, runs in schedule if not t.external and runs[0][0] > 1]
    return len(held_at_start) + sum(len(runs) - 1 for runs in expand(line, entries))


@settings(deadline=None)
@given(lines, rules, st.integers(1, 4))
def test_any_rule_gives_a_legal_schedule_and_knows_its_delays(line, rule, stretch):
    assume(line.trains)
    arrays = LineArrays(to_search(line))
    track = arrays.track(effort.RULE_STEPS_PER_TRAIN * len(line.trains))
    slack = arrays.slacks(Fraction(stretch))
    made = follow(track, slack, np.zeros(len(slack)), rule)
    entries = arrays.entries(made.entry)
    assert made.complete
    assert simulator.first_fault(line, expand(line, entries)) is None
    assert (made.delay.tolist(), made.stops) == (delays(line, entries), stops(line, entries))


@settings(deadline=None)
@given(lines, st.integers(0, 3), st.integers(2, 12), st.integers(0, 2**32 - 1))
def test_after_thousands_of_moves_annealing_still_knows_each_delay(line, slack, horizon, seed):
    assume(any(train.external for train in line.trains))
    arrays, everywhere = LineArrays(to_search(line)), range(len(line.trains))
    slacks, hot = np.full_like(arrays.length, slack), effort.COOLING._replace(temperature=5.0)
    start = np.ones_like(slacks)
    ended = anneal(arrays.track(horizon), slacks, start, everywhere, 100_000, seed, hot)
    entered = ~arrays.external | (ended.entry <= horizon)
    assert (ended.delay[~entered] == horizon).all()
    part = Instance(line.last_station, tuple(line.trains[i] for i in np.flatnonzero(entered)))
    entries = {
        n: int(step) for n, step in enumerate(ended.entry[entered]) if part.trains[n].external
    }
    assert simulator.first_fault(part, expand(part, entries)) is None
    assert ended.delay[entered].tolist() == delays(part, entries)
    assert ended.stops == stops(part, entries)


def better(line, plan):
    value = objective_of(line, STRETCH).value(plan.finishes)
    assert confirm(line, realise(line, line, plan.entries))[STRETCH] == value
    return value


def goal(line, plan, enough, most_stops=10**6):
    return rounds.Goal(better(line, plan), Fraction(enough), most_stops, seed=1)


def test_annealing_repairs_a_long_dense_line():
    line = certcheck.generate("dense", 2_000, 2)
    start = first_plan(line)
    ended = rounds.descend(
        to_search(line), goal(line, start, 3), start.entries, range(len(line.trains))
    )
    assert better(line, ended.plan) <= 3 < better(line, start) <= 5


def test_a_fitted_rule_serves_long_trains():
    line = certcheck.generate("mixed", 500, 1)
    tuned = rounds.tune(
        to_search(line), goal(line, last_resort(line.trains), "19/10"), rounds.RuleFit()
    )
    assert better(line, tuned.plan) <= Fraction(19, 10)


def test_a_schedule_has_no_more_stops_than_the_kernel_has_time_for():
    line = certcheck.generate("mixed", 500, 1)
    wanted = goal(line, last_resort(line.trains), 1, most_stops=1_000)
    plan = rounds.tune(to_search(line), wanted, rounds.RuleFit()).plan
    assert stops(line, plan.entries) <= 1_000
    assert better(line, plan) <= 4


def test_trains_that_are_far_apart_take_no_room():
    near = certcheck.generate("dense", 30, 1).trains
    trains = [
        Train(f"{t.name}-{n}", t.origin + n * 10**7, t.destination + n * 10**7, t.external)
        for n in range(50)
        for t in near
    ]
    line = Instance(10**9, (*trains, Train("far", 9 * 10**8, 10**9)))
    plan = rounds.tune(
        to_search(line), goal(line, last_resort(line.trains), 4), rounds.RuleFit()
    ).plan
    ended = rounds.descend(
        to_search(line), goal(line, plan, 3), plan.entries, range(len(line.trains))
    )
    assert better(line, ended.plan or plan) == 3


def test_annealing_finds_the_one_window_that_cannot_be_on_time():
    line = certcheck.generate("local", 400, 1)  # its optimum is 9/4
    values = [Fraction(3), Fraction(9, 4), Fraction(11, 5), Fraction(2)]
    start = first_plan(line).entries
    tried = rounds.refute_window(to_search(line), values, [], start, 1, Budget(seed=1))
    assert (tried.value, tried.unrefuted) == (Fraction(11, 5), values[:2])
    assert (tried.verdict.by, len(tried.verdict.trains) < 80) == ("glucose", True)


def test_code_that_cannot_be_stored_is_compiled_all_the_same():
    assert stored(eval("lambda n: n + 1"))(1) == 2  # Numba has no folder for code without a file


@pytest.mark.parametrize("damage", ["empty index", "empty code", "folder for code"])
def test_a_cache_is_never_a_reason_to_fail(damage, tmp_path):
    code = "from certcheck.search.incomb.compiled.jit import stored\ndef f(n): return n + 1\n"
    saved(tmp_path / "small.py", code + "f = stored(f)")

    def increments():
        command = [sys.executable, "-c", "import small; print(small.f(1))"]
        cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(command, cwd=tmp_path, env=os.environ | cache) == b"2\n"

    assert increments()
    [file] = tmp_path.rglob("*.nbi" if damage == "empty index" else "*.nbc")
    file.write_bytes(b"")
    if damage == "folder for code":
        file.unlink()
        file.mkdir()
    assert increments()
    assert file.is_dir() or file.stat().st_size  # mended, where it can be


@pytest.mark.parametrize("metric", Metric)
@pytest.mark.parametrize("strict", [False, True])
def test_the_slacks_of_the_arrays_are_those_of_the_kernel(metric, strict):
    line = certcheck.generate("mixed", 60, 1)
    arrays = LineArrays(SortedLine(line, objective_of(line, metric)))
    for value in (Fraction(3), Fraction(7, 3), Fraction(131, 2)):
        due = deadlines(Target(metric, value, strict), line.trains)
        assert (arrays.slacks(value, strict) + arrays.length).tolist() == due
