"""Every command says how it read an unusual file."""

import pytest

import certcheck
from certcheck.formats.displib.incomb_export import write_problem
from tests.support import BEST, LINE, TWO, cert, run, saved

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
