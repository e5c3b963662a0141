"""The hunt, its oracle and the minimiser, in this process."""

from fractions import Fraction
from itertools import islice
from random import Random

import pytest
from hypothesis import given, settings

from certcheck import Bound, Case, Fact, Instance, Statement, Train
from certcheck.conjectures.effort import GUESS, INSIST, SECOND, SETTLE, WorkMeter
from certcheck.conjectures.hunting.climb import Climb
from certcheck.conjectures.hunting.distributions import draw_distribution, vary_distribution
from certcheck.conjectures.hunting.layouts import instance_of, vary_layout
from certcheck.conjectures.oracles import Metered, Thorough
from certcheck.conjectures.shrink import Shrinking, shrink
from certcheck.conjectures.spaces import Hunt
from certcheck.conjectures.sweeping.state import Chunk, PhaseKind, StatementCode
from certcheck.conjectures.sweeping.tasks import run_chunk, shrink_slice
from certcheck.conjectures.trial import CaseOutcome, Trial, Trials
from certcheck.conjectures.witness import certified, witness
from certcheck.kernel.metrics import Metric
from certcheck.kernel.verdict import lower_bounds
from certcheck.paper import optima
from certcheck.paper.classes import external_classes
from certcheck.paper.testbeds import crowd
from certcheck.search.answers import Budget, Feasible
from certcheck.search.incomb import attempt
from certcheck.workers.scripts import Code
from tests import simulator
from tests.strategies import instances
from tests.support import DATA, searched

NEEDS_A_SOLVER = crowd((24, 2, 5))


def at_most(bound, metric="max-stretch", **options):
    return Statement("s", lambda case: Bound(case.optimum(metric), "<=", bound), **options)


def climb(statement, stations=24, work=SECOND, number=1):
    outcomes = Climb(Trials(statement), Hunt(stations, work), number)
    return (outcome for outcome in outcomes if isinstance(outcome, Trial))


def lines(count, stations):
    random = Random(0)
    return [instance_of(draw_distribution(random, stations).layout(random)) for _ in range(count)]


@pytest.mark.slow
def test_the_metered_oracle_agrees_with_z3_and_a_guess_is_never_too_low():
    for line in lines(25, 9):
        for metric in Metric:
            exact, rough = Metered(INSIST, WorkMeter()), Metered(GUESS, WorkMeter())
            best = searched(line, metric, "z3").upper
            assert (exact.optimum(line, metric).value, exact.guessed) == (best, False)
            guess = rough.optimum(line, metric).value
            assert guess >= best if rough.guessed else guess == best
        for i in external_classes(line):
            best, _ = optima.class_optimum(line, i, Budget(solver="z3"))
            assert Metered(INSIST, WorkMeter()).class_optimum(line, i).value == best


@settings(max_examples=60)
@given(instances(stations=5, most=7))
def test_deadlines_are_met_exactly_if_exhaustive_search_meets_them(line):
    for slack in (0, 1, 2):
        due = [train.length + (slack + n) % 3 for n, train in enumerate(line.trains)]
        for oracle in (Thorough(), Metered(SETTLE, WorkMeter())):
            assert isinstance(oracle.meet(line, due), Feasible) == simulator.feasible(line, due)


def test_the_solver_is_refused_work_past_the_effort():
    stinted, free = (
        Metered(1_000, WorkMeter()),
        Metered(INSIST, WorkMeter()),
    )
    for oracle in (stinted, free):
        oracle.optimum(NEEDS_A_SOLVER, Metric.MAX_DELAY)
    assert (stinted.guessed, free.guessed) == (True, False)
    assert stinted.meter.spent < free.meter.spent


def test_every_variation_is_an_instance_within_the_size():
    random = Random(1)
    for _ in range(150):
        distribution = draw_distribution(random, random.randint(1, 12))
        layout = vary_distribution(random, distribution, 12).layout(random)
        for _ in range(10):
            layout = vary_layout(random, layout, 12)
            assert 1 <= instance_of(layout).last_station <= 12


