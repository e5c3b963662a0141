from fractions import Fraction
from itertools import permutations
from random import Random

import cvc5
import pytest

import certcheck
from certcheck import Instance
from certcheck.formats.writer import write_certificate
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.verdict import Certificate
from certcheck.reductions.relaxation import query_for, refutes
from certcheck.reductions.three_partition import multisets
from certcheck.reductions.three_partition import solve as three_partition
from tests.support import run, run_json, saved

NO, YES = (4, 4, 4, 4, 4, 6), (4, 4, 4, 4, 5, 5)


def relaxation(instance, target):
    return query_for(instance, Target(Metric.MAX_STRETCH, target))


def disguised(instance):
    trains = Random(1).sample(instance.trains, len(instance.trains))
    return Instance(instance.last_station, [t._replace(name=f"t{n}") for n, t in enumerate(trains)])


def cvc5_answer(query):
    solver = cvc5.Solver(terms := cvc5.TermManager())
    parser = cvc5.InputParser(solver, symbols := cvc5.SymbolManager(terms))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, query, "query")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, symbols)
    return said.strip()


def test_the_multisets_and_their_answers():
    sizes = {1: 20, 2: 20, 3: 16, 4: 15}
    answers = [[three_partition(u) for u in multisets(b, c)] for b, c in sizes.items()]
    assert [(len(a), a.count(None)) for a in answers] == [(26, 0), (51, 9), (30, 4), (38, 6)]
    for u in multisets(2, 20):
        found = three_partition(u)
        assert bool(found) == any(2 * sum(three) == sum(u) for three in permutations(u, 3))
        assert not found or (sorted(sum(found, ())), sum(found[0])) == (list(u), sum(found[1]))


@pytest.mark.parametrize(
    ("numbers", "yes"),
    [(YES, True), (NO, False), ((5, 4, 4, 5, 4, 4, 5, 4, 4), True), ((4, 4, 4, 6, 6, 6), False)],
)
def test_the_two_sides_agree_and_the_certificate_verifies(numbers, yes, tmp_path):
    code, [result] = run_json("reduction", *numbers, "-o", tmp_path / "r.cert")
    assert (code, result["agree"], result["schedule_exists"]) == (0, True, yes)
    assert (result["partition"] is not None, result["read_back"]) == (yes, result["partition"])
    checked = certcheck.check(tmp_path / "r.cert", solver=None)
    assert (checked.verdict, checked.claims[0].by, result["by"]) == ("verified", "kernel", "kernel")


@pytest.mark.slow
def test_the_smallest_no_has_the_papers_constants_and_cvc5_confirms_it(tmp_path):
    _, [result] = run_json("reduction", *NO, "--smtlib", tmp_path / "q.smt2")
    assert (result["stations"], result["trains"], result["target"]) == (865, 1420, "135/26")
    assert cvc5_answer((tmp_path / "q.smt2").read_text()) == "unsat"
    assert cvc5_answer(relaxation(*certcheck.paper_reduction(YES))) == "sat"


@pytest.mark.slow
def test_a_no_comes_from_the_instance_alone(tmp_path):
    instance, target = certcheck.paper_reduction(NO)
    assert relaxation(disguised(instance), target) == relaxation(instance, target)
    text = write_certificate(Certificate(disguised(instance)))
    file = saved(
        tmp_path / "a.cert", text.replace("\nend", "\nclaim best max-stretch > 135/26\nend")
    )
    assert run("check", file).returncode == 0


@pytest.mark.slow
def test_a_satisfiable_relaxation_is_no_verdict():
    def short(numbers):
        instance, target = certcheck.paper_reduction(numbers)
        return Instance(865, [t for t in instance.trains if t.name != "P3_12"]), target

    assert refutes(relaxation(*short(NO)), 200_000) is False
    results = certcheck.check_reduction(short, [NO], timeout=4)
    assert [(r.schedule_exists, r.agree) for r in results] == [(None, None)]
    assert not results


def renamed(numbers):
    instance, target = certcheck.paper_reduction(numbers)
    return disguised(instance), target


def largest_first(numbers):
    return certcheck.paper_reduction(sorted(numbers, reverse=True))


def extra_hole(numbers):
    instance, target = certcheck.paper_reduction(numbers)
    gap = next(train.origin for train in instance.trains if train.name == "Q3") + 1
    trains = [train for train in instance.trains if train.external or train.origin != gap]
    return Instance(instance.last_station, trains), target


@pytest.mark.parametrize(
    ("construction", "on_no"), [(renamed, True), (largest_first, True), (extra_hole, False)]
)
def test_no_verdict_depends_on_a_name(construction, on_no):
    results = certcheck.check_reduction(construction, [(3, 3, 4), YES, NO], jobs=1)
    assert [result.agree for result in results] == [True, True, on_no]
    assert {result.by for result in results} == {"kernel"}


@pytest.mark.slow
def test_the_template_is_a_reduction_with_balanced_sources(tmp_path):
    file = saved(tmp_path / "mine.py", run("reduction", "--template").stdout)
    done = run("reduction", "--construction", file)
    summary = "27 sources (14 with a solution, 13 without): 27 agree"
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, summary)


def test_a_changed_construction_learns_where_it_fails():
    def loose(numbers):
        instance, target = certcheck.paper_reduction(numbers)
        return instance, target + Fraction(1, 4)

    assert [r.agree for r in certcheck.check_reduction(loose, [YES, NO])] == [True, False]


@pytest.mark.slow
def test_the_partition_is_read_back_from_someone_elses_schedule(tmp_path):
    run("reduction", *YES, "-o", tmp_path / "r.cert")
    run("convert", tmp_path / "r.cert", "--to", "csv", "-o", tmp_path / "r.csv")
    code, [result] = run_json("reduction", *YES, "--schedule", tmp_path / "r.csv")
    assert (code, result["read_back"]) == (0, [[4, 4, 5], [4, 4, 5]])
    assert run("reduction", *NO, "--schedule", tmp_path / "r.cert").returncode == 2


@pytest.mark.parametrize(
    ("numbers", "said"),
    [
        ((), "found no numbers"),
        ((4, 4), "count of numbers is 2"),
        ((4, 4, 4, 4, 4, 5), "not divisible by B = 2"),
        ((3, 4, 6), "u = 3 is outside C/4 < u < C/2"),
        ((4, -4, 4), "positive"),
        ((10**9,) * 3, "trains on"),
    ],
)
def test_bad_numbers_get_the_condition_that_fails(numbers, said):
    done = run("reduction", *numbers)
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr


def test_a_broken_construction_file_gets_its_own_line(tmp_path):
    file = saved(tmp_path / "c.py", "def construction(numbers):\n    return 1 // 0\n")
    done = run("reduction", 3, 3, 3, "--construction", file)
    assert (done.returncode, "c.py:2: python: ZeroDivisionError" in done.stderr) == (2, True)
