"""Every command says how it read an unusual file."""

import shlex
import subprocess

import pytest

import certcheck
from certcheck.formats.displib.incomb_export import write_problem
from tests.support import BEST, COMMAND, LINE, TWO, cert, run, saved

GUESSED = "note: not UTF-8: read as cp1252"


@pytest.mark.parametrize(
    "words",
    [
        "check moves.cert --instance old.cert",
        "convert moves.cert --instance old.cert --to csv -o -",
        "chains old.cert",
        "draw old.cert -o -",
        "bounds old.cert",
        "solve old.cert --method paper",
    ],
)
def test_a_guess_is_told_once_and_stays_off_standard_output(words, tmp_path):
    saved(tmp_path / "old.cert", cert("# café\n", LINE, BEST).encode("cp1252"))
    saved(tmp_path / "moves.cert", cert(BEST))
    done = run(*words.split(), cwd=tmp_path)
    assert (done.returncode, done.stderr.count(f"old.cert: {GUESSED}")) == (0, 1)
    assert GUESSED not in done.stdout


def test_renumbered_stations_are_logged_in_words_that_cannot_steer_a_terminal(tmp_path, caplog):
    exported = write_problem(TWO)
    certcheck.bounds(saved(tmp_path / "a.json", exported))
    assert caplog.messages == []
    certcheck.bounds(saved(tmp_path / "a.json", exported.replace("station 1", "\\u001b[2J")))
    [note] = caplog.messages
    assert "all stations are numbered along the line, from 0: found '\\x1b[2J'" in note


@pytest.mark.parametrize(
    "moves", ["move A 1, 2, 3, 4\nmove B 2, 3\n", "move A 2, 3, 4\nmove B 2, 3\n", "move A 0, 1\n"]
)
def test_stations_in_place_of_times_get_a_hint(moves, tmp_path):
    problem = certcheck.check(saved(tmp_path / "a.cert", cert(LINE, moves))).problems[0]
    assert (
        "times at which the train arrives, not its stations" in f"{problem.message} {problem.hint}"
    )


def test_a_closed_standard_output_is_no_success(tmp_path):
    command = shlex.join([*COMMAND, "solve", str(saved(tmp_path / "a.cert", cert(LINE)))])
    done = subprocess.run(f"{command} >&-", shell=True, capture_output=True, text=True)
    assert (done.returncode, "standard output is closed" in done.stderr) == (2, True)
