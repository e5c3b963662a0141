import pytest
from hypothesis import given
from hypothesis import strategies as st

from certcheck.files.inputs import File
from certcheck.formats.tables import first_station, steps_of
from certcheck.kernel.model import Instance
from certcheck.models.recognition import Clues, Fit
from certcheck.outcomes import MalformedError
from tests import support
from tests.formats.test_tables import BEST, CSV, ROWS, SOLUTION
from tests.strategies import scheduled
from tests.support import DATA, LINE, TWO, cert, parse

BOTH = "train,station,arrival,departure\n"
PLAIN = "train,station,time,departure\n"


def stored(name):
    return (DATA / "timetables" / name).read_text(encoding="utf-8")


def named(*names):
    return Instance(4, [t._replace(name=n) for t, n in zip(TWO.trains, names, strict=True)])


@pytest.mark.parametrize(
    "content",
    [
        *map(stored, ["arrive-depart.csv", "other-names.csv", "spaces.txt", "wrapped-header.csv"]),
        "Train No.;Stop;Arrival time (step)\n" + ROWS.replace(",", ";"),
        '"Train\nID",station,"time\n[steps]"\n' + ROWS,
        "Train ID   Station   Arrival time\n" + ROWS.replace(",", "     "),
        "Train, station and time\n" + CSV.replace(",", " "),
        "train，station，time\n" + CSV,
        "# " + CSV.replace(",", " "),
        "| train | station | time |\n|---|--:|---|\n"
        + "".join(f"| {row.replace(',', ' | ')} |\n" for row in ROWS.split()),
        CSV.replace("2", "２").replace("3", "٣").replace(",", "，"),
        CSV.replace("A,", '"=""A""",').replace("4,4", "4\u200b,4"),
        "train,station,time\nA,2,2\nA,3,3\nA,4,4\n\ufeffTrain,Station,Time\nB,2,1\nB,3,2\n",
        BOTH + "A,1,,1\nA,2,2,2\nA,3,3,3\nA,4,4,4\nB,2,0,0\nB,2,1,1\nB,3,2,-\n",
        BOTH + "A,1,-,2\nA,2,2,3\nA,3,3,4\nA,4,4,5\nB,2,1,2\nB,3,2,2\n",
        stored("arrive-depart.csv").replace(",", " "),
        "Train,Station 1,Station 2,Station 3,Station 4\nA,0,2,3,4\nB,,1,2,\n",
        "```\ntrain/station,2.0,3.00E+00,４\nA,2,3,4\nB,1,2\n```\n",
        "train arr_2 arr_3 arr_4\nA 2 3 4\nB 1 2 -\n",
        "train,t0,t1,t2,t3,t4\nA,1,1,2,3,4\nB,,2,3\n",
        "train \\ time,0,1,2,3,4\nA,1,1,2,3,4\nB,,2,3\n",
        "station,A,B\n2,2,1\n3,3,2\n4,4,NaN\n",
        "time,A,B\n0,1,\n1,1,2\n2,2,3\n3,3,\n4,4,\n",
        "time,1,2,3,4\n1,A,B\n2,,A,B\n3,,,A\n4,,,,A\n",
        "station,1,2,3,4\n2,B,A\n3,,B,A\n4,,,,A\n",
    ],
)
def test_a_layout_is_read_without_a_remark(content):
    document = parse(content, TWO, "sent")
    assert (document.certificate.schedule, document.text.notes) == (BEST, [])


