import json

import pytest

import certcheck
from tests.formats.test_tables import CSV
from tests.support import BEST, LINE, cert, run, saved


@pytest.fixture
def folder(tmp_path, monkeypatch):
    saved(tmp_path / "task.cert", cert(LINE))
    saved(tmp_path / "best.cert", cert("# ours\n", LINE, BEST))
    saved(tmp_path / "best.csv", CSV)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("file", "output", "to"),
    [
        ("best.csv", "task.cert", "cert"),
        ("best.csv", "best.csv", "cert"),
        ("best.cert", "./best.cert", "csv"),
        ("out/solution.json", "out", "displib"),
        ("task.cert", "out", "displib"),  # the earlier solution would stay
        ("best.cert", "-", "displib"),
        ("best.cert", "missing/best.csv", "csv"),
    ],
)
def test_a_harmful_output_is_refused_with_every_file_intact(folder, file, output, to):
    certcheck.convert("best.cert", "out", to="displib")
    before = contents(folder)
    with pytest.raises(certcheck.MalformedError, match="unwritable"):
        certcheck.convert(file, output, to=to, instance="task.cert")
    assert contents(folder) == before


def test_a_certificate_gives_way_to_its_normal_form(folder):
    certcheck.convert("best.cert", "best.cert", to="cert")
    assert (folder / "best.cert").read_text() == cert(LINE, BEST)


def test_a_dash_is_a_standard_stream_and_notes_stay_off_it(folder):
    claiming = cert(LINE, BEST, "claim makespan = 4\n")
    done = run("convert", "-", "--to", "csv", "-o", "-", input=claiming)
    assert (done.returncode, done.stdout) == (0, CSV)
    assert "claims and evidence are left out" in done.stderr
    done = run("convert", "best.cert", "--to", "csv", "-o", "-", "--json")
    assert (done.returncode, json.loads(done.stdout)["verdict"]) == (2, "malformed")


@pytest.mark.parametrize(("objective", "value"), [(None, 1), ("makespan", 4), ("max-delay", 1)])
def test_an_export_is_checked_against_its_own_problem(folder, objective, value):
    certcheck.convert("best.cert", "out", to="displib", objective=objective)
    result = certcheck.check("out/solution.json", instance="out/problem.json")
    assert (result.verdict, result.makespan, result.notes) == ("verified", 4, ())
    assert json.loads((folder / "out/solution.json").read_text())["objective_value"] == value


@pytest.mark.parametrize(("to", "objective"), [("csv", "makespan"), ("displib", "max-stretch")])
def test_an_objective_that_cannot_be_written_is_refused(folder, to, objective):
    with pytest.raises(certcheck.MalformedError, match="objective"):
        certcheck.convert("best.cert", "out", to=to, objective=objective)
