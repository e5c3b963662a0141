import io
import os
import sys

import pytest

from certcheck import MalformedError
from certcheck.files import streams
from certcheck.files.inputs import read
from certcheck.files.outputs import check_folder, check_outputs, write
from tests.support import TWO, saved


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "in/a.cert", "precious")
    os.symlink("in/a.cert", "soft")
    os.link("in/a.cert", "hard")
    os.symlink("in", "linked")
    os.symlink("loop", "loop")


@pytest.mark.parametrize(
    "output", ["in/a.cert", "in/../in/a.cert", "soft", "hard", "linked/a.cert"]
)
def test_no_path_to_an_input_is_an_output(output):
    with pytest.raises(MalformedError, match="destroy the input"):
        check_outputs([None, output], [TWO, None, "in/a.cert"])


def test_a_file_in_an_input_folder_is_an_input():
    check_outputs(["in/new.csv"], ["in"])
    with pytest.raises(MalformedError, match="in the folder linked"):
        check_outputs(["soft"], ["linked"])
    with pytest.raises(MalformedError, match="destroy the input"):
        check_folder("linked", ["a.cert"], ["hard"])


@pytest.mark.parametrize(
    "pair", [("x", "./x"), ("in/x", "linked/X"), ("soft", "hard"), ("-", "/dev/stdout")]
)
def test_two_outputs_are_two_files(pair):
    with pytest.raises(MalformedError, match="same place"):
        check_outputs(pair)


@pytest.mark.parametrize(
    "output", ["missing/x", "in", "new/", "", "hard/x", "loop", "x" * 300, "\0", "/dev/fd/987"]
)
def test_what_cannot_be_written_is_refused_beforehand(output):
    with pytest.raises(MalformedError, match="cannot write"):
        check_outputs([output])


@pytest.mark.parametrize("folder", ["-", "", "hard", "hard/x", "loop"])
def test_what_cannot_be_a_folder_is_refused_beforehand(folder):
    with pytest.raises(MalformedError, match="cannot write"):
        check_folder(folder)


def test_checking_changes_nothing():
    before = sorted(os.listdir())
    check_outputs(["new", "hard", "-", os.devnull, os.devnull], ["-", "missing"])
    check_folder("new/deep", ["a"])
    assert (sorted(os.listdir()), read("hard").data) == (before, b"precious")


def test_a_descriptor_open_for_appending_keeps_its_earlier_lines():
    with open("hard", "ab") as log:
        os.symlink(f"/dev/fd/{log.fileno()}", "out")
        check_outputs(["out"])
        write("out", " and more")
    assert read("in/a.cert").data == b"precious and more"


def test_a_dash_is_a_standard_stream(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"typed")))
    write("-", read("-").data + read("-").data)
    assert (capsys.readouterr().out, os.path.exists("-")) == ("typedtyped", False)


def test_a_short_write_is_continued():
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:2])

    streams.write_all(slow := Slow(), b"seven b")
    assert slow.getvalue() == b"seven b"
