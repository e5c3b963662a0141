"""Networks and DISPLIB problems, from the command line and from Python."""

import json
from fractions import Fraction

import pytest

import certcheck
from certcheck.kernel.metrics import Metric
from tests.support import DATA, LINE, ROOT, parse, run, run_json, saved, table

CASES = DATA / "networks"
JUNCTION = ROOT / "docs/examples/displib/problems/junction.json"
QUEUE = "station A holds 2\nstation B\nlink A -> B takes 3\ntrain x A -> B\ntrain y A -> B\n"
STUCK = "station A\nstation B\nlink A <-> B\ntrain x A -> B\ntrain y B -> A\n"
BOUND = "evidence 1 best max-delay >= 3\n"
SPLIT = "evidence 1 cycle 1 x:1 < y:1\nevidence 1 cycle 2 y:1 < x:1\n"
SPLIT += "evidence 1 split 3 x:1 y:1 from 1 2\n"


def cert(*parts):
    return f"certcheck 3\n{''.join(parts)}end\n"


@pytest.mark.parametrize("engine", ["kernel", "z3"])
def test_each_case_has_its_verdict(engine):
    for name, code, *_ in table("networks"):
        assert certcheck.check(CASES / name, engine=engine).verdict.exit_code == int(code), name


@pytest.mark.parametrize("row", [row for row in table("networks") if row[2]], ids=lambda r: r[0])
def test_each_case_has_its_optima_with_evidence(row, tmp_path):
    for metric, value in zip(Metric, row[2:5], strict=True):
        result = certcheck.solve(CASES / row[0], objective=metric, evidence=True, jobs=1)
        assert (result.status, result.upper) == (
            (value, None) if value == "infeasible" else ("optimal", Fraction(value))
        )
        written = saved(tmp_path / "best.cert", result.certificate)
        assert certcheck.check(written, solver=None).verdict == "verified"


def test_a_deadlock_names_its_trains_and_exits_1(tmp_path):
    bystander = "station C\nlink C -> A\ntrain z C -> A ready 9\n"
    file, out = saved(tmp_path / "a.cert", cert(STUCK, bystander)), tmp_path / "out.cert"
    code, [result] = run_json("solve", file, "-o", out)
    assert (code, result["status"], result["by"]) == (1, "infeasible", "kernel")
    assert result["notes"][0].endswith("even without the others: 'x', 'y'")
    assert "claim infeasible" in out.read_text()


@pytest.mark.parametrize(
    ("network", "claim", "verdict"),
    [
        (QUEUE, "best max-delay = 3", "verified"),
        (QUEUE, "best makespan < 6", "refuted"),
        (QUEUE, "best max-stretch > 2", "refuted"),
        (QUEUE, "infeasible", "refuted"),
        (QUEUE + "move x 3\nmove y 6\n", "optimal max-stretch", "verified"),
        (QUEUE + "move x 3\nmove y 7\n", "optimal max-stretch", "refuted"),
        (STUCK, "infeasible", "verified"),
        (STUCK, "best makespan <= 99", "refuted"),
        (STUCK, "best makespan > 99", "verified"),
    ],
    ids=range(9),
)
def test_a_search_settles_claims_that_the_file_does_not(network, claim, verdict, tmp_path):
    file = saved(tmp_path / "a.cert", cert(network, f"claim {claim}\n"))
    assert certcheck.check(file, solver=None).verdict == "undecided"
    for solver in ("auto", "z3"):
        assert certcheck.check(file, solver=solver).verdict == verdict


def test_flawed_evidence_is_set_aside_at_its_line(tmp_path):
    content = cert(QUEUE, "claim best max-delay >= 3\n", BOUND, SPLIT)
    assert certcheck.check(saved(tmp_path / "a.cert", content), solver=None).verdict == "verified"
    file = saved(tmp_path / "b.cert", content.replace("y:1 < x:1", "x:0 < y:2"))
    result = certcheck.check(file, solver=None)
    assert (result.verdict, {problem.line for problem in result.problems}) == ("undecided", {7, 10})


