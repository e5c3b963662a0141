"""Timetables that name a network's stations."""

import pytest

from certcheck.formats.timetable.writer import write_network_timetable
from certcheck.outcomes import MalformedError
from tests.judge.course.support import NETWORK, NETWORK_TABLE
from tests.support import parse
from tests.workbooks import xlsx

LOOP = parse(NETWORK).certificate.instance
TIMINGS = ((3, 5), (5, 11))


@pytest.mark.parametrize(
    "content",
    [
        NETWORK_TABLE,
        NETWORK_TABLE + "fast,West,0\nslow,East,1\n",
        "train,station,arrival,departure\nfast,West,,0\nfast,Loop,3,3\nfast,East,5,\n"
        "slow,East,,1\nslow,Loop,5,5\nslow,West,11,\n",
        "train,West,Loop,East\nfast,0,3,5\nslow,11,5,-\n",
        "station;fast;slow\nWest;;11\nLoop;3;5\nEast;5;\n",
        xlsx(Plan=[row.split(",") for row in NETWORK_TABLE.splitlines()]),
    ],
    ids=range(6),
)
def test_each_layout_gives_the_same_arrivals(content):
    assert parse(content, LOOP).certificate.schedule == TIMINGS


@pytest.mark.parametrize(
    ("content", "line", "said"),
    [
        (NETWORK_TABLE.replace("Loop,3", "Lop,3"), 2, "expected a station of the instance"),
        (NETWORK_TABLE.replace("fast,Loop,3\n", ""), 2, "next on its route is Loop"),
        (NETWORK_TABLE + "fast,Loop,4\n", 6, "it leaves at 3"),
        (NETWORK_TABLE + "fast,Loop,9\n", 6, "after the end of its route"),
        (NETWORK_TABLE + "slow,East,0\n", 6, "appears there at 1"),
        ("train,station,time,departure\nfast,Loop,3,4\nfast,East,5,\n", 2, "it leaves at 3"),
    ],
)
def test_a_row_that_disagrees_is_refused_at_its_line(content, line, said):
    with pytest.raises(MalformedError, match=said) as caught:
        parse(content, LOOP)
    assert caught.value.problem.line == line


def test_a_written_timetable_reads_back():
    assert write_network_timetable(LOOP, TIMINGS) == NETWORK_TABLE
