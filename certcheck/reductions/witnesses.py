"""From triples to the schedule of Lemmas 5 and 6, and from a schedule back to triples.

Trains are found by the paper's names: Pb_j, Qn and Rk. Those that a changed construction has
dropped are left out, and those that it has added join the chain that is free first.
"""

import re
from collections.abc import Callable, Sequence

from certcheck.kernel.model import Instance, Schedule
from certcheck.reductions.partition import Triples
from certcheck.theory.chains import split
from certcheck.theory.traffic import Chain, Traffic


def chain_schedule(
    instance: Instance,
    numbers: Sequence[int] = (),
    triples: Triples = (),
    order: Callable[[list[Chain]], None] = lambda _: None,
) -> Schedule:
    """Chain j of the blocker starts in step j, and chain k of the solver, for triple k, in step k.

    `order` may rearrange the solver's chains, to change who wins a conflict between entries.
    """
    traffic, trains = Traffic(instance), instance.trains
    index = {train.name: i for i, train in enumerate(trains) if train.external}
    blocking: dict[int, list[str]] = {}
    for name in index:
        if match := re.fullmatch("P[0-9]+_([0-9]+)", name):
            blocking.setdefault(int(match[1]), []).append(name)
    unused: dict[int, list[str]] = {}
    for n, u in enumerate(numbers, 1):
        unused.setdefault(u, []).append(f"Q{n}")
    solving = [[*(unused[u].pop() for u in t), f"R{k}"] for k, t in enumerate(triples, 1)]

    def members(names: list[str]) -> list[int]:
        return sorted((index.pop(n) for n in names if n in index), key=lambda i: trains[i].origin)

    holes = traffic.holes()
    first = holes.first_from(min((trains[i].origin for i in index.values()), default=0))
    chains = [Chain(holes.station(first - j), members(blocking[j]), j) for j in sorted(blocking)]
    hole = holes.first_from(min((trains[i].origin for i in index.values()), default=0))
    hole -= len(solving) + 1
    own = [Chain(holes.station(hole + k), members(names), k) for k, names in enumerate(solving, 1)]
    order(own)
    chains += own
    if blocking:  # a hole within the blocker is spare
        chains += [Chain(holes.station(hole), [], 1)] * (hole >= first)
    for i in members(list(index)):
        _adopt(instance, chains, i)
    traffic.run([chains])
    return traffic.schedule()


def _adopt(instance: Instance, chains: list[Chain], i: int) -> None:
    trains = instance.trains
    ends = (trains[c.trains[-1]].destination if c.trains else c.key for c in chains)
    fit = [chain for chain, end in zip(chains, ends, strict=True) if end < trains[i].origin]
    if fit:
        min(fit, key=lambda c: c.start + sum(trains[n].length for n in c.trains)).trains.append(i)
    else:  # a hole from upstream of all the others
        key = min([0, *(chain.key for chain in chains)]) - 1
        chains.append(Chain(key, [i], 1 - key))


def read_partition(instance: Instance, schedule: Schedule, numbers: Sequence[int]) -> Triples:
    """Lemma 5, part 2: the numbers of the trains Qn, chain by chain, in a legal schedule."""
    number = {f"Q{n}": u for n, u in enumerate(numbers, 1)}
    chains = (
        [instance.trains[link.train].name for link in c.links] for c in split(instance, schedule)
    )
    parts = (tuple(sorted(number[name] for name in names if name in number)) for names in chains)
    return tuple(sorted(part for part in parts if part))
