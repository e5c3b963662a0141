"""Matching, verdicts and scores, through the API and the command."""

import csv
import gzip
import io
import json
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

import certcheck
from certcheck import MalformedError
from tests.judge.course.support import (
    CRASH,
    GOOD,
    INSTANCES,
    OTHER,
    OTHER_GOOD,
    OTHER_MOVES,
    SLOW,
    TABLE,
    by_name,
    held,
    laid_out,
    verdicts,
    zipped,
)
from tests.support import BEST, LINE, ROOT, cert, run, run_json, saved


def workbook(sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table.splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell for cell in row.split(",")])
    book.save(out)
    return out.getvalue()


OTHER_TABLE = "train,station,time\nP,1,1\nP,2,2\nP,3,3\nQ,1,2\nQ,2,3\nQ,3,4\nQ,4,5\n"
BOTH = "instance,train,station,time\n" + "".join(
    f"{name},{row}\n"
    for name, table in (("line1", TABLE), ("line10", OTHER_TABLE))
    for row in table.splitlines()[1:]
)
V, R, M, NONE = "verified", "refuted", "malformed", "missing"
TEAMS = {  # what each sends, its verdicts on line1 and line10, and its unmatched files
    "by name": ({"LINE1.cert": GOOD, "line10/a.cert": OTHER_GOOD}, [V, V], 0),
    "by trains": ({"a.csv": TABLE, "b.cert": OTHER_GOOD}, [V, V], 0),
    "by the trains that enter": ({"a.cert": cert("schedule eager\nenter B 1\n")}, [V, NONE], 0),
    "by some trains": ({"a.cert": cert("move A 1..3\n")}, [R, NONE], 0),
    "embedded over name": ({"line1.cert": cert(OTHER, OTHER_MOVES)}, [NONE, V], 0),
    "name over trains": ({"line1.cert": OTHER_GOOD}, [M, NONE], 0),
    "two names": ({"line1/line10.cert": OTHER_GOOD}, [NONE, V], 0),
    "an altered instance": ({"line1.cert": cert(LINE.replace("..4", "..5"), BEST)}, [R, NONE], 0),
    "an altered instance by its trains": (
        {"a.cert": cert("stations 0..4\ninternal A 1 -> 4\n", "move A 1..3\n")},
        [R, NONE],
        0,
    ),
    "no schedule": ({"a.cert": cert(LINE), "line10.cert": cert("")}, [NONE, R], 1),
    "a false claim": ({"line1.cert": cert(BEST, "claim makespan = 3\n")}, [V, NONE], 0),
    "an open claim": ({"line1.cert": cert(BEST, "claim optimal makespan\n")}, [V, NONE], 0),
    "drafts": ({"1.cert": CRASH, "2.cert": SLOW, "3.cert": GOOD, "line1.txt": "?"}, [V, NONE], 1),
    "packed": ({"a.zip": zipped({"line1.csv.gz": gzip.compress(TABLE.encode())})}, [V, NONE], 0),
    "sheets": (
        {"all.xlsx": workbook({"About": "us", "Line10": OTHER_TABLE, "line1": TABLE})},
        [V, V],
        0,
    ),
    "a sheet named by chance": ({"line10.xlsx": workbook({"my line1": OTHER_TABLE})}, [NONE, V], 0),
    "one bad sheet": ({"all.xlsx": workbook({"line1": "?", "line10": OTHER_TABLE})}, [M, V], 0),
    "sheets by their trains": ({"a.xlsx": workbook({"a": TABLE, "b": OTHER_TABLE})}, [V, V], 0),
    "one table": ({"all.csv": BOTH}, [V, V], 0),
    "JSON rows": ({"all.json": json.dumps(list(csv.DictReader(BOTH.splitlines())))}, [V, V], 0),
    "a program": (
        {"line1.py": f'print("""\n{TABLE}""")', "config.json": '{"seed": 1}'},
        [NONE, NONE],
        2,
    ),
    "no first line": ({"line1.txt": BEST}, [M, NONE], 0),
    "one sheet": ({"line10.xlsx": workbook({"Sheet1": OTHER_TABLE})}, [NONE, V], 0),
    "strangers": ({"a.cert": cert("move Z 1\n"), "report.pdf": b"%PDF\0"}, [NONE, NONE], 2),
    "a bomb": ({"a.zip": zipped({"line10.cert": bytes(30_000_000)}), "b.cert": GOOD}, [V, M], 0),
    "a damaged zip": ({"a.zip": zipped({"a": GOOD})[:40], "b.cert": GOOD}, [V, NONE], 1),
}


