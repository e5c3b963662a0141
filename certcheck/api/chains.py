"""Split a schedule into chains."""

from itertools import pairwise

from certcheck.files.inputs import PathLike
from certcheck.kernel.model import Instance
from certcheck.kernel.rules import violations
from certcheck.models.load import load_file
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.paper.chains import Chain, split
from certcheck.report.problems import violation_problems
from certcheck.results.chains import ChainResult


def chains(
    file: PathLike, *, instance: Instance | PathLike | None = None, encoding: str | None = None
) -> tuple[ChainResult, ...]:
    """The chain-hole view of a legal schedule: its chains, upstream first, and their jumps."""
    document = load_file(file, instance, encoding)
    own, schedule = document.certificate.instance, document.certificate.schedule
    if schedule is None:
        raise MalformedError(
            Problem(Rule.EMPTY, "there is no schedule to split", document.text.name)
        )
    if problems := violation_problems(document, violations(own, schedule)):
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
