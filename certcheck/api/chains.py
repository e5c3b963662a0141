"""Split a schedule into chains."""

from itertools import pairwise

from certcheck.disk.inputs import PathLike
from certcheck.formats.load import load_file
from certcheck.kernel.model import Instance
from certcheck.kernel.rules import violations
from certcheck.report.problems import violation_problems
from certcheck.results.chains import ChainResult
from certcheck.results.outcomes import MalformedError, Problem
from certcheck.theory.chains import split


def chains(
    file: PathLike, *, instance: Instance | PathLike | None = None, encoding: str | None = None
) -> tuple[ChainResult, ...]:
    """The chain-hole view of a legal schedule: its chains, upstream first, and their jumps."""
    document = load_file(file, instance, encoding)
    own, schedule, *_ = document.certificate
    if schedule is None:
        raise MalformedError(Problem("empty", "there is no schedule to split", document.text.name))
    for problem in violation_problems(document, violations(own, schedule)):
        raise MalformedError(problem)
    return tuple(
        ChainResult(
            None if chain.internal is None else own.trains[chain.internal].name,
            chain.station,
            tuple(own.trains[link.train].name for link in chain.links),
            tuple(
                (time, start, end)
                for link in chain.links
                for (start, before), (end, time) in pairwise(link.hole)
                if end - start > time - before
            ),
        )
        for chain in split(own, schedule)
    )
