import csv
import json
import os
import subprocess
import sys
from math import inf
from xml.etree import ElementTree

import pytest

import certcheck
from certcheck.files.inputs import File
from certcheck.formats.displib.incomb_export import write_solution
from certcheck.judge.optimum import Inquiries
from certcheck.judge.settings import Settings
from certcheck.kernel import rules
from certcheck.options import silent
from certcheck.search.incomb import optimum as incomb
from certcheck.workers.batch import Where
from certcheck.workers.pool import Inline
from tests import support
from tests.support import BEST, DATA, LINE, TWO, cert, run, run_json, saved, table

VERDICTS = DATA / "verdicts"
NAMES = ["verified", "refuted", "malformed", "undecided", "error"]
SLOW = "move A 1..3\nmove B 2..3\n"


@pytest.mark.parametrize(("name", "code", "why"), table("verdicts"))
def test_each_case_gets_its_exit_code(name, code, why):
    assert run("check", VERDICTS / name).returncode == int(code), why


@pytest.mark.parametrize("engine", ["kernel", "z3", "both"])
def test_every_engine_gives_every_case_its_verdict(engine):
    files = sorted(VERDICTS.glob("*.cert"))
    code, results = run_json("check", *files, "--engine", engine)
    verdicts = {os.path.basename(result["file"]): result["verdict"] for result in results}
    assert verdicts == {name: NAMES[int(exit)] for name, exit, _ in table("verdicts")}
    assert code == NAMES.index(results[0]["verdict"])


def test_the_json_keys():
    _, [good, bad] = run_json("check", VERDICTS / "optimal.cert", VERDICTS / "entry-collides.cert")
    assert [good[key] for key in ("max_stretch", "makespan", "max_delay")] == ["4/3", 4, 1]
    assert good["claims"] == [
        {"claim": "max-stretch = 4/3", "holds": True, "by": "kernel"},
        {"claim": "optimal max-stretch", "holds": True, "by": "kernel"},
    ]
    keys = ("rule", "file", "line", "lines", "trains", "station", "time")
    expected = ["collision", bad["file"], 6, [5, 6], ["A", "B"], 2, 1]
    assert [bad["problems"][0][key] for key in keys] == expected


@pytest.mark.parametrize(
    ("body", "said"),
    [
        (
            "move A 1..3\nmove B 1..2\n",
            "  5 | move A 1..3    A arrives from station 1\n  6 | move B",
        ),
        ("move A 2..3\nmove B 1..2\n", "hint: one move too few"),
        (BEST + "claim max-stretch = 1.33\n", "hint: that looks like 4/3 rounded"),
        (BEST + "claim best max-stretch > 3/2\n", "the schedule given has max-stretch 4/3"),
        (SLOW + "claim optimal max-stretch\n", "the better schedule:\n    move A 2..4\n"),
        ("claim best max-stretch < 4/3\n", "no schedule has max-stretch below 4/3"),
    ],
)
def test_a_rejection_helps_its_author(body, said, tmp_path):
    done = run("check", saved(tmp_path / "a.cert", cert(LINE, body)))
    assert (done.returncode, said in done.stdout) == (1, True), done.stdout


@pytest.mark.parametrize("value", ["1", "5/4", "4/3", "7/5", "100"])
def test_each_relation_on_the_optimum(value, tmp_path):
    relations = ["<", "<=", "=", ">=", ">"]
    claims = [f"claim best max-stretch {relation} {value}\n" for relation in relations]
    result = certcheck.check(saved(tmp_path / "a.cert", cert(LINE, *claims)))
    expected = {"1": "00011", "5/4": "00011", "4/3": "01110"}.get(value, "11000")
    assert [claim.holds for claim in result.claims] == [digit == "1" for digit in expected]


def test_the_better_schedule_is_a_certificate(tmp_path):
    [problem] = certcheck.check(VERDICTS / "not-optimal.cert").problems
    assert str(certcheck.check(saved(tmp_path / "b.cert", problem.better)).max_stretch) == "4/3"


def test_engines_that_differ_are_our_fault(monkeypatch):
    monkeypatch.setattr(rules, "violations", lambda *_: [])
    result = certcheck.check(VERDICTS / "entry-collides.cert", engine="both")
    assert (result.verdict.exit_code, "disagree" in result.problems[0].message) == (4, True)


def test_evidence_is_checked_with_no_solver_imported():
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['z3', 'pysat', 'pysolvers']));"
        "import certcheck; r = certcheck.check(sys.argv[1], solver=None);"
        "print(r.verdict, r.claims[1].by, any('certcheck.search' in m for m in sys.modules))"
    )
    command = [sys.executable, "-c", script, DATA / "release-1/clausal.cert"]
    assert subprocess.check_output(command, text=True) == "verified kernel False\n"
    assert run("check", VERDICTS / "optimal.cert", "--no-solver").returncode == 3


def test_wrong_evidence_is_set_aside_and_its_step_is_named(tmp_path):
    lines = (DATA / "release-1/clausal.cert").read_text().splitlines(keepends=True)
    lines[-2] = lines[-2].rsplit(" ", 1)[0] + "\n"
    file = saved(tmp_path / "a.cert", "".join(lines))
    code, [result] = run_json("check", file, "--no-solver")
    problem = result["problems"][0]
    assert (code, problem["rule"], problem["line"]) == (3, "evidence", len(lines) - 1)
    assert f"step {lines[-2].split()[3]} reaches no contradiction" in problem["message"]
    assert certcheck.check(file).claims[1].by == "z3"


