"""Rosters, references, notes to the judge, and what goes back to the platform."""

import csv
from fractions import Fraction
from zipfile import ZipFile

import pytest

from certcheck import MalformedError
from tests.judge.course.support import (
    GOOD,
    NETWORK,
    NETWORK_TABLE,
    OTHER,
    OTHER_GOOD,
    OTHER_MOVES,
    SLOW,
    by_name,
    held,
    verdicts,
    zipped,
)
from tests.support import BEST, LINE, cert, saved

SOLVED = {"line1.cert": cert(LINE, BEST), "line10.cert": cert(OTHER, OTHER_MOVES)}
BLACKBOARD = "HW_1_{}_attempt_2026-03-01-09-30-00_line1.cert"
PLATFORMS = {  # a roster, Ada's upload, a stranger's, and the ids of Ada and of Bob
    "plain": ("id,name\ns1,Ada Lovelace\ns2,Bob\n", "Lovelace, Ada/x.cert", "Eve/x.cert", "s1 s2"),
    "Moodle's worksheet": (
        'Identifier,"Full name",Grade\n"Participant 17","Ada Lovelace",\n"Participant 18",Bob,\n',
        "Ada Lovelace_17_assignsubmission_file/x.cert",
        "Eve_19_assignsubmission_file/x.cert",
        "17 18",
    ),
    "Moodle's gradebook": (
        "First name,Last name,ID number,Email address\nAda,Lovelace,s1,a@x\nBob,B,s2,b@x\n",
        "Ada Lovelace_17_assignsubmission_file/x.cert",
        "Eve_19_assignsubmission_file/x.cert",
        "s1 s2",
    ),
    "Canvas": (
        "Student,ID,SIS User ID,SIS Login ID,Section,HW (1)\n    Points Possible,,,,,10\n"
        '"Lovelace, Ada",7,,ada,A,\n"B, Bob",8,,bob,A,\n',
        "lovelaceada_LATE_7_901_line1.cert",
        "eve_9_902_line1.cert",
        "7 8",
    ),
    "Blackboard": (
        "Last Name,First Name,Username,Student ID\nLovelace,Ada,a_l,1\nB,Bob,bob,2\n",
        BLACKBOARD.format("a_l"),
        BLACKBOARD.format("eve"),
        "a_l bob",
    ),
    "Brightspace": (
        "id,name\ns1,Ada Lovelace\ns2,Bob\n",
        "101-900 - Ada Lovelace - Mar 3, 2026 926 PM/x.cert",
        "102-900 - Eve - Mar 3, 2026 800 PM/x.cert",
        "s1 s2",
    ),
}


def rows(path):
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_roster_says_who_is_who(platform, tmp_path):
    table, adas, strangers, ids = PLATFORMS[platform]
    roster, out = saved(tmp_path / "roster.csv", table), tmp_path / "out"
    result = held(tmp_path, zipped({adas: SLOW, strangers: GOOD}), roster=roster, output=out)
    assert [(team.team, team.score) for team in result.teams] == list(
        zip(ids.split(), [1, 0], strict=True)
    )
    assert any("counts for nobody" in note for note in result.notes)
    heads, ada, bob = rows(out / "gradebook.csv")
    assert (heads[0], ada[-1], bob[-1]) == (rows(roster)[0][0], "1.000000", "0.000000")
    assert rows(out / "marks.csv")[1][: len(heads) - 1] == ada[:-1]


def test_an_upload_that_fits_two_rows_counts_for_nobody(tmp_path):
    roster = saved(tmp_path / "roster.csv", "id,name\n1,Li Wei\n2,Wei Li\n")
    result = held(tmp_path, {"Li Wei/x.cert": GOOD, "2/x.cert": SLOW}, roster=roster)
    assert verdicts(result) == {"2": ["verified", "missing"], "1": ["missing", "missing"]}
    assert "several rows" in result.notes[0]


def test_feedback_goes_back_in_moodles_layout(tmp_path):
    held(tmp_path, {"Ada L_17_assignsubmission_file/x.cert": GOOD}, output=tmp_path / "out")
    with ZipFile(tmp_path / "out/feedback.zip") as archive:
        assert archive.namelist() == ["Ada L_17_assignsubmission_file_/feedback.html"]


def test_against_the_reference_a_mark_depends_on_nobody_elses(tmp_path):
    result = held(tmp_path, {"a/x.cert": SLOW}, SOLVED, against="reference")
    assert result.teams[0].score == Fraction(8, 9)
    assert "--against reference" in held(tmp_path, {}, SOLVED).notes[0]
    beaten = held(tmp_path, {}, SOLVED, against="reference", rank="makespan")
    assert (beaten.teams[0].entries[0].value, beaten.teams[0].score) == (3, 1)


def test_an_instance_without_a_legal_schedule_is_no_reference(tmp_path):
    with pytest.raises(MalformedError, match="needs a legal schedule"):
        held(tmp_path, {"a/x.cert": GOOD}, against="reference")


