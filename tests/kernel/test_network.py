import subprocess
import sys

import pytest

from certcheck import Instance, Link, Network, RoutedTrain, Station, Train
from certcheck.kernel.model import IllFormedError
from certcheck.kernel.network import IllFormedNetworkError

A, B, C = Station("A"), Station("B", 2), Station("C")
AB, BC = Link("A", "B", 2), Link("B", "C", 3, 4, two_way=True)
X = RoutedTrain("x", ("A", "B"))
BIG = 10**12
RANGE = "must be from {} to 1,000,000,000,000"


def test_a_path_numbers_the_stations_and_then_the_links():
    network = Network([A, B, C], [AB, BC], [RoutedTrain("y", ["A", "B", "C", "B"], 7, 5)])
    assert network.places == (A, B, C, AB, BC)
    assert network.capacities == (1, 2, 1, 1, 4)
    assert network.paths == (((0, 3, 1, 4, 2, 4, 1), (10, 15, 15)),)
    same = Network((A, B, C), (AB, BC), (RoutedTrain("y", ("A", "B", "C", "B"), 7, 5),))
    assert {network} == {same}


def test_the_edges_of_the_model_are_valid():
    assert Network([], [], []).paths == ()
    links = [Link("A", "B", BIG, BIG), Link("B", "A")]
    network = Network([Station("A", BIG), B], links, [X._replace(ready=BIG)])
    assert network.paths[0].crossings == (BIG,)


def refusal(stations=(A, B, C), links=(AB, BC), trains=()):
    with pytest.raises(IllFormedNetworkError) as caught:
        Network(stations, links, trains)
    return str(caught.value), caught.value.part, caught.value.positions


@pytest.mark.parametrize(
    ("station", "why", "positions"),
    [
        (Station("A", 2), "two stations are named A", (0, 3)),
        (Station("D", 0), "`holds` of D " + RANGE.format(1), (3,)),
        (Station("D", BIG + 1), "`holds` of D " + RANGE.format(1), (3,)),
        (("D", 1), "found ('D', 1), expected a named Station(str, int)", (3,)),
        (Station(""), f"found {Station('')}, expected a named Station(str, int)", (3,)),
        (
            Station("D", True),
            f"found {Station('D', True)}, expected a named Station(str, int)",
            (3,),
        ),
    ],
)
def test_a_bad_station_is_named(station, why, positions):
    assert refusal(stations=(A, B, C, station)) == (why, "stations", positions)


@pytest.mark.parametrize(
    ("link", "why", "positions"),
    [
        (Link("A", "D"), "link A -> D uses D, which is no station", (2,)),
        (Link("D", "A", two_way=True), "link D <-> A uses D, which is no station", (2,)),
        (Link("A", "A"), "link A -> A leads to its own start", (2,)),
        (Link("A", "B"), "two links lead from A to B; give one link more tracks", (0, 2)),
        (Link("C", "B"), "two links lead from C to B; give one link more tracks", (1, 2)),
        (
            Link("B", "A", 1, 1, True),
            "two links lead from A to B; give one link more tracks",
            (0, 2),
        ),
        (Link("A", "C", takes=0), "`takes` of A -> C " + RANGE.format(1), (2,)),
        (Link("A", "C", tracks=0), "`tracks` of A -> C " + RANGE.format(1), (2,)),
        (None, "found None, expected a named Link(str, str, int, int, bool)", (2,)),
    ],
)
def test_a_bad_link_is_named(link, why, positions):
    assert refusal(links=(AB, BC, link)) == (why, "links", positions)


@pytest.mark.parametrize(
    ("train", "why", "positions"),
    [
        (X, "two trains are named x", (0, 1)),
        (RoutedTrain("y", ["A"]), "train y needs two stations or more", (1,)),
        (RoutedTrain("y", ["A", "D"]), "train y uses D, which is no station", (1,)),
        (RoutedTrain("y", ["A", []]), "train y uses the list [], which is no station", (1,)),
        (
            RoutedTrain("y", ["A", "C"]),
            "train y goes from A to C, but no link leads that way",
            (1,),
        ),
        (
            RoutedTrain("y", ["B", "A"]),
            "train y goes from B to A, but no link leads that way",
            (1,),
        ),
        (RoutedTrain("y", ["A", "B"], ready=-1), "`ready` of y " + RANGE.format(0), (1,)),
        (RoutedTrain("y", ["A", "B"], pace=0), "`pace` of y " + RANGE.format(1), (1,)),
        (7, "found 7, expected a named RoutedTrain(str, tuple, int, int)", (1,)),
    ],
)
def test_a_bad_train_is_named(train, why, positions):
    assert refusal(trains=(X, train)) == (why, "trains", positions)


def test_a_string_is_no_route():
    assert "expected a named RoutedTrain" in refusal(trains=[RoutedTrain("y", "AB")])[0]


def test_the_trains_must_be_through_by_the_last_time():
    links = [Link("A", "B", BIG), Link("B", "A")]
    slow = X._replace(pace=10**6 - 1)
    assert Network([A, B], links, [slow, RoutedTrain("y", ["B", "A"], BIG - 7)])
    why = "the trains, run one after another, must be through by time 1,000,000,000,000,000,000"
    late = RoutedTrain("y", ["B", "A"], BIG - 6)
    assert refusal([A, B], links, [slow, late]) == (why, "trains", (1,))


def test_an_in_comb_has_a_station_for_each_outer():
    instance = Instance(2, [Train("i", 0, 1), Train("e", 1, 2, external=True)])
    ends = [("0", "1"), ("1", "2"), ("outer1", "1"), ("outer2", "2")]
    assert instance.network(holds=3, tracks=2) == Network(
        [*(Station(name, 3) for name in "012"), Station("outer1"), Station("outer2")],
        [Link(*pair, tracks=2) for pair in ends],
        [RoutedTrain("i", ["0", "1"]), RoutedTrain("e", ["outer1", "1", "2"])],
    )
    assert set(instance.network().capacities) == {1}


def test_an_in_comb_may_be_too_long_to_list(monkeypatch):
    with pytest.raises(IllFormedError, match=r"^as a network, it has over 5,000,000 stations and"):
        Instance(5_000_001, []).network()
    monkeypatch.setattr("certcheck.kernel.model.MAX_LISTED", 5)
    assert Instance(3, [Train("A", 0, 2)]).network()
    with pytest.raises(IllFormedError):
        Instance(3, [Train("A", 0, 3)]).network()


def test_the_kernel_of_an_in_comb_loads_no_network():
    code = "import sys, certcheck.kernel.verdict; print([m for m in sys.modules if 'network' in m])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