@pytest.fixture(scope="module")
def everyone(tmp_path_factory):
    files = {
        f"{team}/{name}": content
        for team, (sent, _, _) in TEAMS.items()
        for name, content in sent.items()
    }
    return held(tmp_path_factory.mktemp("contest"), files)


@pytest.mark.parametrize("team", TEAMS)
def test_each_file_finds_its_instance_and_its_verdict(everyone, team):
    _, expected, unmatched = TEAMS[team]
    assert verdicts(everyone)[team] == expected
    assert len(by_name(everyone)[team].unmatched) == unmatched
    assert not everyone.partial


def test_the_best_legal_file_counts(everyone):
    entry = by_name(everyone)["drafts"].entries[0]
    assert (Path(entry.file).name, entry.value, entry.score) == ("3.cert", Fraction(4, 3), 1)


def test_a_sheet_is_named_with_its_workbook_and_read_as_a_table(everyone):
    entry = by_name(everyone)["one bad sheet"].entries[0]
    assert entry.file.endswith("all.xlsx[line1]")
    assert "header" in entry.problem
    assert "certcheck" not in entry.problem


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", TABLE.partition("\n")[2], "line 1: found no header"),
        ("a.cert", cert("stations 0..1\ninternal Z 0 -> 1\nmove Z 1\n"), "not in the contest"),
        ("a.xlsx", workbook({"line1": TABLE, "b": "P,1,1"}), "line 1: found no header"),
    ],
    ids=["no header", "a strange instance", "a sheet without a header"],
)
def test_the_judge_hears_why_a_file_fits_no_instance(name, content, cause, tmp_path):
    [unmatched] = held(tmp_path, {f"t/{name}": content}).teams[0].unmatched
    assert cause in unmatched.problem


def test_a_file_with_the_wrong_instances_name_is_told_the_right_one(everyone):
    problem = by_name(everyone)["name over trains"].entries[0].problem
    assert problem.endswith("its trains are those of 'line10'")


def test_a_file_that_fits_several_instances_counts_for_none(tmp_path):
    twins = {"a.cert": cert(LINE), "b.cert": cert(LINE.replace("..4", "..5"))}
    twins["c.cert"] = twins["b.cert"]
    files = {"t/x.cert": GOOD, "u/x.cert": cert(LINE, BEST)}
    files["u/c.cert"] = twins["b.cert"].replace("end", f"{BEST}end")
    result = held(tmp_path, files, twins)
    assert verdicts(result) == {"t": [NONE] * 3, "u": [V, NONE, V]}
    assert "several instances: 'a', 'b'" in by_name(result)["t"].unmatched[0].problem


def test_the_command_prints_exact_scores_and_shared_ranks(tmp_path):
    files = {"b/x.cert": GOOD, "a/x.csv": TABLE, "c/x.cert": SLOW, "d/x.cert": CRASH}
    code, teams = run_json("contest", *laid_out(tmp_path, zipped(files)))
    assert code == 0
    assert [(team["team"], team["rank"], team["score"]) for team in teams] == [
        ("a", 1, 1),
        ("b", 1, 1),
        ("c", 3, "8/9"),
        ("d", 4, 0),
    ]
    first, second = teams[2]["entries"]
    assert (first["instance"], first["verdict"], first["value"]) == ("line1", V, "3/2")
    assert first["file"].endswith("x.cert")
    assert (second["verdict"], second["file"], second["value"]) == (NONE, None, None)


def test_a_best_value_of_zero_scores_one(tmp_path):
    free = {"free.cert": cert("stations 0..1\ninternal A 0 -> 1\n")}
    files = {"a/x.cert": cert("move A 1\n"), "b/x.cert": cert("move A 2\n")}
    result = held(tmp_path, files, free, rank="max-delay", output=tmp_path / "out")
    assert [(team.team, team.score) for team in result.teams] == [("a", 1), ("b", 0)]