def test_the_judge_hears_of_equal_schedules_and_of_attempts(tmp_path):
    files = {f"{team}/1.cert": SLOW for team in "abc"} | {f"{t}/2.cert": OTHER_GOOD for t in "ab"}
    files["1-9 - Dee - Mar 3, 2026 926 PM/line1.cert"] = SLOW
    files["1-9 - Dee - Mar 4, 2026 1015 AM/line1.cert"] = GOOD
    result = held(tmp_path, files, SOLVED)
    assert result.notes == (
        "1-9 - Dee: the attempt of 2026-03-04 10:15:00 counts for 'line1'",
        "'a', 'b' have the same schedules on 'line1', 'line10'",
        "'1-9 - Dee': the same schedule as the reference on 'line1'",
        "'a', 'b': the same schedule as the reference on 'line10'",
    )
    assert by_name(result)["1-9 - Dee"].entries[0].sent == "2026-03-04 10:15:00"


def test_an_anonymous_leaderboard_has_the_codes_that_the_teams_are_told(tmp_path):
    files = {
        "lovelace/x.cert": GOOD,
        "babbage/x.cert": SLOW,
        "babbage/babbage.cert": cert("move Z 1\n"),
    }
    held(tmp_path, files, output=(out := tmp_path / "out"), anonymous=True, title="Week <3>")
    index = (out / "index.html").read_text()
    own = (out / "feedback/babbage.html").read_text()
    code = own.partition("leaderboard is <code>")[2][:6]
    assert ("lovelace" in index, "babbage" in index, f"<code>{code}</code>" in index) == (
        False,
        False,
        True,
    )
    assert "Week &lt;3&gt;" in index
    assert "Train B sets the max-stretch" in own
    assert "it waits 1 more: 1 at its outer" in own


def test_a_contest_runs_on_networks(tmp_path):
    files = {"a/x.csv": NETWORK_TABLE, "b/x.csv": NETWORK_TABLE.replace("East,5", "East,7")}
    files["c/x.csv"] = NETWORK_TABLE.replace("Loop,3", "Loop,2")
    result = held(tmp_path, files, {"loop.cert": NETWORK}, output=tmp_path / "out")
    assert [team.score for team in result.teams] == [1, Fraction(5, 7), 0]
    assert "2 at Loop" in (tmp_path / "out/feedback/b.html").read_text()
    assert "<svg" in (tmp_path / "out/feedback/c.html").read_text()


def test_a_rosters_own_numbers_are_not_taken_for_moodles(tmp_path):
    roster = saved(tmp_path / "roster.csv", "id,name\n1,Ann Lee\n2,Bob Ray\n3,Cy Dee\n")
    sent = {"Ann Lee_2": GOOD, "Group 1-Bob Ray_1": SLOW, "Guest_3": GOOD}
    files = {f"{name}_assignsubmission_file/x.cert": content for name, content in sent.items()}
    result = held(tmp_path, files, roster=roster)
    assert [(team.team, team.score) for team in result.teams] == [
        ("1", 1),
        ("2", Fraction(8, 9)),
        ("3", 0),
    ]


def test_the_judge_hears_of_a_namesake_and_of_lateness_on_the_worksheet(tmp_path):
    table = "Identifier,Full name,Status\nParticipant 17,Ann Lee,Submitted - 2 hours late\n"
    roster = saved(tmp_path / "roster.csv", table)
    first, second = held(
        tmp_path, {"Ann Lee_99_assignsubmission_file/x.cert": GOOD}, roster=roster
    ).notes
    assert (first.endswith("may be a namesake's"), second.endswith("late, and counted")) == (
        True,
        True,
    )


def test_a_loose_file_counts_for_its_row_and_brightspace_gets_its_own_columns(tmp_path):
    table = "OrgDefinedId,Last Name,First Name,End-of-Line Indicator\n#ann,Lee,Ann,#\n"
    options = {"roster": saved(tmp_path / "roster.csv", table), "output": tmp_path / "out"}
    held(tmp_path, {"ann.cert": GOOD}, title="HW", **options)
    heads, ann = rows(tmp_path / "out/gradebook.csv")
    assert (heads[-2:], ann) == (
        ["HW Points Grade", "End-of-Line Indicator"],
        ["#ann", "Lee", "Ann", "1.000000", "#"],
    )


def test_a_team_that_is_not_judged_yet_gets_no_mark_in_the_gradebook(tmp_path):
    roster = saved(tmp_path / "roster.csv", "id\nann\nbob\n")
    held(tmp_path, {"ann/x.cert": GOOD}, roster=roster, timeout=1e-9, output=tmp_path / "out")
    assert rows(tmp_path / "out/gradebook.csv")[1:] == [["ann", ""], ["bob", "0.000000"]]


def test_without_a_roster_a_folder_of_several_senders_gets_a_note(tmp_path):
    files = {"ann/x.cert": GOOD, "late/bob/x.cert": GOOD, "late/cy/x.cert": SLOW}
    assert held(tmp_path, files).notes == (
        "'bob', 'cy' are one team, late; if not, --roster says who is who",
    )
