"""The handout, and its checker run by a Python that has nothing installed."""

import json
import subprocess
import sys
from zipfile import ZipFile

import pytest

import certcheck
from certcheck import MalformedError
from certcheck.kernel.metrics import Metric
from tests.judge.course.support import (
    CRASH,
    GOOD,
    NETWORK,
    NETWORK_TABLE,
    OTHER,
    TABLE,
    held,
    zipped,
)
from tests.support import BEST, LINE, cert, run, saved
from tests.workbooks import xlsx

SECRET = "# the trick is to let B go first\n" + cert(LINE, BEST, "claim optimal max-stretch\n")
INSTANCES = {"line1.cert": SECRET, "line10.cert": cert(OTHER), "loop.cert": NETWORK}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    for name, content in INSTANCES.items():
        saved(folder / "instances" / name, content)
    assert run("handout", folder / "instances", "-o", folder / "out").returncode == 0
    return folder


def student(folder, *paths):
    command = [sys.executable, "-I", "-S", folder / "out/check.pyz", *paths]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stderr == ""
    return done


def test_nothing_handed_out_gives_an_answer_away(folder):
    out = folder / "out"
    assert (out / "line1.cert").read_text() == cert(LINE)
    with ZipFile(out / "check.pyz") as archive:
        assert archive.read("instances/line1.cert").decode() == cert(LINE)
        assert [name for name in archive.namelist() if "/search/" in name] == []
    page = (out / "problem.html").read_text()
    assert [words for words in ("trick", "move A", "claim") if words in page] == []


@pytest.mark.parametrize("metric", list(Metric))
def test_the_page_defines_each_metric(folder, metric, tmp_path):
    certcheck.handout(folder / "instances/line1.cert", tmp_path, rank=metric.value)
    assert f"<em>{metric}</em> of a schedule" in (tmp_path / "problem.html").read_text()


@pytest.mark.parametrize("name", ["line1", "loop"])
def test_the_json_is_the_same_instance(folder, name, tmp_path):
    assert json.loads((folder / f"out/{name}.json").read_text())["trains"][0]["name"]
    certcheck.convert(folder / f"out/{name}.json", tmp_path / "again.cert", to="cert")
    assert (tmp_path / "again.cert").read_text() == (folder / f"out/{name}.cert").read_text()


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        ("a.cert", GOOD, 0),
        ("a.csv", TABLE, 0),
        ("loop.csv", NETWORK_TABLE, 0),
        ("line1.cert", CRASH, 1),
        ("loop.csv", NETWORK_TABLE.replace("Loop,3", "Loop,2"), 1),
        ("line1.cert", cert("mvoe A 1\n"), 2),
        ("line1.cert", cert(BEST, "claim optimal makespan\n"), 3),
    ],
)
def test_the_checker_has_the_messages_and_exit_codes_of_check(
    folder, name, content, code, tmp_path
):
    file = saved(tmp_path / name, content)
    theirs = student(folder, file)
    ours = run("check", file, "--instance", folder / "instances", "--no-solver")
    assert (theirs.returncode, theirs.stdout) == (code, ours.stdout)
    assert ours.returncode == code


def test_the_checker_opens_a_zip_and_says_what_it_cannot_read(folder, tmp_path):
    upload = saved(tmp_path / "upload.zip", zipped({"a/line1.csv": TABLE, "b.xlsx": xlsx()}))
    done = student(folder, upload)
    assert (done.returncode, "save it as CSV" in done.stdout) == (3, True)
    assert "no legal schedule for line10, loop" in done.stdout


def test_a_copy_of_the_handout_in_an_upload_is_no_entry(folder, tmp_path):
    files = {f"t/handout/{path.name}": path.read_bytes() for path in (folder / "out").iterdir()}
    [team] = held(tmp_path, files | {"t/line1.csv": TABLE}, INSTANCES, output=tmp_path / "r").teams
    assert [entry.verdict for entry in team.entries] == ["verified", "missing", "missing"]
    assert [file.ignored for file in team.unmatched] == [True] * len(files)
    assert 'class="malformed"' not in (tmp_path / "r/feedback/t.html").read_text()


@pytest.mark.parametrize("output", ["instances", "work"])
def test_a_handout_replaces_nobodys_schedule(folder, output):
    saved(folder / "work/line1.cert", GOOD)
    with pytest.raises(MalformedError, match="would destroy"):
        certcheck.handout(folder / "instances", folder / output)