def test_a_late_entry_changes_scores_and_nothing_else(tmp_path):
    def findings(result):
        entries = by_name(result)["a"].entries
        bounds = [instance.lower for instance in result.instances]
        return [(e.file, e.verdict, e.value, e.problem) for e in entries], bounds

    before = held(tmp_path, {"a/x.cert": SLOW, "a/line10.cert": "?"})
    solved = certcheck.solve(tmp_path / "instances/line1.cert", evidence=True).certificate
    after = held(tmp_path, {"A late/x.cert": solved})
    assert findings(before) == findings(after)
    assert [by_name(result)["a"].score for result in (before, after)] == [1, Fraction(8, 9)]


def test_the_lower_bound_takes_only_evidence_that_the_kernel_accepts(tmp_path):
    line = ROOT / "docs/examples/contest/instances/busy.cert"
    proved = certcheck.solve(line, evidence=True)
    forged = proved.certificate.replace("best max-stretch >= 6/5", "best max-stretch >= 9")
    assert forged != proved.certificate
    result = held(tmp_path, {"a": None}, {"proved.cert": proved.certificate})
    assert (result.instances[0].lower, result.instances[0].best) == (proved.upper, None)
    result = held(tmp_path / "2", {"a": None}, {"forged.cert": forged})
    assert result.instances[0].lower <= proved.upper
    assert any("evidence proves nothing" in note for note in result.notes)


def test_a_link_out_of_a_teams_folder_is_not_followed(tmp_path):
    _, teams = laid_out(tmp_path, {"a/line1.cert": GOOD, "b/own.txt": OTHER_GOOD})
    try:
        (teams / "b/line1.cert").symlink_to(teams / "a/line1.cert")
        (teams / "b/all").symlink_to(teams / "a")
        (teams / "c").symlink_to(saved(tmp_path / "elsewhere/x.cert", GOOD).parent)
    except OSError:
        pytest.skip("this system allows no links")
    assert verdicts(held(tmp_path, {})) == {"a": [V, NONE], "b": [M, V], "c": [V, NONE]}


def test_a_file_out_of_time_is_undecided(tmp_path):
    paths = laid_out(tmp_path, {"a/line1.cert": GOOD, "b/x.cert": GOOD})
    code, teams = run_json("contest", *paths, "--timeout", "1e-9")
    found = [[entry["verdict"] for entry in team["entries"]] for team in teams]
    assert (code, found) == (3, [["undecided", NONE], ["undecided", "undecided"]])
    assert all(team["partial"] for team in teams)


@pytest.mark.parametrize(
    ("instances", "files", "message"),
    [
        ({"a.cert": "certcheck 1\nstations 0..\nend\n"}, {"t": None}, "a.cert:2"),
        (INSTANCES | {"a.txt": "certcheck 1\n"}, {"t": None}, "a.txt"),
        (INSTANCES | {"LINE1.txt": cert(LINE)}, {"t": None}, "is also that of"),
        ({"README.md": "# Rules"}, {"t": None}, "no instance file"),
        (INSTANCES, {}, "teams"),
        (INSTANCES, zipped({"t/x.cert": GOOD})[:60], "download.zip"),
    ],
    ids=["broken", "broken as text", "one name twice", "none", "no submissions", "cut-off zip"],
)
def test_what_cannot_be_read_as_a_whole_is_refused(instances, files, message, tmp_path):
    with pytest.raises(MalformedError, match=message):
        held(tmp_path, files, instances, output=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_judge_is_told_of_all_that_was_passed_over(tmp_path):
    files = {"a/x.cert": cert("move Z 1\n"), "lost.cert": GOOD}
    done = run("contest", *laid_out(tmp_path, files, INSTANCES | {"README.md": "# Rules"}))
    assert done.returncode == 0
    assert all(name in done.stderr for name in ("x.cert", "lost.cert", "README.md"))
    assert "a: line1, line10: missing" in done.stdout