@given(scheduled(damaged=True), st.permutations(["train", "station", "time"]))
def test_every_grid_reads_as_the_schedule_in_it(case, roles):
    instance, schedule = case
    down, across, inside = roles
    cells = {}
    for train, runs in zip(instance.trains, schedule, strict=True):
        for station, time in enumerate(steps_of(runs), first_station(train)):
            record = {"train": train.name, "station": str(station), "time": str(time)}
            cells.setdefault((record[down], record[across]), []).append(record[inside])
    columns = sorted({column for _, column in cells})
    lines = [",".join([f"{down}/{across}", *columns])]
    for (label, filled), values in cells.items():
        for value in values:
            lines.append(",".join([label, *(value if c == filled else "" for c in columns)]))
    if cells:
        assert parse("\n".join(lines), instance).certificate.schedule == schedule


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (stored("wide.csv"), "the numbered columns are read as stations"),
        ("train,station,time,delay\n" + ROWS.replace("\n", ",9\n"), "the column 'delay'"),
        ("train,station,time,arrival\n" + ROWS.replace("\n", ",9\n"), "the column 'arrival'"),
        ("id,train,station,time\n1," + "1,".join(ROWS.splitlines(True)), "the column 'id'"),
        ("train,station,time,\nA,2,2,9\n" + ROWS, "the column '#4'"),
        ("time,A,B,b\n1,1,2,2\n2,2,3\n3,3\n4,4\n", "the column 'b'"),
        ("A,2,1\n" + CSV, "did not read line 1,"),
        (CSV + "# by hand, twice, at home, alone\n#\n", "did not read line 7 and 1 more"),
        (CSV.replace("A", "Ａ"), "read 'Ａ' as 'A'"),
        (PLAIN + ROWS.replace("\n", ",08:15\n"), "'departure' in line 2 and 4 more"),
        (PLAIN + ROWS + ",,,12\n", "did not read line 7,"),
        (PLAIN + "A,2,2,2.5\ntrain,station,time\n" + ROWS, "'departure' in line 2,"),
        ("train,station,time,dep,dep\n" + ROWS.replace("\n", ",7,8\n"), "columns 'dep', 'dep'"),
        ("train,station,time,\u200btime\n" + ROWS.replace("\n", ",9\n"), "the column 'time'"),
    ],
)
def test_what_is_assumed_or_not_read_gets_a_note(content, note):
    document = parse(content, TWO, "sent")
    [said] = document.text.notes
    assert (document.certificate.schedule, note in said) == (BEST, True)


@pytest.mark.parametrize(
    ("content", "line", "said"),
    [
        (stored("no-header.csv"), 1, "nothing tells stations from times"),
        (ROWS.replace(",", " "), 1, "nothing tells stations from times"),
        (stored("wrong-departures.csv"), 2, "departing from station 2 at time 9, expected 2"),
        (BOTH + "A,2,2,2\nA,3,3,4\nA,4,4,\nB,2,1,1\nB,3,2,\n", 3, "at time 4, expected 3"),
        (BOTH + "A,2,2,2\nA,3,3,3\nA,4,4,\nB,2,1,1\nB,3,2,3\n", 6, "and leaves the line"),
        (PLAIN + "A,2,2,soon\nA,3,3,9\n" + ROWS, 3, "at time 9, expected 3"),
        (BOTH + "A,2,2,soon\n", 2, "in the column 'departure', found 'soon'"),
        (BOTH.replace("\n", ",departure\n") + ROWS, 1, "2 columns named 'departure'"),
        (BOTH + "A,2,,2\n", 2, "in the column 'arrival', found nothing"),
        (BOTH + "B,2,,1\nB,3,2,\n", 3, "B skips station 2"),
        ("train,station,departure\n" + ROWS, 1, "departures do not say"),
        ("train,station,arrival,arr\n" + ROWS, 1, "found 2 columns named 'time'"),
        ("train,0,1,2,3,4\nA,1,1,2,3,4\nB,,2,3\n", 2, "if they are times"),
        ("train,too,3,4\nA,2,3,4\n", 2, "did not read the column 'too'"),
        ("train 2 3 4\nA 2 3 4\nB 1 2\n", 3, "spaces do not show which cell is empty"),
        (CSV.replace("A,3,3", ",3,3"), 3, "is not filled from above"),
        (CSV.replace("A,3,3", "A,3,00:03"), 3, "not a time of day"),
        (CSV.replace("A,4,4", "A,4,2²"), 4, "found '2²'"),
        (CSV.replace("A,4,4", "A,4,４．０００"), 4, "thousands or decimals"),
        ('train,station,time,"a\nb"\nA,2,2,"c\nd"\nA,4,4\n', 5, "A skips station 3"),
    ],
)
def test_a_layout_that_is_wrong_or_ambiguous_gets_its_cause(content, line, said):
    with pytest.raises(MalformedError) as caught:
        parse(content, TWO, "sent")
    problem = caught.value.problem
    assert (problem.line, said in f"{problem.message} {problem.hint}") == (line, True)


@pytest.mark.parametrize(
    ("name", "shown"),
    [("01234", "1234"), ("1.10", "1.1"), ("1E3", "1.00E+03"), ("true", "TRUE"), ("7", "7.0")],
)
def test_a_name_that_a_spreadsheet_has_changed_is_read_with_a_note(name, shown):
    document = parse(stored("zeros.csv").replace("1234", shown), named(name, "B"))
    assert document.certificate.schedule == BEST
    assert document.text.notes == [f"read '{shown}' as '{name}': no other train fits"]


