import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certcheck.formats.displib.export import ExportObjective
from certcheck.formats.displib.incomb_export import write_problem, write_solution
from certcheck.kernel.rules import violations
from certcheck.outcomes import MalformedError
from tests import simulator
from tests.formats.test_tables import BEST, SOLUTION, event
from tests.strategies import scheduled
from tests.support import DATA, TWO, parse

PROBLEM = write_problem(TWO)


def routes(*paths):
    """A problem whose trains take these resources, one letter each."""
    trains = []
    for path in paths:
        operations = [
            {"min_duration": 1, "resources": [{"resource": name}], "successors": [k + 1]}
            for k, name in enumerate(path)
        ]
        operations[0]["start_ub"] = 0
        trains.append([*operations, {"successors": []}])
    return json.dumps({"trains": trains, "objective": []})


@given(scheduled(damaged=True), st.sampled_from(ExportObjective))
def test_an_export_reads_back_as_instance_and_schedule(case, objective):
    instance, schedule = case
    read = parse(write_problem(instance, objective)).certificate.instance
    assert read.trains == tuple(t._replace(name=str(i)) for i, t in enumerate(instance.trains))
    solution = write_solution(instance, schedule, objective)
    document = parse(solution, read)
    assert document.certificate.schedule == (schedule if any(schedule) else None)
    assert document.text.notes == []
    if objective != "total-delay" and any(schedule) and not violations(instance, schedule):
        value = simulator.values(instance, schedule)[objective]
        assert json.loads(solution)["objective_value"] == value


@given(scheduled(damaged=True))
def test_resources_with_other_names_give_a_line_with_the_same_legal_schedules(case):
    instance, schedule = case
    renamed = re.sub("station|outer", lambda word: word[0][::-1], write_problem(instance))
    read = parse(renamed).certificate.instance
    assert [t.length for t in read.trains] == [t.length for t in instance.trains]
    assert bool(violations(read, schedule)) == bool(violations(instance, schedule))


def test_the_clock_waits_for_each_train_as_long_as_the_objective_needs():
    problem = json.loads(write_problem(TWO, ExportObjective.MAX_DELAY))
    _, short, clock = problem["trains"]
    held = [each["resources"][1:] for each in short[:-1]]
    assert held == [[{"resource": "train 1", "release_time": 1}]] * 2 + [[]]
    assert clock[1]["resources"] == [{"resource": "train 0"}, {"resource": "train 1"}]
    assert problem["objective"] == [
        {"type": "op_delay", "train": 2, "operation": 1, "threshold": 3, "coeff": 1}
    ]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (routes("abc", "dbe"), "the line forks at 'b'"),
        (routes("abc", "dec"), "two lines merge at 'c'"),
        (routes("ab", "cb", "db"), "two lines merge at 'b'"),
        (routes("ab", "ba"), "both ways, or in a circle"),
        (routes("abcb"), "in a circle"),
        (routes("ab", "abc"), "both start at station 0"),
        (routes("a"), "does not make a move"),
        (PROBLEM.replace("station 4", "station 5"), "does not go on to station 4"),
        (PROBLEM.replace("station 4", "outer 4"), "does not go on to station 4"),
        (PROBLEM.replace('"min_duration": 1', '"min_duration": 60'), "min_duration 60"),
        (PROBLEM.replace("[2]", "[2, 3]"), "the route branches"),
        (PROBLEM.replace("[2]", '[2], "start_lb": 5'), "earliest time"),
        (PROBLEM.replace("[2]", '[2], "start_ub": 5'), "deadline"),
        (PROBLEM.replace(', "start_ub": 0', ""), "need not be in place"),
        (PROBLEM.replace('n 3"}', 'n 3", "release_time": 2}'), "release_time on 'station 3'"),
        (PROBLEM.replace('n 3"}', 'n 3"}, {"resource": "x"}'), "holds 2 resources"),
        (write_problem(TWO, ExportObjective.MAKESPAN).replace("train 1", "train 0"), "blocking"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_problem_that_is_no_in_comb_says_so(content, said):
    with pytest.raises(MalformedError, match=f"is no in-comb: .*{said}"):
        parse("train,station,time\n0,1,1\n", parse(content).certificate.instance, "times.csv")


def test_json_numbers_are_read_exactly():
    decimals = (DATA / "timetables/decimals.json").read_bytes()
    assert parse(decimals, TWO).certificate.schedule == BEST
    assert parse(SOLUTION.replace('"time": 4', '"time": 40e-1'), TWO).certificate.schedule == BEST
    for number in ("4.0000000000000000001", "-4", "4e999999999", "4e-999999999", "4e" + "9" * 30):
        with pytest.raises(MalformedError, match="expected a whole number"):
            parse(SOLUTION.replace('"time": 4', f'"time": {number}'), TWO)


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ('value": 1', 'value": 0', "objective_value is 0, but the events give total-delay 1"),
        ('value": 1', 'value": null', "objective_value is no number"),
        ('"time": 4', '"time": 4, "station": 9', "did not read 'station'"),
        ('"events"', '"makespan": 1, "events"', "did not read 'makespan'"),
    ],
)
def test_a_field_that_is_not_judged_gets_a_note(old, new, note):
    [said] = parse(SOLUTION.replace(old, new), TWO).text.notes
    assert note in said


@pytest.mark.parametrize("new", [event(3, 2, 1), event(4, 2, 0)])
def test_a_further_train_must_be_the_clock(new):
    solution = write_solution(TWO, BEST, ExportObjective.MAKESPAN)
    with pytest.raises(MalformedError, match="operation 1 at time 4 or later"):
        parse(solution.replace(event(4, 2, 1), new), TWO)