@pytest.mark.parametrize(
    ("content", "line", "why"),
    [
        (cert(QUEUE, "train z A -> C\n"), 7, "C, which is no station"),
        (cert(QUEUE, "train z B -> A\n"), 7, "no link leads that way"),
        (cert(QUEUE, "train z A\n"), 7, "two stations or more"),
        (cert(QUEUE, "link B <-> A\n"), 7, "two links lead from A to B"),
        (cert(QUEUE, "link B -> A tracks 0\n"), 7, "must be from 1"),
        (cert(QUEUE, "station C holds 0\n"), 7, "must be from 1"),
        (cert(QUEUE, "station A\n"), 7, "two stations are named A"),
        (cert(QUEUE, SPLIT), 7, "lacks its 'best' or 'infeasible' line"),
        (cert(QUEUE, "evidence 1 infeasible\n"), 7, "needs 'cycle' and 'split' lines"),
        (cert(QUEUE, BOUND, "evidence 1 infeasible\n"), 8, "two bounds"),
        (cert(QUEUE, BOUND, SPLIT, "evidence 1 step 8 from 7\n"), 7, "no other argument"),
        (cert(QUEUE, BOUND, "evidence 1 cycle 2 x:1 < y:1\n"), 8, "expected step 1"),
        (cert(QUEUE, BOUND, "evidence 1 cycle 1 x < y\n"), 8, "such as up:2"),
        (cert(QUEUE, BOUND, "evidence 1 weight 1 trains x y\n"), 8, "nothing about a network"),
        (cert(LINE, BOUND, SPLIT), 8, "nothing about an in-comb"),
        (cert(LINE, BOUND, SPLIT).replace("certcheck 3", "certcheck 2"), 6, "format version 2"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input_is_refused_at_its_line(content, line, why):
    with pytest.raises(certcheck.MalformedError, match=why) as error:
        parse(content)
    assert error.value.problem.line == line


def test_evidence_on_trains_with_odd_names_reads_back(tmp_path):
    odd = QUEUE.replace("train x", "train from").replace("train y", 'train "a:1 < b, \\"c"')
    result = certcheck.solve(saved(tmp_path / "a.cert", cert(odd)), evidence=True, jobs=1)
    written = saved(tmp_path / "b.cert", result.certificate)
    assert certcheck.check(written, solver=None).verdict == "verified"


@pytest.mark.parametrize("family", ["line", "single-track", "tree", "ring"])
def test_a_generated_network_has_its_size_and_a_schedule(family):
    network = certcheck.generate(family, 6, seed=1, trains=9)
    assert (len(network.stations), len(network.trains)) == (6, 9)
    assert network == certcheck.generate(family, 6, seed=1, trains=9)
    assert certcheck.check(certcheck.solve(network, jobs=1).schedule).verdict == "verified"


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ("ring --stations 1", "found 1 stations, expected 2 to"),
        ("ring --stations 5 --trains 0", "found 0 trains, expected 1 to"),
        ("mixed --stations 5 --trains 3", "only for line, single-track, tree, ring"),
    ],
)
def test_generate_refuses_a_size_that_it_cannot_make(arguments, why):
    done = run("generate", *arguments.split())
    assert (done.returncode, why in done.stderr) == (2, True)


def test_a_displib_solution_is_beaten_and_then_called_optimal(tmp_path):
    out = tmp_path / "out.json"
    code, [result] = run_json("solve", JUNCTION, "-o", out)
    assert (code, result["status"], result["upper"], result["by"]) == (0, "optimal", 5, "z3")
    assert certcheck.check(out, instance=JUNCTION).cost == 5
    late = json.loads(out.read_text())
    late["events"][-1]["time"] += 100
    start = saved(tmp_path / "late.json", json.dumps(late))
    assert certcheck.check(start, instance=JUNCTION).cost > 5
    assert certcheck.solve(JUNCTION, start=start, jobs=1).upper == 5