def test_a_climb_is_the_same_each_time_and_reaches_long_lines():
    first, second = ([t.case.instance for t in climb(at_most(99), 48, SECOND // 6)] for _ in "ab")
    assert first == second
    assert max(line.last_station for line in first) >= 40


@pytest.mark.slow
def test_a_climb_goes_where_no_distribution_does():
    def conclusion(case):
        """Only a line with these six lengths in turn comes to 6."""
        lengths = {train.origin: train.length for train in case.instance.trains if train.external}
        return Bound(sum(lengths.get(s) == n for s, n in enumerate([2, 1, 3, 1, 1, 4], 1)), "<", 6)

    assert any(trial.refutes for trial in climb(Statement("s", conclusion), 12, 4 * SECOND))


def test_a_climb_finds_its_way_into_a_narrow_hypothesis():
    def all_differ(line):
        return None if len({t.length for t in line.trains}) == len(line.trains) else "a tie"

    statement = Statement(
        "s", lambda case: Bound(len(case.instance.trains), "<", 15), hypothesis=all_differ
    )
    found = next(trial for trial in climb(statement) if trial.refutes)
    assert all_differ(found.case.instance) is None


def test_a_guess_is_no_case_and_no_counterexample():
    line = NEEDS_A_SOLVER
    best = Case(line).optimum("max-delay")
    trial = Trials(at_most(best + 9, "max-delay")).metered(line, GUESS)
    assert (trial.guessed, trial.outcome) == (True, CaseOutcome.ESTIMATED)
    trial = Trials(at_most(best - 1, "max-delay")).metered(line, GUESS)
    assert (trial.guessed, trial.refutes) == (False, True)


@pytest.mark.parametrize(
    "conclusion",
    [
        lambda case: Bound(case.optimum(), "<=", 1 + case.optimum("max-delay")),
        lambda case: Fact(case.can_meet(lambda t: t.length + case.optimum("max-delay")), "met"),
    ],
)
def test_what_is_true_of_each_schedule_is_true_of_the_guesses(conclusion):
    trials = [Trials(Statement("s", conclusion)).metered(x, GUESS, GUESS) for x in lines(150, 24)]
    assert any(trial.guessed for trial in trials)
    assert not any(trial.failure for trial in trials)


def test_a_failure_that_cannot_be_settled_is_undecided(monkeypatch):
    monkeypatch.setattr(attempt._Attempt, "_refuted", lambda *_: None)
    monkeypatch.setattr(attempt._Attempt, "_repair", lambda *_: None)
    monkeypatch.setattr(attempt._Attempt, "_refute_small_windows", lambda _: ())
    monkeypatch.setattr(attempt, "by_weights", lambda *_: None)
    trial = Trials(at_most(1, "max-delay")).metered(NEEDS_A_SOLVER, GUESS)
    assert (trial.refutes, trial.outcome) == (False, CaseOutcome.UNDECIDED)


@pytest.mark.parametrize(("bound", "refutes"), [(12, True), (18, False)])
def test_a_statement_may_fail_at_every_value_that_the_optimum_can_have(bound, refutes, monkeypatch):
    """The heuristic gives this line a max-delay of 19. A count shows more than 12, but not 18."""
    monkeypatch.setattr(attempt._Attempt, "_repair", lambda *_: None)
    monkeypatch.setattr(attempt._Attempt, "_refute_small_windows", lambda _: ())
    trial = Trials(at_most(bound, "max-delay")).metered(crowd((40, 6, 0)), GUESS, SETTLE)
    assert (trial.refutes, trial.doubtful) == (refutes, not refutes)
    if refutes:
        found = witness(trial, None)
        found = certified(found, *found.unproved)
        assert found.certificate.claims[-1] == ("best", "max-delay", ">=", 13)
        assert lower_bounds(found.certificate)[0][Metric.MAX_DELAY] >= 13


def test_a_case_that_a_conclusion_makes_shares_the_budget():
    statement = Statement("s", lambda _: Fact(Case(NEEDS_A_SOLVER).optimum() > 0, "positive"))
    assert Trials(statement).metered(Instance(0, ()), GUESS).guessed


def test_a_slow_conclusion_cuts_a_climb_short(monkeypatch):
    clock = iter(range(10**6))
    monkeypatch.setattr(
        "certcheck.conjectures.hunting.climb._processor_seconds", lambda: next(clock)
    )
    slow = Climb(Trials(at_most(99)), Hunt(8, SECOND), 0)
    assert len(list(islice(slow, 50))) < 10
    assert slow.cut_short


@pytest.mark.parametrize(("bound", "stations"), [(1, 1), (2, 3), (Fraction(7, 2), 7)])
def test_a_minimised_counterexample_is_small(bound, stations):
    far = [Train("far", 10**6, 10**9), *crowd((14, 1, 0)).trains]
    trials = Trials(at_most(bound))
    state = Shrinking(witness(trials.metered(Instance(10**9, far), SETTLE), None))
    while not state.minimal:
        state = shrink(Trials(at_most(bound)), state)
    line = state.best.certificate.instance
    assert line.last_station <= stations
    assert Case(line).optimum() > bound


def test_a_slice_of_minimising_ends_with_a_counterexample_in_hand():
    subject = StatementCode(
        Code.of_file(DATA / "conjectures/slow_to_shrink.py"), False, "quick", None
    )
    found = run_chunk(subject, Chunk("slow-to-shrink", PhaseKind.CASES, 0, 0)).counterexample
    state = shrink_slice(subject, "slow-to-shrink", Shrinking(found))
    assert (state.minimal, state.position > 0) == (False, True)
    assert state.best.finding.startswith("the value is 144, which is not >= 1")


def test_the_longest_path_bounds_the_max_delay_without_any_search():
    """Let the line clear, and then let all trains enter."""

    def conclusion(case):
        longest = max((train.length for train in case.instance.trains), default=0)
        return Bound(case.optimum("max-delay"), "<=", longest)

    for line in [crowd((40, 6, 0)), *lines(60, 40)]:
        assert Trials(Statement("s", conclusion)).metered(line, GUESS, GUESS).failure is None
