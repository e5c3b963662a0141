"""Trains fit over one bridge by time T exactly if their crossings add up to at most T."""

from certcheck import Link, Network, Reduction, RoutedTrain, Station


def construct(source):
    paces, time = source
    stations = [Station("West", holds=len(paces)), Station("East")]
    trains = [RoutedTrain(f"t{n}", ["West", "East"], pace=pace) for n, pace in enumerate(paces)]
    return Network(stations, [Link("West", "East")], trains), time


def solve(source):
    paces, time = source
    return range(len(paces)) if sum(paces) <= time else None


def forward(source, order):
    paces, _ = source
    return {f"t{n}": [sum(paces[: n + 1])] for n in order}


bridge = Reduction(construct, solve, [((2, 3), 5), ((2, 3), 4)], "makespan", forward)
