"""From the names, files and objects that a user gives, to the statements to run."""

import os
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from certcheck.conjectures.statement import Statement
from certcheck.conjectures.sweeping.state import StatementCode, StatementOutline
from certcheck.conjectures.sweeping.tasks import outline
from certcheck.files.inputs import PathLike
from certcheck.files.streams import STREAM
from certcheck.kernel.network import Network
from certcheck.messages import near_miss
from certcheck.models.instances import CaseInstance
from certcheck.models.registry import need_incomb
from certcheck.options import refuse
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.shipped import folder
from certcheck.workers.child import Lost
from certcheck.workers.pool import Workers, call
from certcheck.workers.scripts import Code

Given = PathLike | Statement


class Chosen(NamedTuple):
    """A statement to run."""

    subject: StatementCode
    outline: StatementOutline

    @property
    def name(self) -> str:
        """The statement's name."""
        return self.outline.name


class Unloaded(NamedTuple):
    """A file whose top level did not run to its end, for lack of time or memory."""

    name: str
    why: str


class Chooser:
    """Loads each file in a worker, within `seconds`. `passed_over` names what takes no instance."""

    def __init__(
        self, workers: Workers, seconds: float, depth: str, instance: CaseInstance | None
    ) -> None:
        self.workers, self.seconds, self.depth, self.instance = workers, seconds, depth, instance
        self.shipped = {path.stem: path for path in sorted(folder("proofs").glob("[!_]*.py"))}
        self.passed_over: list[str] = []

    def jobs(self, given: Iterable[Given]) -> Iterator[Chosen | Unloaded | Problem]:
        """What was given or, if nothing was, all of the paper's. A broken file stops no other."""
        chosen = list(given)
        for each in chosen or self.shipped.values():
            try:
                for job in self._load(each):
                    own_cases = isinstance(job, Chosen) and not job.outline.takes_instances
                    if self.instance is None or not own_cases:
                        yield job
                    elif chosen:
                        yield refuse(
                            f"{job.name} is about its own cases, and takes no other"
                        ).problem
                    else:
                        self.passed_over.append(job.name)
            except MalformedError as error:
                yield error.problem

    def _load(self, given: Given) -> list[Chosen] | list[Unloaded]:
        if isinstance(given, Statement):
            return self._outlined(Code.of_object(given, given.name), shipped=False)
        if not isinstance(given, str | os.PathLike):
            raise refuse(f"found {given!r}, expected a name, a Python file or a Statement")
        name = os.fspath(given)
        stem, _, _ = name.partition("-")
        if stem in self.shipped and not name.endswith(".py"):
            jobs = self._outlined(Code.of_file(self.shipped[stem]), shipped=True)
            names = {job.name: job for job in jobs if isinstance(job, Chosen)}
            if names and name not in names:
                raise _unknown(name, names)
            return [names[name]] if names else jobs
        if not (name.endswith(".py") or given == STREAM or os.path.exists(name)):
            raise _unknown(name, self.shipped)
        ours = Path(os.path.realpath(name)) in (path.resolve() for path in self.shipped.values())
        return self._outlined(Code.of_file(given), shipped=ours)

    def _outlined(self, code: Code, *, shipped: bool) -> list[Chosen] | list[Unloaded]:
        if self.instance is not None and (shipped or not isinstance(self.instance, Network)):
            need_incomb(self.instance, "this statement")
        subject = StatementCode(code, shipped, self.depth, self.instance)
        found = call(self.workers, time.monotonic() + self.seconds, outline, subject)
        if isinstance(found, Lost):
            return [Unloaded(code.name, found.why)]
        return [Chosen(subject, each) for each in found]


def _unknown(name: str, known: Iterable[str]) -> MalformedError:
    why = f"found {name!r}, expected a Python file or one of {', '.join(known)}"
    return MalformedError(Problem(Rule.STATEMENT, why, hint=near_miss(name, known)))
