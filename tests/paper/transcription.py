"""Section 3 and Appendix A as they stand, station by station and step by step. Slow, and plain."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import ceil


def in_class(train, i):
    return 2 ** (i - 1) <= train.length <= 2**i - 1


def members(instance, i):
    return sorted((t for t in instance.trains if t.external and in_class(t, i)), key=origin)


def origin(train):
    return train.origin


def root(square):
    return next(n for n in count() if n * n >= square)


def segments(instance, i, w, j):
    """Definition 1 in Π_j: each segment's first station, last station and holes."""
    taken = {t.origin for t in instance.trains if not t.external and t.length >= 2**j}
    stations = [train.origin for train in members(instance, i)]
    pairs = zip(stations, stations[w:], strict=False)
    return [(a, b - 1, len(set(range(a, b)) - taken)) for a, b in pairs]


def grain(instance, i, j):
    """Definition 2 in Π_j."""
    for w in count(1):
        if all(holes**2 >= w * 2**i for _, _, holes in segments(instance, i, w, j)):
            return w
    raise AssertionError


def lemma1(instance, i, first, last, printed):
    """Lemma 1 on one region, rounded up."""
    d = 2 ** (i - 1)
    inside = [train for train in instance.trains if first <= train.origin <= last]
    w = sum(train.external and in_class(train, i) for train in inside)
    h = last - first + 1 - sum(not train.external for train in inside)
    half = Fraction(1, 2) if d == 1 and not printed else 0
    return next(f for f in count(d) if (h and 2 * h * f >= w * d) or (f + half) ** 2 >= w * d)


def algorithm1(instance, i):
    """J, w and h, and M(J) rounded up."""
    ws = [grain(instance, i, j) for j in range(instance.last_station.bit_length() + 1)]
    squares = [
        max(Fraction(4**j, 4), 4 ** (i - 1), Fraction(w * 2**i, 32)) for j, w in enumerate(ws)
    ]
    j = squares.index(min(squares))
    return j, ws[j], root(ws[j] * 2**i), root(squares[j])


@dataclass
class Chain:
    """`at` is the station of the chain's hole, or of the train in it."""

    at: int
    trains: list
    start: int
    free_at: int | None = None


class Line:
    def __init__(self, instance):
        self.instance, self.time = instance, 0
        self.at = {train: train.origin for train in instance.trains if not train.external}
        self.steps = {train: [] for train in instance.trains}

    def step(self, waiting=(), entering=()):
        self.time += 1
        self.at |= {train: train.origin - 1 for train in entering}
        for train, station in list(self.at.items()):
            if train in entering or station not in waiting:
                self.steps[train].append(self.time)
                self.at[train] += 1
                if self.at[train] == train.destination:
                    del self.at[train]

    def idle(self, steps):
        for _ in range(steps):
            self.step()

    def run(self, groups, padded, resume):
        while any(chain.trains for group in groups for chain in group):
            now, jumping, waiting = self.time + 1, [], set()
            for group in groups:
                used = set()  # the links, each by the station that it leaves
                for chain in (chain for chain in group if chain.trains):
                    ready = now >= chain.start
                    if chain.free_at is not None:
                        ready = now >= resume and chain.at >= chain.free_at
                    links = set(range(chain.at, chain.trains[0].origin)) if ready else {chain.at}
                    if not links & used and (ready or now >= resume):
                        used |= links
                        if ready:
                            jumping.append(chain)
                            waiting |= links
            self.step(waiting, [chain.trains[0] for chain in jumping])
            for chain in (chain for group in groups for chain in group):
                if any(chain is each for each in jumping):
                    train = chain.trains.pop(0)
                    chain.at = train.origin
                    chain.free_at = train.origin + padded - 1
                elif chain.at not in waiting:
                    chain.at += 1

    def appendix_a(self, i, w, h):
        trains, now = members(self.instance, i), self.time
        h = min(h, w, len(trains))
        holes = [s for s in range(-h, 2 * self.instance.last_station) if s not in self.at.values()]
        groups = []
        for first in range(0, len(trains), w):
            group, chains = trains[first : first + w], []
            for k in range(min(h, len(group))):
                if first == 0:
                    hole = [s for s in holes if s < trains[0].origin][k - h]
                else:
                    hole = next(s for s in holes if s >= trains[first - w + k].origin)
                holes.remove(hole)
                chains.append(Chain(hole, group[k::h], now + h - k))
            groups.append(chains[::-1])
        self.run(groups, 2**i - 1, now + h + 1)
        self.idle(2**i - 1)

    def finished(self):
        """The steps of each train, once all on the line have arrived."""
        while self.at:
            self.step()
        return list(self.steps.values())


def algorithm2(instance):
    """The steps of each train, each F_i, and each class's steps spent, ŵ and ĥ."""
    line, finishes, rounds = Line(instance), [0], {}
    for i in count(1):
        if all(train.length < 2 ** (i - 1) for train in instance.trains):
            return line.finished(), finishes, rounds
        if members(instance, i):
            j, w, h, _ = algorithm1(instance, i)
            line.idle(2**j)
            spent = finishes[-1] + 2**j
            r = ceil(Fraction(spent, h) + max(Fraction(spent, 4 * h), Fraction(2**i, h)))
            rounds[i] = spent, r * w, r * h - spent
            line.appendix_a(i, r * w, r * h - spent)
        else:
            line.idle(2**i - 1)
        finishes.append(line.time)
    raise AssertionError
