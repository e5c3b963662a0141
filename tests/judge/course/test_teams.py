"""Who the teams are, in folders and in the downloads of learning platforms."""

import pytest

from certcheck import MalformedError
from certcheck.files.tree import Tree
from certcheck.judge.course.teams import find_teams
from tests.judge.course.support import GOOD, laid_out, zipped

WHEN = "attempt_2025-03-01-09-30-00"
ONE = zipped({"line1.cert": GOOD})
LAYOUTS = {
    "folders and zips": (
        {"J. Doe/line1.cert": GOOD, "b.v2.zip": ONE},
        {"J. Doe": ["line1.cert"], "b.v2": ["line1.cert"]},
    ),
    "wrappers and debris": (
        {"all/2025/a/x.cert": GOOD, "all/2025/b.zip": ONE, "__MACOSX/all/._a": "?"},
        {"a": ["x.cert"], "b": ["line1.cert"]},
    ),
    "a download in a folder": (
        {"download.zip": zipped({"a/x.cert": GOOD, "b.zip": ONE})},
        {"a": ["x.cert"], "b": ["line1.cert"]},
    ),
    "one team's zip of a folder": (
        {"a.zip": zipped({"work/x.cert": GOOD})},
        {"a": ["work/x.cert"]},
    ),
    "a download of one student": (
        {"download.zip": zipped({"A_7_assignsubmission_file/x.cert": GOOD})},
        {"A_7_assignsubmission_file": ["x.cert"]},
    ),
    "a wrapper around one team": ({"all/a/x.cert": GOOD}, {"a": ["x.cert"]}),
    "one team": ({"a/x.cert": GOOD}, {"a": ["x.cert"]}),
    "one team with a folder for each instance": (
        {"a/line1/x.cert": GOOD, "a/Line10/x.cert": GOOD},
        {"a": ["Line10/x.cert", "line1/x.cert"]},
    ),
    "one team with drafts": (
        {"a/line1.cert": GOOD, "a/old/x.cert": GOOD},
        {"a": ["line1.cert", "old/x.cert"]},
    ),
    "a team named as an instance": (
        {"all/line1/x.cert": GOOD, "all/b/x.cert": GOOD},
        {"line1": ["x.cert"], "b": ["x.cert"]},
    ),
    "a folder and a zip of one stem": (
        {"a/x.cert": GOOD, "a.zip": ONE},
        {"a": ["x.cert"], "a.zip": ["line1.cert"]},
    ),
    "a zip that is none": ({"a.zip": "Rar!", "b.zip": ONE}, {"a": ["a.zip"], "b": ["line1.cert"]}),
    "numbered teams": (
        {"class_2025_1001_a.zip": ONE, "class_2025_1002_b.zip": ONE},
        {"class_2025_1001_a": ["line1.cert"], "class_2025_1002_b": ["line1.cert"]},
    ),
    "numbered teams and a numbered file": (
        {"t_25_101_a.zip": ONE, "t_25_102_b/x.cert": GOOD, "u_25_103_x.cert": GOOD},
        {"t_25_101_a": ["line1.cert"], "t_25_102_b": ["x.cert"], "u_25": ["x.cert"]},
    ),
    "Moodle with a dot for a first name": (
        {
            ". Sari_7_assignsubmission_file_x.cert": GOOD,
            "._. Sari_7_assignsubmission_file_x.cert": "?",
        },
        {". Sari_7": ["x.cert"]},
    ),
    "Moodle": (
        {
            "A B_11_assignsubmission_file_/work.zip": ONE,
            "C D_12_assignsubmission_file/x.cert": GOOD,
            "C D_12_assignsubmission_onlinetext/onlinetext.html": "<p>late</p>",
        },
        {
            "A B_11_assignsubmission_file_": ["work.zip/line1.cert"],
            "C D_12": ["onlinetext.html", "x.cert"],
        },
    ),
    "Moodle with one student": (
        {"A B_11_assignsubmission_file_/work.zip": ONE},
        {"A B_11_assignsubmission_file_": ["work.zip/line1.cert"]},
    ),
    "Moodle without folders": (
        {
            "A B_11_assignsubmission_file_x.cert": GOOD,
            "A B_11_assignsubmission_file_y.cert": GOOD,
            "A B_12_assignsubmission_file_x.cert": GOOD,
        },
        {"A B_11": ["x.cert", "y.cert"], "A B_12": ["x.cert"]},
    ),
    "Canvas": (
        {
            "ab_1234_900001_line1.cert": GOOD,
            "ab_LATE_1234_900002_more.zip": ONE,
            "cd_1235_900003_line1-1.cert": GOOD,
        },
        {"ab_1234": ["line1.cert", "more.zip/line1.cert"], "cd_1235": ["line1-1.cert"]},
    ),
    "Blackboard": (
        {
            f"Task 1_ab_{WHEN}.txt": "Name: ...",
            f"Task 1_ab_{WHEN}_work.zip": ONE,
            f"Task 1_cd_{WHEN}.txt": "Name: ...",
            f"Task 1_cd_{WHEN}_x.cert": GOOD,
            f"Task 1_ef_{WHEN}.txt": "No files were attached to this submission.",
        },
        {"Task 1_ab": ["work.zip/line1.cert"], "Task 1_cd": ["x.cert"], "Task 1_ef": []},
    ),
}
REMARKS = dict.fromkeys(("numbered teams", "a folder and a zip of one stem"), ("are a team each",))
REMARKS |= dict.fromkeys(("wrappers and debris", "a wrapper around one team"), ("folder of teams",))
REMARKS["a team named as an instance"] = ("folder of teams", "named as an instance")


def teams_in(submissions):
    with Tree(once=False) as tree:
        return find_teams(tree.top(str(submissions)), ["line1", "line10"])


def paths(teams):
    return {team.name: sorted(one.path for one, _ in team.files()) for team in teams}


@pytest.mark.parametrize("packed", [False, True], ids=["folder", "zip"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_teams_are_found(layout, packed, tmp_path):
    files, expected = LAYOUTS[layout]
    _, submissions = laid_out(tmp_path, zipped(files) if packed else files)
    teams, notes = teams_in(submissions)
    assert paths(teams) == expected
    remarks = REMARKS.get(layout, ())
    assert (bool(notes), all(any(words in note for words in remarks) for note in notes)) == (
        bool(remarks),
        True,
    )


def test_a_hidden_team_is_named_however_much_debris_comes_before_it(tmp_path):
    files = {f"{team}/.DS_Store": "?" for team in ("#1", "#2", "#3", "#4", "#5", "#6")}
    _, submissions = laid_out(tmp_path, files | {".NET/x.cert": GOOD})
    with Tree(once=False) as tree:
        tree.top(str(submissions))
    assert ".NET" in tree.notes()[0]


def test_an_empty_folder_is_a_team_and_a_loose_file_is_reported(tmp_path):
    files = {"grades.csv": "id", "all/a": None, "all/b/x.cert": GOOD, "all/lost.cert": GOOD}
    teams, notes = teams_in(laid_out(tmp_path, files)[1])
    assert paths(teams) == {"a": [], "b": ["x.cert"]}
    assert ["grades.csv" in notes[0], "lost.cert" in notes[2]] == [True, True]


def test_loose_files_alone_are_no_contest(tmp_path):
    with pytest.raises(MalformedError, match="found no team"):
        teams_in(laid_out(tmp_path, {"line1.cert": GOOD})[1])
