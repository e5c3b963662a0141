"""Small seeded networks of every shape, with schedules that may be legal or not."""

from itertools import accumulate, combinations
from random import Random

from certcheck.kernel.metrics import Metric
from certcheck.kernel.network import Link, Network, RoutedTrain, Station
from certcheck.kernel.network_rules import unhindered
from certcheck.network_families import NETWORKS
from certcheck.search.answers import Bounds, Budget
from certcheck.search.network.optimum import minimise

PASSING = Network(
    (Station("West", 2), Station("Loop", 2), Station("East")),
    (Link("West", "Loop", 3, two_way=True), Link("Loop", "East", 2, two_way=True)),
    (
        RoutedTrain("up", ("West", "Loop", "East")),
        RoutedTrain("down", ("East", "Loop", "West"), ready=1),
    ),
)

DEADLOCK = Network(
    (Station("A"), Station("B")),
    (Link("A", "B", two_way=True),),
    (RoutedTrain("x", ("A", "B")), RoutedTrain("y", ("B", "A"))),
)


def any_graph(random, stations=4, trains=4):
    """Routes are random walks, which may pass a station twice. There may be no legal schedule."""
    names = [f"s{s}" for s in range(random.randint(2, stations))]
    pairs = list(combinations(names, 2))
    links, following = [], {}
    for pair in random.sample(pairs, random.randint(1, len(pairs))):
        a, b = random.sample(pair, 2)
        two_way = random.random() < 0.5
        links.append(Link(a, b, random.randint(1, 3), random.choice((1, 1, 2)), two_way))
        for start, end in ((a, b), (b, a))[: 1 + two_way]:
            following.setdefault(start, []).append(end)
    drawn = []
    for i in range(random.randint(1, trains)):
        route = [random.choice(list(following))]
        for _ in range(random.randint(1, 3)):
            route += random.sample(following[route[-1]], 1) if route[-1] in following else []
        drawn.append(RoutedTrain(f"t{i}", route, random.randint(0, 4), random.choice((1, 1, 2))))
    return Network([Station(name, random.choice((1, 2, 2, 3))) for name in names], links, drawn)


def small(seed):
    """One of the four families, or any graph."""
    random = Random(seed)
    if seed % 2:
        return any_graph(random)
    return random.choice(list(NETWORKS.values()))(random.randint(2, 4), 4, random)


def some_timings(network, random):
    """Trains wait at random. Now and then one is too fast, or makes too few moves or too many."""
    timings = []
    for train, path in zip(network.trains, network.paths, strict=True):
        gaps = [crossing + random.choice((0, 0, 0, 1, 2, 5)) for crossing in path.crossings]
        if random.random() < 0.1:
            k = random.randrange(len(gaps))
            gaps[k : k + 1] = random.choice(([], [gaps[k], 1], [gaps[k] - 1], [0], [-1]))
        timings.append(tuple(accumulate(gaps, initial=train.ready))[1:])
    return tuple(timings)


def best(network, metric, **budget):
    """What the search finds from nothing."""
    start = Bounds(unhindered(network)[Metric(metric)])
    return minimise(network, Metric(metric), Budget(**budget), start)
