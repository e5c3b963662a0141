"""The paper's schedules: Lemma 2 (Appendix A) and Algorithm 2. docs/errata.md lists the gaps."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from certcheck.kernel.model import Instance, Runs
from certcheck.paper.classes import algorithm1, class_of
from certcheck.paper.traffic import MovingChain, Traffic

LEMMA4_FACTOR = 51
THEOREM2_FACTOR = 408  # both are proved, in proofs/theorems


def lemma2(traffic: Traffic, i: int, w: int, h: int) -> None:
    """Lemma 2: run class i in three phases. Each segment of size w must now have h holes."""
    trains, now, holes = traffic.trains, traffic.time, traffic.holes()
    members = [n for n, train in enumerate(trains) if train.external and class_of(train) == i]
    members.sort(key=lambda n: trains[n].origin)
    width = min(h, w, len(members))  # the number of chains in a full group
    unassigned = holes.first_from(trains[members[0]].origin) - width
    groups = []
    for first in range(0, len(members), w):
        group = members[first : first + w]
        chains = []
        for k in range(min(width, len(group))):
            hole = unassigned
            if first > 0:  # the first unassigned hole from train (k, 0) of the group before
                hole = max(hole, holes.first_from(trains[members[first - w + k]].origin))
            unassigned = hole + 1
            key = holes.station(hole) - now
            chains.append(MovingChain(key, trains=group[k::width], start=now + width - k))
        groups.append(chains[::-1])  # higher chains have priority
    longest_path = 2**i - 1
    traffic.run(groups, padded=longest_path, resume=now + width + 1)  # phases 1 and 2
    traffic.time += longest_path  # phase 3


def others_last(instance: Instance, schedule: Runs) -> Runs:
    """The external trains that have no runs yet enter together, when all other trains are gone."""
    clear = max(last for runs in schedule for _, last in runs)
    pairs = zip(instance.trains, schedule, strict=True)
    return tuple(runs or ((clear + 1, clear + train.length),) for train, runs in pairs)


def single_class(instance: Instance, i: int, w: int, h: int) -> Runs:
    """Lemma 2's schedule for class i. Any other external train enters once the line is empty."""
    traffic = Traffic(instance)
    lemma2(traffic, i, w, h)
    return others_last(instance, traffic.schedule())


class Round(NamedTuple):
    """Algorithm 2's use of Lemma 2 for a class: after `spent` steps, with ŵ = `w` and ĥ = `h`."""

    spent: int
    w: int
    h: int


class PaperSchedule(NamedTuple):
    """Algorithm 2's schedule. `F[i]` is the number of steps spent up to and on class i."""

    schedule: Runs
    F: list[int]
    rounds: dict[int, Round]


def algorithm2(instance: Instance) -> PaperSchedule:
    """Algorithm 2: the classes in ascending order, each by Lemma 2 with an enlarged grain."""
    traffic, grains = Traffic(instance), algorithm1(instance)
    finishes, rounds = [0], {}
    for i in range(1, max(map(class_of, instance.trains), default=0) + 1):
        if grain := grains.get(i):
            traffic.time += 2**grain.J
            spent = traffic.time  # F_(i-1) + 2^J
            spare = max(Fraction(spent, 4), Fraction(2**i))
            r = ceil((spent + spare) / grain.h)
            rounds[i] = Round(spent, w=r * grain.w, h=r * grain.h - spent)
            lemma2(traffic, i, rounds[i].w, rounds[i].h)
        else:
            traffic.time += 2**i - 1  # phase 3 alone, for the class's internal trains
        finishes.append(traffic.time)
    return PaperSchedule(traffic.schedule(), finishes, rounds)