def test_a_changed_name_that_fits_two_trains_is_ambiguous():
    with pytest.raises(MalformedError, match="found '7', which fits '07', '007'"):
        parse(CSV.replace("A", "7"), named("07", "007"))


def test_a_train_may_be_named_like_a_comment_or_a_heading():
    content = CSV.replace("A", "#1").replace("B", "train")
    assert parse(content, named("#1", "train")).certificate.schedule == BEST


@pytest.mark.parametrize(
    ("content", "moved"),
    [
        (CSV, "AB"),
        (CSV.replace("A,3,3", "A,3,x"), "AB"),
        (CSV.replace("B", "C"), ""),
        (SOLUTION, "AB"),
        (cert("move B 1..2\n"), "B"),
        (cert(support.BEST, "cliam makespan = 4\n"), "AB"),
        (cert(support.BEST, "move C 1\n"), ""),
        ("\0\1", ""),
    ],
)
def test_the_trains_that_a_file_moves(content, moved):
    assert Clues(File("sent", content.encode()), None).fit(TWO) is Fit(len(moved))


@pytest.mark.parametrize(
    ("content", "instance"),
    [(cert(LINE, "mvoe A 1\n"), TWO), (cert(support.BEST), None), (CSV, None), ("", None)],
)
def test_the_instance_that_a_file_embeds(content, instance):
    assert Clues(File("sent", content.encode()), None).embedded == instance


GRID = "train,station 2,station 3,station 4\nA,2,3,4\nB,1,2,\n"


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CSV + "Total,14,12\n", "did not read line 7"),
        (CSV + "\nNote: A waits one step for B\n", "did not read line 8"),
        (CSV + "\nA, as you see, waits\n", "did not read line 8"),
        (CSV + "\nStudent,4711\n", "did not read line 8"),
        (CSV.replace(",", " ") + "\nA waits 1 step for B\n", "did not read line 8"),
        ("instance," + "".join(f"{n},{row}" for n, row in enumerate(CSV.splitlines(True)))[2:], ""),
        (GRID + "Max,2,3,4\n", "did not read line 4"),
        (GRID.replace("train", ""), "the corner is empty"),
        (",A,B\n2,2,1\n3,3,2\n4,4,\n", "each row is read as a station"),
        ("station,Train A,Train B\n2,2,1\n3,3,2\n4,4,\n", ""),
        (
            '"train" "station" "time"\n'
            + "".join(
                f'"{n}" {row}\n' for n, row in enumerate(ROWS.replace(",", " ").splitlines(), 1)
            ),
            "#1",
        ),
        (
            '[{"train": "A", "station": 2, "time": 2}, {"train": "A", "station": 3, "time": 3},\n'
            '{"train": "A", "station": 4, "time": 4}, {"train": "B", "station": 2, "time": 1},\n'
            '{"train": "B", "station": 3, "time": 2}]',
            "",
        ),
    ],
)
def test_the_table_is_found_and_what_stands_around_it_is_noted(content, note):
    document = parse(content, TWO)
    assert document.certificate.schedule == BEST
    assert note in "".join(document.text.notes)


@pytest.mark.parametrize(
    ("content", "line", "said"),
    [
        (GRID.replace("B,1,2,", "B 1 2"), 3, "not divided by commas"),
        (GRID.replace("B,1,2,", "b;1;2") + "C,1,2,\n", 4, "expected a train"),
        (CSV.replace("B,2,1", "train,time,station\nB,2,1"), 5, "not the header again"),
        ("train,t0,t1,t2,t3,t4\nA,1,1,2,3,4\ntrain,t1,t2,t3\nB,-,2,3\n", 3, "not the header again"),
        ('[{"train": "A", "station": 2, "time": 1, "time": 2}]', None, "the same key twice"),
        (CSV + "C,1,1\n", 7, "expected a train"),
        (CSV + "\nB,4,x\n", 8, "whole number"),
        (CSV.replace("B,2,1\nB,3,2", "B,2,0\nB,3,1"), 6, "enters at time 1 or later"),
    ],
)
def test_a_row_that_may_be_a_record_is_never_passed_over(content, line, said):
    with pytest.raises(MalformedError, match=said) as caught:
        parse(content, TWO)
    assert caught.value.problem.line == line
