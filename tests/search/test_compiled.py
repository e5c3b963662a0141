"""The compiled code has its own account of a schedule. The simulator says if that is right."""

from fractions import Fraction

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import certcheck
from certcheck import Instance, Train
from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric, Target
from certcheck.search import effort, rounds
from certcheck.search.compiled.annealing import anneal
from certcheck.search.compiled.jit import compiled
from certcheck.search.compiled.rule import Rule, follow
from certcheck.search.compiled.track import Fleet
from certcheck.search.dispatch import value_of
from certcheck.search.opening import first_plan, last_resort
from certcheck.search.plans import confirm, realise, upstream_first
from tests import simulator
from tests.strategies import instances

STRETCH = Metric.MAX_STRETCH
lines = instances(stations=25, most=40).map(upstream_first)
rules = st.builds(Rule, *[st.floats(-3, 3)] * len(Rule._fields))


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
    fleet = Fleet(line.trains, STRETCH)
    track = fleet.track(effort.RULE_STEPS_PER_TRAIN * len(line.trains))
    slack = fleet.slacks(Target(STRETCH, Fraction(stretch)))
    made = follow(track, slack, np.zeros(len(slack)), rule)
    entries = fleet.entries(made.entry)
    assert made.complete
    assert simulator.first_fault(line, expand(line, entries)) is None
    assert (made.delay.tolist(), made.stops) == (delays(line, entries), stops(line, entries))


@settings(deadline=None)
@given(lines, st.integers(0, 3), st.integers(2, 12), st.integers(0, 2**32 - 1))
def test_after_thousands_of_moves_annealing_still_knows_each_delay(line, slack, horizon, seed):
    assume(any(train.external for train in line.trains))
    fleet, everywhere = Fleet(line.trains, STRETCH), range(len(line.trains))
    slacks, hot = np.full_like(fleet.length, slack), effort.COOLING._replace(temperature=5.0)
    start = np.ones_like(slacks)
    ended = anneal(fleet.track(horizon), slacks, start, everywhere, 100_000, seed, hot)
    entered = ~fleet.external | (ended.entry <= horizon)
    assert (ended.delay[~entered] == horizon).all()
    part = Instance(line.last_station, tuple(line.trains[i] for i in np.flatnonzero(entered)))
    entries = {
        n: int(step) for n, step in enumerate(ended.entry[entered]) if part.trains[n].external
    }
    assert simulator.first_fault(part, expand(part, entries)) is None
    assert ended.delay[entered].tolist() == delays(part, entries)
    assert ended.stops == stops(part, entries)


def better(line, plan):
    value = value_of(line.trains, plan, STRETCH)
    assert confirm(line, realise(line, line, plan.entries))[STRETCH] == value
    return value


def brief(line, plan, enough, most_stops=10**6):
    return rounds.Brief(STRETCH, better(line, plan), Fraction(enough), most_stops, seed=1)


def test_annealing_repairs_a_long_dense_line():
    line = certcheck.generate("dense", 2_000, 2)
    start = first_plan(line, STRETCH, Fraction(1))
    ended = rounds.descend(line, brief(line, start, 3), start.entries, range(len(line.trains)))
    assert better(line, ended.plan) <= 3 < better(line, start) <= 5


def test_a_fitted_rule_serves_long_trains():
    line = certcheck.generate("mixed", 500, 1)
    tuned = rounds.tune(line, brief(line, last_resort(line.trains), "19/10"), rounds.Fit())
    assert better(line, tuned.plan) <= Fraction(19, 10)


def test_a_schedule_has_no_more_stops_than_the_kernel_has_time_for():
    line = certcheck.generate("mixed", 500, 1)
    wanted = brief(line, last_resort(line.trains), 1, most_stops=1_000)
    plan = rounds.tune(line, wanted, rounds.Fit()).plan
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
    plan = rounds.tune(line, brief(line, last_resort(line.trains), 4), rounds.Fit()).plan
    ended = rounds.descend(line, brief(line, plan, 3), plan.entries, range(len(line.trains)))
    assert better(line, ended.plan or plan) == 3


def test_scouting_finds_the_one_window_that_cannot_be_on_time():
    line = certcheck.generate("local", 400, 1)  # its optimum is 9/4
    values = [Fraction(3), Fraction(9, 4), Fraction(11, 5), Fraction(2)]
    errand = rounds.Errand(STRETCH, values, spots=[], level=1, solver="auto")
    report = rounds.scout(line, errand, first_plan(line, STRETCH, Fraction(1)).entries, seed=1)
    assert (report.value, report.within_reach) == (Fraction(11, 5), Fraction(9, 4))
    assert (report.verdict.method, len(report.verdict.trains) < 80) == ("clauses", True)


def test_code_that_cannot_be_stored_is_compiled_all_the_same():
    assert compiled(eval("lambda n: n + 1"))(1) == 2  # Numba has no folder for code without a file
