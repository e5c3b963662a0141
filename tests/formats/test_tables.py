import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certcheck.formats.displib.incomb_export import write_problem, write_solution
from certcheck.formats.timetable.writer import write_timetable
from certcheck.kernel.model import Instance
from certcheck.outcomes import MalformedError
from tests.formats.test_certificate import names
from tests.strategies import scheduled
from tests.support import DATA, TWO, parse

BEST = (((2, 4),), ((1, 2),))
ROWS = "A,2,2\nA,3,3\nA,4,4\nB,2,1\nB,3,2\n"
CSV = "train,station,time\n" + ROWS
SOLUTION = write_solution(TWO, BEST)


@pytest.mark.slow
@given(scheduled(damaged=True, most=4), st.lists(names, min_size=4, unique=True))
def test_both_formats_read_back_what_was_written(case, new_names):
    instance, schedule = case
    trains = [t._replace(name=name) for t, name in zip(instance.trains, new_names, strict=False)]
    instance = Instance(instance.last_station, trains)
    for write in (write_solution, write_timetable):
        read = parse(write(instance, schedule), instance).certificate.schedule
        assert read == (schedule if any(schedule) else None)


def test_names_that_look_like_formulas_stay_text():
    instance = Instance(
        4, [t._replace(name=n) for t, n in zip(TWO.trains, ("=A1", "'=A1"), strict=True)]
    )
    written = write_timetable(instance, BEST)
    assert {line.split(",")[0] for line in written.splitlines()[1:]} == {"'=A1", "''=A1"}
    assert parse(written, instance).certificate.schedule == BEST


@pytest.mark.parametrize(
    "content",
    [
        "sep=;\n" + CSV.replace(",", ";"),
        CSV.replace(",", "\t"),
        "Our timetable, by train,\n,,\n\n" + CSV + ",,\n\n",
        " Train , STATION ,Time\n" + ROWS.replace(",", " , "),
        'note,time,station,train\n"a, b",2,2,A\n,3,3,A\n,4,4,A\n,1,2,B\n,2,3,B\n',
        "train,station,time\n" + "".join(sorted(ROWS.splitlines(True), reverse=True)),
        CSV.replace(",3", ",3.0"),
        CSV.replace(",3", ",3E+00").replace(",4", ",0.400000e+01"),
        CSV.replace(",", ";").replace(";3", ";3,00"),
        CSV + "A,1,0\nB,2,0\nA,1,1\nA,2,2\n",
    ],
)
def test_an_ordinary_timetable_reads_as_the_clean_one(content):
    assert parse(content, TWO).certificate.schedule == BEST


@pytest.mark.parametrize(
    ("content", "line", "said"),
    [
        (CSV.replace("A,3,3", "A,3,3.5"), 3, "found '3.5', expected a whole number"),
        (CSV.replace("A,4,4", "A,4,4.000"), 4, "thousands or decimals"),
        (CSV.replace("A,4,4", "A,4,4,5"), 4, "found 4 cells"),
        (CSV.replace("A,4,4", "A,4,1e999999999"), 4, "found '1e999999999'"),
        (CSV.replace("A,4,4", "A,4,1.23457E+11"), 4, "a whole number in full"),
        (CSV.replace("A,4,4", "A,4"), 4, "found nothing"),
        (CSV.replace("A,3,3\n", ""), 3, "A skips station 3"),
        (CSV.replace("A,3,3", "A,3,2"), 3, "at both station 2 and station 3 at time 2"),
        (CSV + "A,1,3\n", 7, "A goes back to station 1"),
        (CSV + "A,4,5\n", 7, "destination at both time 4 and time 5"),
        (CSV + "A,2,0\n", 7, "starts at station 1"),
        (CSV + "b,2,0\n", 7, "did you mean 'B'?"),
        (CSV + '"A,2,2\n', 7, "not CSV"),
        (CSV.replace("time", "time,Time"), 1, "found 2 columns named 'time'"),
        (CSV.replace("time", "when"), 1, "found no columns named 'time'"),
        (ROWS, 1, "found no header"),
    ],
)
def test_an_ambiguous_timetable_gets_its_cause(content, line, said):
    with pytest.raises(MalformedError) as caught:
        parse(content, TWO, "a.csv")
    problem = caught.value.problem
    assert (problem.line, said in f"{problem.message} {problem.hint}") == (line, True)


def test_a_wait_that_could_be_at_the_outer_is_read_as_on_the_line_with_a_note():
    document = parse(CSV.replace("B,3,2", "B,2,0\nB,2,2\nB,3,3"), TWO)
    assert document.certificate.schedule[1] == ((1, 1), (3, 3))
    assert "B is read as entering at time 1" in document.text.notes[0]


def event(time, train, operation):
    return json.dumps({"time": time, "train": train, "operation": operation})


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (write_problem(TWO), "found a DISPLIB problem"),
        (SOLUTION[:-9], "not JSON"),
        (SOLUTION.replace(event(4, 0, 3), event(4, 2, 3)), "found train 2"),
        (SOLUTION.replace(event(4, 0, 3), event(3, 0, 3)), "expected one after 3"),
        (SOLUTION.replace(event(4, 0, 3), event(4, 0, 2)), "found operation 2 of A, expected 3"),
        (SOLUTION.replace(event(0, 0, 0), event(1, 0, 0)), "expected 0"),
        (SOLUTION.replace(",\n" + event(5, 0, 4), ""), "lacks its exit"),
        (SOLUTION.replace(event(3, 1, 3), event(4, 1, 3)), "holds its destination"),
        (SOLUTION.replace('"time": 4', '"time": Infinity'), "found 'Infinity'"),
        (SOLUTION.replace('"time": 4', '"time": true'), "a number for"),
        (SOLUTION.replace('"time": 4', '"time": 9, "time": 4'), "same key twice"),
        ('{"events":' + "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_solution_gets_its_cause(content, said):
    with pytest.raises(MalformedError, match=said):
        parse(content, TWO)


def test_a_late_exit_that_is_in_nobodys_way_is_read():
    assert parse(SOLUTION.replace(event(5, 0, 4), event(9, 0, 4)), TWO).certificate.schedule == BEST


def test_exports_stored_with_release_1_still_open_and_are_still_what_we_write():
    """The DISPLIB 2025 verifier, version 0.3, accepts this problem and solution."""
    stored = DATA / "release-1"
    instance, schedule, *_ = parse((stored / "small.cert").read_bytes()).certificate
    for name in ("small.csv", "solution.json"):
        assert parse((stored / name).read_bytes(), instance).certificate.schedule == schedule
    assert write_problem(instance) == (stored / "problem.json").read_text()
    assert write_solution(instance, schedule) == (stored / "solution.json").read_text()
