"""Partition reduces to max-delay: two holes share the numbers, and each must be free in time."""

from itertools import combinations

from certcheck import Instance, Reduction, Train


def scale_and_delay(numbers):
    scale = len(numbers) + 3  # more than all the steps that a chain loses to the other
    return scale, scale * (sum(numbers) // 2 + 1) - 1


def construct(numbers):
    scale, delay = scale_and_delay(numbers)
    holes, station, trains = (delay + 2, delay + 3), delay + 4, []
    for n, u in enumerate(numbers):
        trains.append(Train(f"number{n}", station, station + scale * u - 1, external=True))
        station += scale * u
    end = station + 2
    trains += [Train(f"last{k}", station + k, end, external=True) for k in (0, 1)]
    trains += [Train(f"blocker{s}", s, end, external=True) for s in range(1, delay + 2)]
    trains += [Train(f"through{s}", s, end) for s in range(1, end) if s not in holes]
    return Instance(end, trains), delay


def accepts(numbers, half):
    return 2 * sum(numbers[n] for n in set(half)) == sum(numbers)


def solve(numbers):
    places = range(len(numbers))
    subsets = (subset for size in places for subset in combinations(places, size))
    return next((half for half in subsets if accepts(numbers, half)), None)


def forward(numbers, half):
    _, delay = scale_and_delay(numbers)
    rest = [n for n in range(len(numbers)) if n not in half]
    chains = [(step, [f"blocker{delay + 2 - step}"]) for step in range(1, delay + 2)]
    for k, part in enumerate((half, rest)):
        chains.append((1, [*(f"number{n}" for n in part), f"last{k}"]))
    return chains


def backward(numbers, chains):
    chain = next(chain for chain in chains if "last0" in chain)
    return [n for n in range(len(numbers)) if f"number{n}" in chain]


sources = [(1, 1), (1, 3), (1, 1, 2), (1, 1, 4), (1, 2, 3), (2, 2, 2)]
halves = Reduction(construct, solve, sources, "max-delay", forward, backward, accepts)
