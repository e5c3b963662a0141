import gzip
import json
import os
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from certcheck.cli import terminal
from certcheck.cli.main import main
from certcheck.formats.displib.incomb_export import write_solution
from certcheck.judge.questions import Optima
from tests.files.zips import zipped
from tests.support import BEST, COMMAND, DATA, LINE, TWO, cert, run, saved, start

TABLE = "train,station,time\nA,2,2\nA,3,3\nA,4,4\nB,2,1\nB,3,2\n"
GIVEN = ["--instance", "task.cert"]
REPORTS = ["--csv", "m.csv", "--junit", "m.xml"]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(Path("task.cert"), cert(LINE))
    saved(Path("subs/b.csv"), TABLE)


def text(name):
    return Path(name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "content",
    [
        TABLE.encode("utf-16"),
        TABLE.partition("\n")[2].encode(),
        TABLE.replace("A,3,3", "A,x").encode(),
        cert("mvoe A 1\n").encode(),
        BEST.encode(),
        cert(BEST).encode() + b"\0\xff",
        write_solution(TWO, (((2, 4),), ((1, 2),))).encode(),
        zipped({"[Content_Types].xml": ""}),
        gzip.compress(TABLE.encode()),
    ],
    ids=["utf-16", "headless", "wrong", "typo", "moves", "nul", "displib", "workbook", "gzip"],
)
def test_a_report_never_replaces_what_the_shell_made_its_name(content, capsys):
    victim = saved(Path("subs/a.csv"), content)
    assert main(["check", *GIVEN, "--csv", "subs/a.csv", "subs/b.csv"]) == 2
    assert (victim.read_bytes(), capsys.readouterr().out) == (content, "")


@pytest.mark.parametrize("report", ["task.cert", "subs/junk", "link", "subs/all.zip"])
def test_a_report_never_replaces_an_input(report):
    saved(Path("subs/junk"), "junk")
    saved(Path("subs/all.zip"), zipped({"a.csv": TABLE}))
    os.link("subs/junk", "link")
    before = Path(report).read_bytes()
    assert main(["check", "subs", *GIVEN, "--csv", "m.csv", "--junit", report]) == 2
    assert (Path(report).read_bytes(), os.path.exists("m.csv")) == (before, False)


@pytest.mark.parametrize("content", ["name,mark\nAda,7\n", '{"a": 1}', b"\0\1", ""])
def test_an_unrelated_file_is_replaced(content):
    saved(Path("m.csv"), content)
    assert main(["check", "subs/b.csv", *GIVEN, "--csv", "m.csv"]) == 0
    assert text("m.csv").endswith("\n1,subs/b.csv,verified,4/3,4,1,,4,3\n")


def test_earlier_reports_among_the_submissions_are_skipped_and_replaced(capsys):
    saved(Path("subs/m.csv"), "")
    reports = ["--csv", "subs/m.csv", "--junit", "subs/m.xml"]
    assert main(["check", "subs", *GIVEN, *reports, "--json"]) == 0
    saved(Path("subs/m.json"), capsys.readouterr().out)
    assert main(["check", "subs", *GIVEN]) == 0
    assert "note: skipped 3 (a report of certcheck)" in capsys.readouterr().err
    assert main(["check", "subs/b.csv", "subs/m.csv", *GIVEN, *reports]) == 0


def test_what_can_be_written_is_written(capsys):
    assert main(["check", "subs/b.csv", *GIVEN, "--csv", "missing/m.csv"]) == 2
    assert capsys.readouterr().out == ""
    assert main(["check", "subs/b.csv", *GIVEN, "--csv", "missing/m.csv", "--junit", "m.xml"]) == 2
    assert float(ElementTree.parse("m.xml").find("*/testcase").get("time")) >= 0
    assert main(["check", "subs/b.csv", *GIVEN, "--csv", "/dev/full", "--junit", "n.xml"]) == 2
    assert "subs/b.csv" in text("n.xml")


def test_a_closed_pipe_costs_no_row():
    saved(Path("subs/a.csv"), "junk")
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "check", "subs", *GIVEN, *REPORTS, "--jobs", "1"]
    assert subprocess.run(command, stdout=writer, stderr=writer).returncode == 3
    os.close(writer)
    assert (text("m.csv").count("subs/"), text("m.xml").count("<testcase")) == (2, 2)


def test_an_interrupted_batch_keeps_its_rows_and_says_that_it_is_partial():
    saved(Path("a.cert"), cert(LINE, BEST))
    line = text(DATA / "bench/saturated-60.cert")
    saved(Path("hard.cert"), line.replace("\nend", "\nclaim best max-stretch >= 2.6\nend"))
    process = start("check", "a.cert", "hard.cert", *REPORTS, "--json", "--jobs", 1)
    assert json.loads(process.stdout.readline())["verdict"] == "verified"
    process.send_signal(signal.SIGINT)
    process.communicate()
    assert process.returncode == 3
    for report in (text("m.csv"), text("m.xml")):
        assert "a.cert" in report
        assert "partial report: interrupted after" in report


def test_a_file_without_a_schedule_says_so_everywhere(capsys):
    saved(Path("subs/a\u3000b.cert"), cert("claim best max-stretch >= 1\n"))
    assert main(["check", "subs", *GIVEN, *REPORTS]) == 0
    assert "a\u3000b.cert  verified  no schedule" in capsys.readouterr().out
    assert "\n,subs/a\u3000b.cert,verified,,,,no schedule,,\n" in text("m.csv")
    assert "no schedule" in ElementTree.parse("m.xml").find("*/testcase/system-out").text
    assert main(["check", "subs", *GIVEN, "--require-schedule"]) == 1


def test_the_standard_streams():
    done = run("check", "-", *GIVEN, "--csv", "-", input=TABLE)
    assert (done.returncode, done.stdout.count("\n"), "-: verified" in done.stderr) == (0, 2, True)
    assert main(["check", "subs", *GIVEN, "--csv", "-", "--json"]) == 2


def test_generate_to_standard_output_and_to_a_log(capsys):
    generate = ["generate", "mixed", "--stations", "3", "-o"]
    assert (main([*generate, "-"]), main([*generate, "missing/x"])) == (0, 2)
    with saved(Path("log"), "earlier\n").open("a") as log:
        subprocess.run([*COMMAND, *generate, "/dev/stdout"], stdout=log, check=True)
    assert text("log") == "earlier\n" + capsys.readouterr().out


def test_a_reader_that_never_reads_does_not_hold_up_the_reports_of_an_interrupt(monkeypatch):
    def stuck(lines, err=False):
        if list(lines):
            raise KeyboardInterrupt

    monkeypatch.setattr(terminal, "say", stuck)
    saved(Path("a.cert"), cert("claim best max-stretch >= 1.1\n"))
    monkeypatch.setattr(Optima, "ask", lambda *_: stuck(["now"]))
    assert main(["check", "a.cert", *GIVEN, *REPORTS]) == 3
    assert "a.cert,undecided" in text("m.csv")


@pytest.mark.parametrize(("options", "noted"), [([], False), (["--rank", "max-stretch"], True)])
def test_a_ranking_that_cannot_be_made_is_noted(options, noted, capsys):
    assert main(["check", str(saved(Path("a.cert"), cert(LINE, BEST))), *options]) == 0
    assert ("nothing is ranked" in capsys.readouterr().err) == noted
