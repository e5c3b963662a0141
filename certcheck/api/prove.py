"""Put statements under test: the paper's, or a user's own."""

import os
from collections.abc import Generator, Iterable
from contextlib import closing

from certcheck.api.series import Series
from certcheck.conjectures.results import ProofResult
from certcheck.conjectures.statement import Statement
from certcheck.conjectures.sweeping.choice import Given
from certcheck.conjectures.sweeping.sweep import Sweep
from certcheck.files.inputs import PathLike
from certcheck.models.instances import CaseInstance
from certcheck.outcomes import MalformedError, Problem
from certcheck.workers.batch import Where


def prove(
    names: Given | Iterable[Given] = (),
    *,
    depth: str = "quick",
    instance: CaseInstance | PathLike | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    state: PathLike | None = None,
) -> Series[ProofResult]:
    """Test `Statement`s, or those named, or those in Python files; by default, the paper's.

    The results come one by one. Each is true if its statement ended as expected, and the whole is
    true if each is. `timeout` is for each statement. A full sweep keeps its checkpoints in the
    folder `state`.
    """
    given = [names] if isinstance(names, str | os.PathLike | Statement) else names

    def results() -> Generator[ProofResult, None, None]:
        with (
            Sweep(depth, instance, timeout, Where(jobs, cluster), state) as sweep,
            closing(sweep.run(sweep.choose(given))) as outcomes,
        ):
            for outcome in outcomes:
                if isinstance(outcome, Problem):
                    raise MalformedError(outcome)
                yield outcome.result

    return Series(results())
