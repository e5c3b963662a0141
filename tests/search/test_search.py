"""What users of a solver expect of `solve`."""

import re
import subprocess
import sys
from fractions import Fraction
from math import inf

import pytest

import certcheck
from certcheck import Instance, Train
from certcheck.families import GENERATORS
from certcheck.kernel.evidence import Arrivals, Weights
from certcheck.kernel.metrics import Metric, Target, deadlines
from certcheck.search.answers import Bounds, Budget
from certcheck.search.incomb import attempt, dispatch, effort, lower_bounds, rounds
from certcheck.search.incomb import optimum as incomb
from certcheck.search.incomb.optimum import decide, minimise, objective_of
from certcheck.search.incomb.policy import Policy, Strategy
from certcheck.search.incomb.portfolio import Portfolio
from certcheck.search.incomb.state import SearchState
from certcheck.search.incomb.windows import Refutation
from certcheck.workers.child import Lost
from certcheck.workers.pool import Ended, Inline
from tests import simulator
from tests.support import DATA, LINE, TWO, cert, run, run_json, saved, searched

STRETCH = Metric.MAX_STRETCH


def new_state(instance):
    return SearchState(instance, objective_of(instance, STRETCH), aim=None)


def test_the_first_schedule_starves_nobody():
    line = certcheck.generate("dense", 2_000, 2)
    plan = dispatch.patient(line.trains, deadlines(Target(STRETCH, Fraction(4)), line.trains))
    assert objective_of(line, STRETCH).value(plan.finishes) <= Fraction(9, 2)


@pytest.mark.slow
def test_a_long_dense_line_is_closed_with_evidence(tmp_path):
    result = certcheck.solve(certcheck.generate("dense", 2_000, 2), evidence=True)
    assert (result.lower, result.upper) == (Fraction(14, 5), Fraction(14, 5))
    file = saved(tmp_path / "a.cert", result.certificate)
    assert certcheck.check(file, solver=None).verdict == "verified"


@pytest.mark.parametrize("family", GENERATORS)
def test_each_family_is_repeatable_and_can_be_solved(family):
    line = certcheck.generate(family, 300, 5)
    assert line == certcheck.generate(family, 300, 5) != certcheck.generate(family, 300, 6)
    small = searched(certcheck.generate(family, 8, 5), STRETCH)
    assert small.lower == small.upper


def test_one_job_and_one_seed_give_one_result():
    def schedule(seed):
        line, aim = certcheck.generate("mixed", 300, 1), Target(STRETCH, Fraction(19, 10))
        return minimise(line, STRETCH, Budget(seed=seed), aim=aim).schedule

    assert schedule(1) == schedule(1) != schedule(2)


@pytest.mark.slow
def test_the_files_own_schedule_is_never_made_worse(tmp_path):
    file = tmp_path / "best.cert"
    run_json("solve", DATA / "bench/dense-100.cert", "--seed", 7, "-o", file)
    _, [again] = run_json("solve", file, "--timeout", 0.001, "-o", file)
    assert (again["status"], again["upper"]) == ("bounded", 3)
    assert certcheck.check(file, solver=None).max_stretch == 3


def test_a_start_with_needless_waits_is_improved_and_an_illegal_one_is_noted(tmp_path):
    lazy = saved(tmp_path / "a.cert", cert(LINE, "move A 3..5\nmove B 1..2\n"))
    assert (certcheck.solve(lazy).upper, certcheck.solve(lazy).notes) == (Fraction(4, 3), ())
    crash = saved(tmp_path / "b.cert", cert(LINE, "move A 1..3\nmove B 1..2\n"))
    result = certcheck.solve(crash)
    assert (result.upper, "is not legal" in result.notes[0]) == (Fraction(4, 3), True)


@pytest.mark.slow
@pytest.mark.parametrize("flags", [(), ("--evidence",), ("--method", "fast")])
def test_solving_in_place_keeps_the_files_proof(tmp_path, flags):
    file = tmp_path / "best.cert"
    run_json("solve", DATA / "bench/mixed-40.cert", "--evidence", "-o", file)
    _, [again] = run_json("solve", file, *flags, "--timeout", 0.001, "-o", file)
    assert (again["status"], again["lower"], again["by"]) == ("optimal", "16/7", "kernel")
    assert certcheck.check(file, solver=None).verdict == "verified"


@pytest.mark.slow
def test_a_files_evidence_that_is_flawed_or_beside_the_point_is_noted(tmp_path):
    proof = certcheck.solve(DATA / "bench/mixed-40.cert", evidence=True).certificate
    other = certcheck.solve(saved(tmp_path / "a.cert", proof), objective="makespan")
    assert other.notes == ("the file's evidence on max-stretch is left out",)

    false = re.sub(r"(?m)^(evidence .*)16/7", r"\g<1>3", proof)
    result = certcheck.solve(saved(tmp_path / "b.cert", false))
    assert (result.status, result.lower) == ("optimal", Fraction(16, 7))
    assert result.notes[0].startswith("the file's own evidence is flawed")


def test_an_interrupt_keeps_the_evidence_found_so_far(tmp_path):
    def interrupt_once_counted(text):
        if " from 1 to " not in text:
            raise KeyboardInterrupt

    line = certcheck.generate("mixed", 500, 1)
    with pytest.raises(KeyboardInterrupt) as caught:
        certcheck.solve(line, evidence=True, progress=interrupt_once_counted)
    result = caught.value.result
    assert (result.lower > 1, result.notes) == (True, ("interrupted",))
    file = saved(tmp_path / "a.cert", result.certificate)
    assert certcheck.check(file, solver=None).verdict == "verified"


