"""The paper's schedules: Lemma 2 (Appendix A) and Algorithm 2. docs/errata.md lists the gaps."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from certcheck.kernel.model import Instance, Schedule
from certcheck.theory.classes import algorithm1, class_of
from certcheck.theory.optima import others_last
from certcheck.theory.traffic import Chain, Traffic

LEMMA4_FACTOR = 51
THEOREM2_FACTOR = 408  # proofs/lemma4.py and proofs/theorem2.py have Z3 check both


def lemma2(traffic: Traffic, i: int, w: int, h: int) -> None:
    """Lemma 2: run class i in three phases. Each segment of size w must now have h holes."""
    trains, padded = traffic.trains, (1 << i) - 1
    members = [n for n, train in enumerate(trains) if train.external and class_of(train) == i]
    members.sort(key=lambda n: trains[n].origin)
    width = min(h, w, len(members))  # the number of chains in a full group
    holes, now = traffic.holes(), traffic.time
    hole = holes.first_from(trains[members[0]].origin) - width - 1
    groups = []
    for first in range(0, len(members), w):
        group = members[first : first + w]
        chains = []
        for k in range(min(width, len(group))):
            hole += 1
            if first:  # the first unassigned hole from train (k, 0) of the group before
                hole = max(hole, holes.first_from(trains[members[first - w + k]].origin))
            chains.append(Chain(holes.station(hole) - now, group[k::width], now + width - k))
        groups.append(chains[::-1])  # higher chains have priority
    traffic.run(groups, padded, resume=now + width + 1)  # phases 1 and 2
    traffic.time += padded  # phase 3


def single_class(instance: Instance, i: int, w: int, h: int) -> Schedule:
    """Lemma 2's schedule for class i. Any other external train enters once the line is empty."""
    traffic = Traffic(instance)
    lemma2(traffic, i, w, h)
    return others_last(instance, traffic.schedule())


class PaperSchedule(NamedTuple):
    """Algorithm 2's schedule. `rounds[i]` is F_i, the steps spent up to and on class i."""

    schedule: Schedule
    rounds: list[int]


def algorithm2(instance: Instance) -> PaperSchedule:
    """Algorithm 2: the classes in ascending order, each by Lemma 2 with an enlarged grain."""
    traffic, grains, rounds = Traffic(instance), algorithm1(instance), [0]
    for i in range(1, max(map(class_of, instance.trains), default=0) + 1):
        if grain := grains.get(i):
            traffic.time += 1 << grain.J
            spent = traffic.time
            r = ceil(Fraction(spent + Fraction(max(spent, 4 << i), 4), grain.h))
            lemma2(traffic, i, r * grain.w, r * grain.h - spent)
        else:
            traffic.time += (1 << i) - 1  # phase 3 alone, for the class's internal trains
        rounds.append(traffic.time)
    return PaperSchedule(traffic.schedule(), rounds)
