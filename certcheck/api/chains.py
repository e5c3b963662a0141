"""Split a schedule into chains."""

from dataclasses import dataclass
from itertools import pairwise

from certcheck.files.inputs import PathLike
from certcheck.kernel.model import Instance
from certcheck.models.load import Loadable, load_file
from certcheck.models.registry import model_of, need_incomb
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.paper.chains import Chain, split


@dataclass(frozen=True)
class ChainResult:
    """External `trains` that use one hole in turn. The hole starts at `station`: at time 0, or at
    the exit of the train `internal`. A jump over waiting trains is (step, from, to)."""

    internal: str | None
    station: int
    trains: tuple[str, ...]
    jumps: tuple[tuple[int, int, int], ...]


def chains(
    file: Loadable, *, instance: Instance | PathLike | None = None, encoding: str | None = None
) -> tuple[ChainResult, ...]:
    """The chain-hole view of a legal schedule: its chains, upstream first, and their jumps."""
    document = load_file(file, instance, encoding)
    own = need_incomb(document.certificate.instance, "chains", document.text.name)
    schedule = document.certificate.schedule
    if schedule is None:
        raise MalformedError(
            Problem(Rule.EMPTY, "there is no schedule to split", document.text.name)
        )
    if problems := model_of(own).problems(document):
        raise MalformedError(problems[0])
    return tuple(_result(own, chain) for chain in split(own, schedule))


def _result(instance: Instance, chain: Chain) -> ChainResult:
    jumps = []
    for link in chain.links:
        for (start, before), (end, time) in pairwise(link.hole):
            if end - start > time - before:  # it is faster than any train
                jumps.append((time, start, end))
    return ChainResult(
        internal=None if chain.internal is None else instance.trains[chain.internal].name,
        station=chain.station,
        trains=tuple(instance.trains[link.train].name for link in chain.links),
        jumps=tuple(jumps),
    )