def test_a_timeout_before_the_first_compiled_round_names_compiling():
    class NeverCompiled(Inline):
        def submit(self, tag, function, shared, *arguments):
            self.stalled = function is rounds.tune
            if not self.stalled:
                super().submit(tag, function, shared, *arguments)

        def collect(self, until):
            if self.stalled:
                raise TimeoutError
            return super().collect(until)

    state = new_state(certcheck.generate("mixed", 500, 1))
    portfolio = Portfolio(state, Budget(runner=NeverCompiled()))
    portfolio.run(0)
    assert state.stopped.reason == "time ran out"
    with pytest.raises(TimeoutError):
        portfolio.run(inf)
    portfolio.run(0)
    assert state.stopped.reason.endswith("to compile)")


@pytest.mark.parametrize("seed", ["a", None, 1.5])
def test_a_seed_is_a_whole_number(seed):
    with pytest.raises(certcheck.MalformedError, match="expected a whole number"):
        certcheck.solve(TWO, seed=seed)


@pytest.mark.parametrize("command", ["solve", "bounds"])
@pytest.mark.parametrize(
    "content", ["train,station,time\nA,2,1\n", '{"events": []}', "certcheck 1\nmove A 1\nend\n"]
)
def test_a_schedule_alone_gets_advice_that_the_command_can_take(tmp_path, command, content):
    done = run(command, saved(tmp_path / "schedule", content))
    assert (done.returncode, "certcheck convert" in done.stdout + done.stderr) == (2, True)


def test_a_small_line_loads_no_compiled_code():
    code = (
        "import sys, certcheck; from tests.support import searched\n"
        "searched(certcheck.generate('dense', 30, 1), 'max-stretch')\n"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=DATA.parents[1]).returncode == 0


class NoRoomForNumba(Inline):
    def submit(self, tag, function, shared, *arguments):
        if function.__module__ == rounds.__name__:
            self._ended = Ended(tag, Lost("a worker ran out of memory"))
        else:
            super().submit(tag, function, shared, *arguments)


@pytest.mark.slow
def test_without_compiled_code_the_search_is_still_complete():
    search = minimise(certcheck.generate("local", 5_000, 1), STRETCH, Budget(inf, NoRoomForNumba()))
    assert (search.lower, search.upper) == (3, 3)


@pytest.mark.slow
def test_the_papers_no_is_decided_by_weights():
    instance, value = certcheck.paper_reduction([4, 4, 4, 4, 4, 6])
    answer = decide(instance, deadlines(Target(STRETCH, value), instance.trains), Budget())
    assert (answer.by, type(answer.evidence)) == ("kernel", Weights)


def test_a_count_that_the_kernel_rejects_is_a_fault(monkeypatch):
    wrong = Refutation(Fraction(1), "kernel", range(2), argument=Arrivals(3, 2, 2, 5))
    monkeypatch.setattr(incomb, "by_arrivals", lambda *_: wrong)
    with pytest.raises(certcheck.FaultError, match="rejects our evidence"):
        incomb.lower_bound(TWO, STRETCH)


@pytest.mark.slow
def test_holes_from_upstream_are_spread_over_a_full_line():
    through = [Train(f"i{s}", s, 800) for s in range(800)]
    crowd = [Train(f"e{s}", s, s, external=True) for s in range(1, 800)]
    line = Instance(800, (*through, *crowd))
    search = minimise(line, STRETCH, Budget(quick=True))
    assert search.lower == simulator.values(line, search.schedule)[STRETCH] == 40


@pytest.mark.parametrize("jobs", [1, 2])
def test_slow_first_attempts_never_take_the_only_worker(jobs):
    state = new_state(certcheck.generate("saturated", 60, 1))
    state.offer(dispatch.least_slack(state.line.trains, state.objective.deadlines(Fraction(4))))
    first = Policy(state, quick=False, likely=None, jobs=jobs).next([])
    assert (first.stage.strategy is Strategy.ATTEMPTS) == (jobs > 1)


@pytest.mark.slow
def test_a_search_against_the_clock_looks_for_weights_only_in_tasks_of_their_own(monkeypatch):
    line, asked = certcheck.generate("crowded", 60, 1), []
    monkeypatch.setattr(attempt, "by_weights", lambda *question: asked.append(question))
    monkeypatch.setattr(lower_bounds, "by_weights", lambda *_: None)
    minimise(line, STRETCH, Budget(quick=True))
    assert not asked
    minimise(line, STRETCH, Budget(work=4_000_000))
    assert asked


@pytest.mark.parametrize(("limit", "is_first"), [(1_000, True), (40_000, False)])
def test_a_window_comes_before_the_counts_only_where_trains_are_many(monkeypatch, limit, is_first):
    monkeypatch.setattr(effort, "COUNTED_IN_ROUND", limit)
    state = new_state(certcheck.generate("local", 3_000, 1))
    policy, order = Policy(state, quick=False, likely=None, jobs=1), []
    while not {Strategy.WINDOWS, Strategy.COUNT} <= {*order}:
        job = policy.next([])
        policy.record(job, helped=False)
        order.append(job.stage.strategy)
    assert (order.index(Strategy.WINDOWS) < order.index(Strategy.COUNT)) == is_first


def test_the_attempt_without_a_limit_takes_only_a_spare_worker_once_the_search_has_stalled():
    state = new_state(certcheck.generate("saturated", 200, 1))
    state.start_from(Bounds(Fraction(2)))
    policy, is_last = Policy(state, quick=False, likely=None, jobs=2), []
    for _ in range(40):
        alone = policy.next([])
        policy.record(alone, helped=False)
        assert alone.stage.level < effort.TOP_LEVEL
        if spare := policy.next([alone]):
            policy.record(spare, helped=False)
            is_last.append(spare.stage.level == effort.TOP_LEVEL)
    assert is_last.count(True) == 1
    assert is_last.index(True) > effort.PATIENCE / 2
