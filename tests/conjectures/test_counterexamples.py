"""Conjectures as users write them: what is found, kept, certified and said."""

import signal

import pytest
import z3

import certcheck
from certcheck import Bound, Cases, Fact, Instance, Obligation, Statement, Train
from certcheck.conjectures.report import proof_lines
from certcheck.kernel.claims import Claim
from certcheck.paper.testbeds import crowd
from tests.support import DATA, parse, run, run_json, saved, start, wait_for

FILES = DATA / "conjectures"
SMALL = [Cases.every(2)]


def proved(statement, **options):
    [result] = certcheck.prove(statement, jobs=1, **options)
    return result


def certified(result, tmp_path):
    """The counterexample's certificate, once the kernel alone has verified it."""
    checked = certcheck.check(saved(tmp_path / "found.cert", result.certificate), solver=None)
    assert (result.status, checked.verdict) == ("fails", "verified")
    return parse(result.certificate).certificate


def best(certificate):
    return [c[1:] for c in certificate.claims if isinstance(c, Claim) and c.about == "best"]


def without_a_hunt(name, tmp_path):
    text = (FILES / name).read_text().replace('<=", k)])', '<=", k)], quick=[Cases.every(2)])')
    return saved(tmp_path / name, f"from certcheck import Cases\n{text}")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "bound", "stations"), [("at_most_4", 4, 13), ("long_trains", 2, 17)]
)
def test_the_default_hunt_finds_a_small_certified_counterexample(name, bound, stations, tmp_path):
    certificate = certified(proved(FILES / f"{name}.py"), tmp_path)
    [(metric, relation, value)] = best(certificate)
    assert (metric, relation, value > bound) == ("max-stretch", "=", True)
    assert certificate.instance.last_station <= stations


def test_the_result_does_not_depend_on_the_number_of_processes():
    statement = Statement(
        "s", lambda case: Bound(case.optimum(), "<", 3), quick=[Cases.hunt(16, effort=8)]
    )
    assert list(certcheck.prove(statement, jobs=1)) == list(certcheck.prove(statement, jobs=3))


def test_deadlines_that_cannot_be_met_become_a_claim(tmp_path):
    certificate = certified(proved(FILES / "can_meet.py"), tmp_path)
    assert (certificate.instance.last_station, best(certificate)) == (3, [("max-stretch", ">", 2)])


def test_deadlines_that_no_claim_can_state_are_owned_up_to(tmp_path):
    line = Instance(3, [Train("A", 0, 2), Train("B", 1, 1, True), Train("C", 3, 3, True)])
    due = {"A": 2, "B": 1, "C": 9}
    statement = Statement(
        "s",
        lambda case: Fact(case.can_meet(lambda train: due[train.name]), "all are in time"),
        quick=[Cases.of("one", [0], lambda _: line)],
        shrink=False,
    )
    result = proved(statement)
    assert best(certified(result, tmp_path)) == []
    assert "without evidence, that no schedule meets the deadlines (A by 2," in result.certificate


def test_two_optima_are_certified_by_one_schedule(tmp_path):
    def conclusion(case):
        return Bound(case.optimum("makespan") + case.optimum("max-delay"), "=", 1, trivial=0)

    line = [Cases.of("one", [(2, 1, 0)], crowd)]
    result = proved(Statement("s", conclusion, quick=line, shrink=False))
    assert [metric for metric, _, _ in best(certified(result, tmp_path))] == [
        "makespan",
        "max-delay",
    ]


def test_the_file_shows_the_schedule_under_test_and_not_the_optimal_one(tmp_path):
    def conclusion(case):
        late = [((2, train.length + 1),) for train in case.instance.trains]
        return Bound(case.value(late), "<=", case.optimum())

    result = proved(Statement("s", conclusion, quick=SMALL))
    assert parse(result.certificate).certificate.schedule == (((2, 2),),)


def failure_of(algorithm):
    conclusion = lambda case: Bound(case.value(case.run(algorithm)), ">=", 1)  # noqa: E731
    return proved(Statement("s", conclusion, quick=SMALL))


