from fractions import Fraction
from itertools import repeat

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certcheck
from certcheck.kernel import metrics
from certcheck.kernel.eager import expand
from certcheck.kernel.evidence import argument_flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.models.load import load_instance
from certcheck.search.answers import Budget, Feasible, Infeasible
from certcheck.search.incomb import attempt, dispatch
from certcheck.search.incomb import optimum as incomb
from certcheck.search.incomb.chains.planner import along_chains, along_longest_chains
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.optimum import decide, objective_of
from certcheck.search.incomb.plans import finishes, upstream_first
from certcheck.search.incomb.windows import Refutation, Windows
from certcheck.search.objective import Objective
from tests import simulator
from tests.kernel.test_clauses import in_order
from tests.strategies import instances, scheduled
from tests.support import DATA, TWO, searched, table


def windows(instance, deadlines, engine, conflicts):
    line = SortedLine(instance, Objective.lateness(deadlines))
    return Windows(line, Fraction(0), conflicts, Budget(solver=engine))


def solved(instance, metric, solver="auto"):
    search = searched(instance, metric, solver)
    assert simulator.first_fault(instance, search.schedule) is None
    assert search.lower == search.upper == simulator.values(instance, search.schedule)[metric]
    return search.upper


@pytest.mark.parametrize("solver", ["auto", "z3", "cadical"])
def test_all_90_known_optima(solver):
    found = [
        [name, *(str(solved(load_instance(DATA / "optima" / name), m, solver)) for m in Metric)]
        for name, *_ in table("optima")
    ]
    assert (len(found), found) == (30, table("optima"))


@given(instances(stations=5, most=6), st.sampled_from(Metric), st.sampled_from(["auto", "z3"]))
def test_the_optimum_is_that_of_exhaustive_search(instance, metric, solver):
    assert solved(instance, metric, solver) == simulator.optimum(instance, metric)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.sampled_from(["mixed", "dense", "local"]), st.integers(0, 999), st.sampled_from(Metric))
def test_z3_and_cadical_agree_beyond_exhaustive_search(family, seed, metric):
    instance = certcheck.generate(family, 40 if family == "local" else 14, seed)
    assert solved(instance, metric, "z3") == solved(instance, metric, "cadical")


@given(scheduled(stations=12, most=20))
def test_tidying_makes_an_eager_schedule_in_which_no_train_is_later(case):
    line, schedule = in_order(*case)
    plan = dispatch.tidy(line.trains, schedule)
    assert [steps[-1] for steps in simulator.eager(line, plan.entries)] == plan.finishes
    assert all(f <= runs[-1][1] for f, runs in zip(plan.finishes, schedule, strict=True))


@settings(max_examples=40)
@given(
    st.sampled_from(["local", "dense"]),
    st.integers(0, 999),
    st.sampled_from([2, 3]),
    st.sampled_from(["glucose", "z3"]),
)
@pytest.mark.slow
def test_repairing_a_window_keeps_the_schedule_legal(family, seed, stretch, engine):
    line = certcheck.generate(family, 30, seed)
    deadlines = [stretch * train.length for train in line.trains]
    schedule = list(expand(line, dispatch.least_slack(line.trains, [0] * len(deadlines)).entries))
    late = max(range(len(deadlines)), key=lambda i: schedule[i][-1][1] - deadlines[i])
    verdict = windows(line, deadlines, engine, 300).repair(schedule, late, radius=2)
    assert simulator.first_fault(line, schedule) is None
    assert verdict is not None or schedule[late][-1][1] <= deadlines[late]


@given(
    instances(stations=5, most=7), st.randoms(use_true_random=True), st.sampled_from([None, 10**7])
)
def test_deadlines_are_decided_as_exhaustive_search_decides_them(instance, random, work):
    due = [train.length + random.randrange(-1, 9) // 2 for train in instance.trains]
    answer = decide(instance, due, Budget(work=work), evidence=True)
    assert isinstance(answer, Feasible if simulator.feasible(instance, due) else Infeasible)
    if isinstance(answer, Feasible):
        assert simulator.first_fault(instance, answer.schedule) is None
        assert all(runs[-1][1] <= d for runs, d in zip(answer.schedule, due, strict=True))
    elif answer.evidence is None:
        assert any(d < train.length for train, d in zip(instance.trains, due, strict=True))
    else:
        assert argument_flaw(instance, due, answer.evidence) is None


@given(instances(), st.sampled_from(Metric), st.fractions(0, 9), st.booleans())
def test_an_objective_has_the_kernels_deadlines(instance, metric, value, strict):
    expected = metrics.deadlines(Target(metric, value, strict), instance.trains)
    assert objective_of(instance, metric).deadlines(value, strict) == expected


def test_a_wrong_schedule_from_the_search_is_a_fault_and_not_a_result(monkeypatch):
    monkeypatch.setattr(attempt, "passes", lambda *_: repeat(dispatch.Plan({1: 9}, [3, 2])))
    with pytest.raises(certcheck.FaultError, match="value 5 for 1"):
        searched(TWO, Metric.MAX_STRETCH)


def test_a_solver_that_gives_up_proves_nothing():
    line = upstream_first(load_instance(DATA / "bench/saturated-60.cert"))
    deadlines = [int(Fraction(5, 2) * train.length) for train in line.trains]
    for engine in ("z3", "glucose", "cadical"):
        verdict = windows(line, deadlines, engine, 1).refute(range(60, 120), 36)
        assert not isinstance(verdict, Refutation)


@given(
    instances(stations=12, most=20),
    st.integers(0, 6),
    st.sampled_from([along_chains, along_longest_chains, dispatch.least_slack]),
)
def test_a_heuristic_knows_when_its_trains_finish(instance, slack, heuristic):
    line = upstream_first(instance)
    plan = heuristic(line.trains, [train.length + slack for train in line.trains])
    assert simulator.first_fault(line, expand(line, plan.entries)) is None
    assert [steps[-1] for steps in simulator.eager(line, plan.entries)] == plan.finishes


def test_a_pass_that_has_jammed_lets_the_line_clear():
    line = certcheck.generate("dense", 300, 1)
    plan = dispatch.least_slack(line.trains, [train.length + 3 for train in line.trains])
    assert finishes(expand(line, plan.entries)) == plan.finishes
    assert max(plan.entries.values()) < 60


def test_a_search_goes_on_with_heuristics_once_it_has_overspent(monkeypatch):
    given = []

    def overspending(line, value, known, conflicts, budget, **_):
        given.append(conflicts)
        budget.spend(10**9 if conflicts else 0)
        return attempt.attempt(line, value, known, 0, budget)

    monkeypatch.setattr(incomb, "attempt", overspending)
    monkeypatch.setattr(incomb, "from_above", lambda *_: iter([Fraction(1)] * 2))
    incomb.minimise(certcheck.generate("saturated", 40, 1), Metric.MAX_STRETCH, Budget(work=10**7))
    assert (given[-2] > 0, given[-1]) == (True, 0)
