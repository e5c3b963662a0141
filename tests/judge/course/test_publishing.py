"""The output folder: marks, pages, second runs and interruptions."""

import csv
import errno
import re
import shutil

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import certcheck
from certcheck import MalformedError
from certcheck.workers.interrupts import Interrupted
from tests.judge.course.support import (
    CRASH,
    GOOD,
    OTHER_GOOD,
    SLOW,
    held,
    laid_out,
    verdicts,
    zipped,
)
from tests.support import cert, saved
from tests.workbooks import ROWS, xlsx

NAMES = [
    "a;=1+1;",
    "=1+1",
    "#NAME?",
    "007",
    "1-2",
    "<b>&",
    "Zoë 東京",
    "CON",
    "con",
    "_x0041_",
    "a\x07",
]


def text(path):
    return path.read_text(encoding="utf-8")


def marks(out):
    return list(csv.DictReader(text(out / "marks.csv").splitlines()))


def tree(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_names_and_numbers_stay_intact_in_the_marks(tmp_path):
    files = {f"{name}/x.cert": SLOW for name in NAMES} | {"best/x.cert": GOOD}
    held(tmp_path, zipped(files), output=(out := tmp_path / "out"))
    book = openpyxl.load_workbook(out / "marks.xlsx")
    _, best, *rest = book["Marks"].iter_rows()
    assert [cell.value for cell in best[:5]] == [1, "best", 1, 1, 0]
    assert {unescape(row[1].value) for row in rest} == {*NAMES[:-1], "a\\x07"}
    assert {(row[0].value, row[1].data_type) for row in rest} == {(2, "s")}
    assert rest[0][2].value == pytest.approx(8 / 9, abs=1e-14)
    assert [cell.value for cell in book["Entries"][4][2:5]] == ["verified", 1.5, "3/2"]
    rows = marks(out)
    assert not any(re.search("(^|;)=", row["team"]) for row in rows)
    exact = [rows[1][head] for head in ("score", "score_numerator", "score_denominator")]
    assert exact == ["0.888889", "8", "9"]
    pages = {out / row["feedback"] for row in rows}
    assert (pages, len(pages)) == (set((out / "feedback").iterdir()), len(files))


def test_no_name_in_a_zip_leads_out_of_the_folder(tmp_path):
    names = ["../up/x.cert", "/root/x.cert", "a/../../b/x.cert", "..\\c\\x.cert", "C:/x.cert"]
    paths = laid_out(tmp_path, zipped(dict.fromkeys([*names, "d/x.cert"], GOOD)))
    before, out = tree(tmp_path), tmp_path / "deep/down/out"
    assert verdicts(certcheck.contest(*paths, output=out, jobs=1))["d"][0] == "verified"
    assert {path.parent for path in tree(tmp_path).keys() - before} == {out, out / "feedback"}


def test_a_team_is_told_of_its_own_files_and_of_no_others(tmp_path):
    files = {
        "ours/line1-try.cert": CRASH,
        "ours/line1.cert": SLOW.replace(
            "end", "claim optimal max-stretch\nclaim makespan = 9\nend"
        ),
        "ours/typo.cert": cert("mvoe A 1\n"),
        "rivals/secret.cert": GOOD,
        "rivals/line10.cert": "certcheck 1\nprivate\n",
    }
    held(tmp_path, files, output=(out := tmp_path / "out"))
    page = text(out / "feedback/ours.html")
    told = ["both at station 2 at time 1", "move A 1..3", "claim makespan = 9", "did you mean"]
    assert [words for words in told if words not in page] == []
    assert page.count("<svg") == 1
    assert re.findall(rf"rivals|secret|private|2\.\.4|{re.escape(str(tmp_path))}", page) == []
    assert re.findall(r"move |private|<svg", text(out / "index.html")) == []


def test_the_pages_show_a_student_without_moodles_suffix(tmp_path):
    held(tmp_path, {"Ada_7_assignsubmission_file_/x.cert": GOOD}, output=(out := tmp_path / "out"))
    assert [">Ada_7<" in text(page) for page in out.rglob("*.html")] == [True, True]
    assert marks(out)[0]["team"] == "Ada_7_assignsubmission_file_"


def test_a_sheet_that_is_not_read_is_named_to_its_team(tmp_path):
    files = {"a/line1.xlsx": xlsx(Plan=ROWS, Draft=[("to do",)])}
    held(tmp_path, files, output=(out := tmp_path / "out"))
    assert "found no timetable in &#39;Draft&#39;" in text(out / "feedback/a.html")


def test_a_second_run_replaces_only_what_the_first_wrote(tmp_path):
    out = tmp_path / "teams/results"  # among the submissions, where it is no team
    held(tmp_path, {"a/x.cert": GOOD, "b/x.cert": SLOW, "c/x.cert": SLOW}, output=out)
    first = text(out / "index.html")
    held(tmp_path, {}, output=out)
    assert text(out / "index.html") == first
    saved(out / "feedback/rules.html", "<p>mine</p>")
    shutil.copy(out / "feedback/b.html", out / "feedback/b, as sent.html")
    shutil.rmtree(tmp_path / "teams/b")
    held(tmp_path, {}, output=out)
    pages = sorted(path.stem for path in (out / "feedback").iterdir())
    assert pages == ["a", "b, as sent", "c", "rules"]


@pytest.mark.parametrize("name", ["index.html", "marks.csv", "marks.xlsx", "feedback/a.html"])
def test_a_foreign_file_in_the_way_stops_the_contest_at_once(name, tmp_path):
    paths = laid_out(tmp_path, {"a/x.cert": GOOD})
    saved(tmp_path / "out" / name, "mine")
    before = tree(tmp_path)
    with pytest.raises(MalformedError, match="would destroy"):
        certcheck.contest(*paths, output=tmp_path / "out")
    assert tree(tmp_path) == before


def test_a_workbook_that_the_judge_has_edited_is_kept(tmp_path):
    held(tmp_path, {"a/x.cert": GOOD}, output=(out := tmp_path / "out"))
    book = openpyxl.load_workbook(out / "marks.xlsx")
    book["Marks"]["K2"] = "two days late"
    book.save(out / "marks.xlsx")
    with pytest.raises(MalformedError, match=r"marks\.xlsx"):
        held(tmp_path, {}, output=out)


@pytest.mark.parametrize("output", ["teams", "teams/a"])
def test_results_never_go_among_a_teams_files(output, tmp_path):
    with pytest.raises(MalformedError, match="mixed with the submissions"):
        held(tmp_path, {"a/x.cert": GOOD, "b/x.cert": GOOD}, output=tmp_path / output)


def interrupt(text):
    if text.endswith("files"):
        raise KeyboardInterrupt


def test_an_interrupted_contest_keeps_what_it_has(tmp_path):
    files = {"a/line1.cert": GOOD, "b/line1.cert": GOOD, "c/x.cert": OTHER_GOOD}
    with pytest.raises(Interrupted) as stop:
        held(tmp_path, files, output=(out := tmp_path / "out"), progress=interrupt)
    result = stop.value.result
    assert result.verdict.exit_code == 3
    assert verdicts(result) == {
        "a": ["verified", "missing"],
        "b": ["undecided", "missing"],
        "c": ["undecided", "undecided"],
    }
    assert {row["status"] for row in marks(out)} == {"partial"}
    assert ["Partial results" in text(page) for page in out.rglob("*.html")] == [True] * 4


def test_complete_results_are_never_replaced_by_partial_ones(tmp_path):
    held(tmp_path, {"a/x.cert": GOOD, "b/x.cert": SLOW}, output=(out := tmp_path / "out"))
    before = tree(out)
    with pytest.raises(Interrupted) as stop:
        held(tmp_path, {}, output=out, progress=interrupt)
    assert (tree(out), "left as it was" in stop.value.result.notes[-1]) == (before, True)


@pytest.mark.parametrize("name", ["marks.csv", "feedback/a.html", "index.html"])
def test_an_edit_by_hand_survives_a_second_run(name, tmp_path):
    held(tmp_path, {"a/x.cert": GOOD}, output=(out := tmp_path / "out"))
    saved(out / name, text(out / name).replace("1.000", "0.500"))
    before = tree(out)
    with pytest.raises(MalformedError, match="would destroy"):
        held(tmp_path, {}, output=out)
    assert tree(out) == before


def test_a_full_disk_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    held(tmp_path, {"a/x.cert": GOOD, "b/x.cert": SLOW}, output=(out := tmp_path / "out"))
    before, syncs = tree(out), iter(range(2))

    def sync(_):
        if next(syncs, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", sync)
    with pytest.raises(MalformedError, match="No space"):
        held(tmp_path, {}, output=out, rank="makespan")
    assert tree(out) == before


def test_a_second_contest_into_a_folder_in_use_is_refused(tmp_path):
    refusals, out = [], tmp_path / "out"

    def meanwhile(_):
        with pytest.raises(MalformedError) as caught:
            held(tmp_path, {}, output=out)
        refusals.append(caught.value.problem.message)

    held(tmp_path, {"a/x.cert": GOOD}, output=out, progress=meanwhile)
    assert "another contest is writing" in refusals[0]


def test_results_of_release_2_are_set_aside_and_not_lost(tmp_path):
    out = tmp_path / "out"
    saved(out / "index.html", '<meta name="generator" content="certcheck contest (index.html)">')
    saved(out / "marks.csv", "edited")
    held(tmp_path, {"a/x.cert": GOOD}, output=out)
    assert (text(out / "earlier-1/marks.csv"), marks(out)[0]["team"]) == ("edited", "a")