def test_an_algorithm_that_raises_gives_a_counterexample(tmp_path):
    result = failure_of(lambda line: [((1 // (t.origin or 0), 1),) for t in line.trains])
    certified(result, tmp_path)
    assert "ZeroDivisionError" in result.notes[0]
    assert "The schedule is certcheck's own" in result.certificate


@pytest.mark.parametrize(
    ("runs", "rule"),
    [
        (lambda t: [(1, t.length)], "collision"),
        (lambda t: [(1, t.length + 1)], "overshoot"),
        (lambda t: [] if t.external else [(1, t.length)], "unfinished"),
    ],
)
def test_an_illegal_schedule_is_the_one_in_the_counterexample(runs, rule, tmp_path):
    result = failure_of(lambda line: [runs(train) for train in line.trains])
    checked = certcheck.check(saved(tmp_path / "found.cert", result.certificate), solver=None)
    assert (checked.verdict, checked.problems[0].rule) == ("refuted", rule)
    assert f"illegal: {rule}" in result.notes[0]


@pytest.mark.parametrize("wrong", [lambda _: None, lambda line: {t.name: [1] for t in line.trains}])
def test_a_wrong_return_value_is_shown_the_right_form(wrong):
    with pytest.raises(
        certcheck.MalformedError, match=r"expected Schedule\(instance, (\{|arrivals)"
    ):
        failure_of(wrong)


def test_a_member_of_a_family_keeps_its_parameter(tmp_path):
    result = proved(FILES / "family_member.py")
    assert (certified(result, tmp_path).instance.last_station, result.parameter) == (2, "2")
    assert "(for 2)" in result.certificate


@pytest.mark.slow
def test_a_counterexample_outlives_the_timeout_and_an_interruption(tmp_path):
    mark = tmp_path / "minimising"
    file = saved(
        tmp_path / "slow.py",
        f"""from certcheck import *
def conclusion(case):
    while case.instance.last_station < 9:
        open({str(mark)!r}, 'w').close()
        __import__('time').sleep(1)
    return Fact(False, 'never')
s = Statement('s', conclusion, quick=[Cases.of('one', [9], lambda n: Instance(n, ()))])
""",
    )
    process = start("proofs", file, "-o", tmp_path / "out", "--jobs", 1)
    wait_for(mark.exists, "minimising")
    process.send_signal(signal.SIGINT)
    assert (process.communicate()[0][:8], process.returncode) == ("s: fails", 3)
    assert "stations 0..9" in (tmp_path / "out/s.cert").read_text()
    result = proved(file, timeout=12)
    assert (result.status, "ran out of its budget" in result.notes[-1]) == ("fails", True)


@pytest.mark.slow
def test_nothing_in_a_file_is_dropped(tmp_path):
    code, results = run_json(
        "proofs",
        without_a_hunt("in_a_list.py", tmp_path),
        *(FILES / f"{name}.py" for name in ("returned", "empty_family", "python_not")),
    )
    statuses = [result.get("status") or result["verdict"] for result in results]
    assert (code, statuses) == (1, ["holds", "fails", "fails", "undecided", "malformed"])
    assert results[3]["notes"] == ["undecided: there are no cases in 'long lines'"]
    assert results[4]["problems"][0]["line"] == 11


@pytest.mark.slow
def test_statements_are_found_wherever_they_are_made_but_not_in_the_module_beside(tmp_path):
    saved(
        tmp_path / "beside.py",
        """from certcheck import *
def true(name): return Statement(name, lambda _: Fact(True, ''), quick=[Cases.every(1)])
theirs = true('theirs')
""",
    )
    file = saved(
        tmp_path / "mine.py",
        "from beside import true\nd = {1: [true('a')]}\nfor n in 'bc': s = true(n)\ntrue('e')\n",
    )
    assert sorted(result.statement for result in certcheck.prove(file, jobs=1)) == list("abce")


def test_a_full_run_keeps_the_users_quick_cases():
    family = [Cases.of("mine", [7], lambda n: Instance(n, ()))]
    statement = Statement("s", lambda case: Bound(case.parameter, "<", 7), quick=family)
    assert proved(statement, depth="full").parameter == "7"


def test_what_was_shown_is_said():
    x = z3.Int("x")
    tested = Statement("t", lambda _: Fact(True, ""), quick=SMALL, repair="x > 0 is added")
    steps = Statement("s", obligations=[Obligation("square", [x > 0], x * x >= x)])
    results = list(certcheck.prove([tested, steps], jobs=1))
    assert [(result.status, result.scope) for result in results] == [("holds", "tested")] * 2
    assert [next(proof_lines(result, None)) for result in results] == [
        "t (repaired): no counterexample in 40 cases, as expected",
        "s: each step holds for all values, and no instance was tried, as expected",
    ]


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: Statement("s"), "needs a conclusion"),
        (lambda: Statement("s", Fact(True, "")), "expected a function"),
        (lambda: Statement("s", print, obligations=[z3.Bool("p")]), "list of Obligation"),
        (lambda: Obligation("s", [1 > 0], z3.Bool("p")), "plain Python True"),
        (lambda: Obligation("s", [], z3.Int("x")), "expected a Z3 formula"),
        (lambda: Cases.hunt(0), "positive whole number"),
        (lambda: certcheck.Case(Instance(1, ())).class_optimum(1), "no external train of class"),
    ],
)
def test_a_wrong_part_is_refused_at_once(make, said):
    with pytest.raises((TypeError, ValueError), match=said):
        make()


def test_no_way_of_asserting_passes_on_a_false_statement():
    true = Statement("true", lambda case: Bound(case.optimum(), ">=", 1), quick=SMALL)
    false = Statement("false", lambda case: Bound(case.optimum(), "=", 1), quick=SMALL)
    results = certcheck.prove([true, false], jobs=1)
    assert [bool(result) for result in results] == [True, False]
    assert (bool(results), all(results), all(results)) == (False, False, False)
    assert certcheck.prove(true, jobs=1)
    assert not Bound(2, "<=", 1)
    with pytest.warns(RuntimeWarning, match="nothing was checked"):
        certcheck.prove(false)


def test_an_error_names_the_instance_that_brought_it_out():
    statement = Statement("s", lambda case: Bound(1 // len(case.instance.trains), "<=", 1))
    with pytest.raises(certcheck.MalformedError) as raised:
        proved(statement)
    assert raised.value.problem.file == __file__
    assert raised.value.problem.hint.endswith("stations 0..1 with no trains")


@pytest.mark.slow
def test_outputs_never_destroy_an_input_or_each_other(tmp_path):
    given = saved(tmp_path / "returned.cert", (DATA / "lemma1-counterexample.cert").read_bytes())
    file, before = FILES / "returned.py", given.read_bytes()
    done = run("proofs", file, "--instance", given, "-o", tmp_path)
    assert (done.returncode, done.stdout, given.read_bytes()) == (2, "", before)
    _, results = run_json("proofs", file, "-", "-o", tmp_path / "out", input=file.read_text())
    assert len({result["counterexample"] for result in results}) == 2
    assert len(list((tmp_path / "out").iterdir())) == 2


def test_stored_counterexamples_are_cases(tmp_path):
    saved(tmp_path / "old.cert", (DATA / "lemma1-counterexample.cert").read_bytes())
    statement = Statement(
        "s", lambda case: Bound(case.instance.last_station, "=", 6), quick=[Cases.stored(tmp_path)]
    )
    assert proved(statement).cases == 1
