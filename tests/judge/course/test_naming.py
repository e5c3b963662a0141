"""Names in paths, in platforms' downloads and of pages."""

import re
import unicodedata

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from certcheck.files.names import named_by, named_in
from certcheck.judge.course.outputs import page_names
from certcheck.judge.course.platforms import label_of

NAMES = ["line1", "line10", "line", "line-2", "Zürich", "a+b"]


@pytest.mark.parametrize(
    ("path", "named"),
    [
        ("line1.csv", ["line1"]),
        ("final/LINE10/answer.csv", ["line10"]),
        ("our_line1_v2.cert", ["line1"]),
        ("line1 (1).csv", ["line1"]),
        ("line100.csv", []),
        ("outline1.csv", []),
        ("éline1.csv", []),
        ("line-2.csv", ["line-2"]),
        ("line/line-2.csv", ["line", "line-2"]),
        ("line1-line10.csv", ["line1", "line10"]),
        (unicodedata.normalize("NFD", "ZÜRICH.csv"), ["Zürich"]),
        ("a+b.csv", ["a+b"]),
        ("aab.csv", []),
    ],
)
def test_a_path_names_an_instance_by_a_whole_word(path, named):
    assert named_in(path, NAMES) == named


@pytest.mark.parametrize("path", ["1/2.csv", "2-1.cert", "task 1/2 (1).csv", "2 - Copy.csv.gz"])
def test_a_file_named_exactly_after_an_instance_belongs_to_it(path):
    assert named_by(path, "team 1", ["1", "2"]) == ["2"]


def test_a_student_cannot_choose_the_sender_by_a_files_name():
    rest = "b_7_assignsubmission_file_x.csv"
    assert label_of(f"a_1234_56789_{rest}")[1::5] == ("a_1234", rest)
    rest = "b_1234_56789_x.csv"
    assert label_of(f"A_7_assignsubmission_file_{rest}")[1::5] == ("A_7", rest)


awkward = st.text("aA.é\u0301eßsS_~/\\ ıIi\udcff", max_size=3) | st.text(max_size=200)


@settings(derandomize=True, deadline=None)
@given(st.lists(awkward, unique=True, max_size=12))
@example(["CON", "con", "_con", "nul.txt", "COM1", "lpt¹", "..", ".", "", "a ", "a.", "a"])
@example(["x" * 300 + "1", "x" * 300 + "2", "駅" * 100, "é", "e\u0301", "-rf", "a:b", "a*b"])
def test_pages_have_names_of_their_own_on_any_file_system(teams):
    pages = list(page_names(teams).values())
    for fold in (str.upper, str.casefold):
        assert len({fold(unicodedata.normalize("NFD", page)) for page in pages}) == len(teams)
    for page in pages:
        assert len(page.encode()) <= 255
        assert re.fullmatch(r'[^-. ][^<>:"/\\|?*\x00-\x1f.]*\.html', page)
        assert not re.fullmatch(r"(?i)(con|prn|aux|nul|(com|lpt)[\d¹²³]) *\.html", page)


def test_an_ordinary_name_is_its_pages_name():
    assert page_names(["Team 7", "Zoë", "東京"]) == {
        "Team 7": "Team 7.html",
        "Zoë": "Zoë.html",
        "東京": "東京.html",
    }