def test_a_long_haul_schedule():
    code, [result] = run_json("check", DATA / "bench/longhaul-2000-scheduled.cert")
    assert (code, result["max_stretch"], result["makespan"]) == (0, 717, 1820)


@pytest.fixture
def contest(tmp_path):
    table = "Results;;\r\nTIME;Train;station\r\n;;\r\n"
    table += "4;A;4\r\n0;A;1\r\n1,0;B;2\r\n2;A;2\r\n3;A;3\r\n2;B;3\r\n"
    files = {
        "a-optimal.cert": cert(BEST, "claim optimal max-stretch\n").encode("utf-16"),
        "b-sheet.csv": table.encode("utf-8-sig"),
        "c/solution.json": write_solution(TWO, (((2, 4),), ((1, 2),))),
        "d-slow.txt": cert(LINE, SLOW)
        .upper()
        .replace("\n", "\r")
        .replace(" ", "\xa0")
        .encode("cp1252"),
        "e-boasts.cert": cert(SLOW, "claim optimal max-stretch\n"),
        "f-cheats.cert": cert("stations 0..4\ninternal A 1 -> 4\nmove A 1..3\n"),
        "g-empty.cert": "",
        "h-binary.cert": bytes(range(256)),
        "i-<&>\x1b[31m\n.cert": cert('move "<x>\\u001b[2J" 1\n'),
        ".hidden": "",
    }
    for name, content in files.items():
        saved(tmp_path / "=in" / name, content)
    saved(tmp_path / "=in/line.cert", cert(LINE))
    os.mkfifo(tmp_path / "=in/j-pipe")
    return tmp_path


def test_one_command_judges_and_ranks_a_mixed_folder(contest):
    reports = "--csv", "marks.csv", "--junit", "marks.xml"
    done = run("check", "=in", "--instance", "=in/line.cert", *reports, cwd=contest)
    assert (done.returncode, "\x1b" in done.stdout) == (1, False)
    assert "10 files: 4 verified, 2 refuted, 4 malformed" in done.stdout
    rows = list(csv.DictReader((contest / "marks.csv").read_text().splitlines()))
    assert [(row["rank"], row["file"][:6], row["verdict"]) for row in rows[:7]] == [
        ("1", "'=in/a", "verified"),
        ("1", "'=in/b", "verified"),
        ("1", "'=in/c", "verified"),
        ("4", "'=in/d", "verified"),
        ("", "'=in/e", "refuted"),
        ("", "'=in/f", "refuted"),
        ("", "'=in/g", "malformed"),
    ]
    suite = ElementTree.parse(contest / "marks.xml").find("testsuite")
    assert [len(suite.findall(tag)) for tag in ("testcase", "*/failure", "*/error")] == [10, 2, 4]


def test_each_verdict_in_a_batch_is_that_of_the_file_alone(contest):
    options = {"instance": contest / "=in/line.cert"}
    results = [r for r in certcheck.check_all([contest / "=in"], **options) if "pipe" not in r.file]
    assert results == [certcheck.check(result.file, **options) for result in results]


def test_the_ranking_follows_the_chosen_metric(contest):
    done = run("check", "=in", "--instance", "=in/line.cert", "--rank", "makespan", cwd=contest)
    assert "\n1     =in/d-slow.txt" in done.stdout


def test_the_optimum_is_solved_once_for_a_batch(tmp_path, monkeypatch):
    tasks, search = [], incomb._search
    monkeypatch.setattr(incomb, "_search", lambda *task: (tasks.append(task), search(*task)))
    body = [BEST, SLOW, BEST + "claim best max-stretch > 1.1\n"]
    files = [
        str(saved(tmp_path / f"{n}.cert", cert(body[n % 3], "claim optimal max-stretch\n")))
        for n in range(60)
    ]
    results = certcheck.check_all(files, instance=TWO)
    assert [result.verdict for result in results] == ["verified", "refuted", "verified"] * 20
    assert len(tasks) == 1


def test_a_file_that_used_up_its_time_leaves_the_question_open_for_the_next():
    file = File("a.cert", cert(BEST, "claim optimal max-stretch\n").encode())
    examined = support.examined(Settings(TWO), file)
    inquiries, verdicts = Inquiries("z3", inf, None, Inline(), silent), []
    for seconds in (0, inf):
        inquiry = inquiries.inquiry(examined, TWO, seconds)
        list(inquiries.answer(Where()))
        verdicts.append(inquiry.result(examined).verdict)
    assert verdicts == ["undecided", "verified"]


def test_a_bad_instance_or_command_line_gets_exit_2(tmp_path):
    file = VERDICTS / "optimal.cert"
    for arguments in (
        [],
        [tmp_path],
        [file, "--jobs", 0],
        [file, "--timeout", "nan"],
        [file, "--x"],
    ):
        assert run("check", *arguments).returncode == 2
    done = run("check", file, "--instance", tmp_path / "none", "--json")
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (2, "malformed")
