"""One statement on one instance."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from certcheck.conjectures.case import AlgorithmError, Case, on_trial, transcript
from certcheck.conjectures.effort import GUESS, INSIST, SETTLE, WORK, WorkMeter
from certcheck.conjectures.oracles import CaseOracle, Metered, NoScheduleError
from certcheck.conjectures.statement import Bound, Fact, Statement, failure, ratio
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.models.instances import CaseInstance, described
from certcheck.models.registry import need_incomb
from certcheck.outcomes import FaultError, MalformedError, UndecidedError
from certcheck.search.answers import Feasible, Infeasible
from certcheck.workers.scripts import Code

_RANGE = 200  # values of a guessed optimum at which a conclusion is run, at most


class CaseOutcome(Enum):
    """How a case ended."""

    HELD = auto()
    FAILED = auto()
    UNDECIDED = auto()
    ESTIMATED = auto()  # it held, but on a guess
    OUTSIDE = auto()  # of the hypothesis


class Outside(NamedTuple):
    """An instance that is outside the hypothesis."""

    instance: CaseInstance
    why: str


class Trial(NamedTuple):
    """What a conclusion said of a case, up to its first false finding.

    A `guessed` trial had an answer that may be wrong, so it shows nothing either way.
    """

    case: Case
    findings: list[Bound | Fact]
    failure: str | None = None
    undecided: str | None = None
    guessed: bool = False
    total_delay: int = 0
    outside: str | None = None  # why the conclusion could not be put to this instance

    @property
    def refutes(self) -> bool:
        """Whether the case is a counterexample."""
        return self.failure is not None and not self.guessed

    @property
    def doubtful(self) -> bool:
        """Whether the trial went wrong, but perhaps only through a guess."""
        return self.guessed and (self.failure is not None or self.undecided is not None)

    @property
    def false_bound(self) -> Bound | None:
        """The bound that failed, if it was a bound that did."""
        return next((bound for bound in self.bounds if not bound), None)

    @property
    def outcome(self) -> CaseOutcome:
        """What the trial counts as."""
        if self.undecided is not None or self.doubtful:
            return CaseOutcome.UNDECIDED
        if self.guessed:
            return CaseOutcome.ESTIMATED
        if self.outside is not None:
            return CaseOutcome.OUTSIDE
        return CaseOutcome.FAILED if self.refutes else CaseOutcome.HELD

    @property
    def bounds(self) -> list[Bound]:
        """The findings that are bounds."""
        return [finding for finding in self.findings if isinstance(finding, Bound)]

    @property
    def ratio(self) -> Fraction | None:
        """The largest ratio of any bound."""
        return max((each for each in map(ratio, self.bounds) if each is not None), default=None)

    def worst_bound(self) -> Bound:
        """The bound that has that ratio."""
        return next(bound for bound in self.bounds if ratio(bound) == self.ratio)


class Trials:
    """Runs a statement's own code. `latest` is the instance that this code last saw."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.meter = WorkMeter()
        self.latest: CaseInstance | None = None

    def outside(self, instance: CaseInstance) -> str | None:
        """Why the instance is outside the hypothesis, if it is."""
        if not isinstance(instance, Instance | Network):
            kind = type(instance).__name__
            raise TypeError(f"found {kind} among the cases, expected an Instance or a Network")
        self.latest = instance
        self.meter.spent += WORK.line + WORK.station * len(instance.trains)
        why = self.statement.hypothesis(instance)
        if why is not None and not isinstance(why, str):
            raise TypeError(f"the hypothesis gave {why!r}, expected a reason as text, or None")
        if why is None and self.statement.proof and self.statement.conclusion is None:
            from certcheck.conjectures.carried import unmet

            return unmet(self.statement, need_incomb(instance, "a proof"))
        return why

    def run(self, instance: CaseInstance, parameter: Any, oracle: CaseOracle) -> Trial:
        """The conclusion on an instance inside the hypothesis."""
        self.latest = instance
        case, findings = Case(instance, parameter), []
        try:
            with on_trial(case, oracle):
                for finding in self._findings(case):
                    findings.append(finding)
                    if not finding:
                        return Trial(case, findings, failure(finding))
        except AlgorithmError as error:
            return Trial(case, findings, str(error))
        except NoScheduleError as error:
            return Trial(case, [], outside=str(error))
        except UndecidedError as error:
            return Trial(case, findings, undecided=str(error))
        return Trial(case, findings)

    def metered(self, instance: CaseInstance, effort: int, most: int = INSIST) -> Trial:
        """The conclusion within an effort. A failure that rests on a guess gets up to `most`."""
        oracle = Metered(effort, self.meter)
        trial = self._charged(instance, oracle)
        while trial.doubtful and oracle.reconcile():
            trial = self._charged(instance, oracle)
        if not trial.doubtful or most == GUESS:
            return trial
        if effort == GUESS:
            return self.metered(instance, SETTLE, most)
        if ranged := self._over_the_range(trial, oracle, Metered(most, self.meter)):
            return ranged
        return trial if effort == most else self.metered(instance, most, most)

    def _over_the_range(self, suspect: Trial, oracle: Metered, harder: Metered) -> Trial | None:
        """The exact optimum is hard to find, but is not needed if the statement fails at each
        value that it may have. So find the least of those, and ask only about that.

        None means that other guesses come into it.
        """
        if suspect.failure is None or len(oracle.guesses) != 1 or oracle.guessed_no:
            return None
        instance, [optimum] = suspect.case.instance, oracle.guesses
        least_failing, holding = optimum.value, None
        for value in list(islice(optimum.lower_values(), _RANGE)):
            optimum.value = value
            trial = self._charged(instance, oracle)
            if len(oracle.guesses) > 1 or oracle.guessed_no or trial.undecided is not None:
                return None
            if trial.failure is None:
                holding = trial
                break
            least_failing = value
        found = harder.decide(optimum.line, optimum.objective.deadlines(least_failing, strict=True))
        if isinstance(found, Infeasible):
            optimum.value, optimum.sure, optimum.by = least_failing, True, found.by
            return self._charged(instance, oracle)
        return holding if holding and isinstance(found, Feasible) else suspect

    def _charged(self, instance: CaseInstance, oracle: Metered) -> Trial:
        try:
            trial = self.run(instance, None, oracle)
        except (FaultError, MemoryError):
            raise
        except Exception as error:
            if not oracle.guessed:  # if it did, a wrong answer may have led the conclusion astray
                raise
            return Trial(Case(instance), [], undecided=f"on a guess, {error!r}", guessed=True)
        schedules = sum(shown.given for shown in transcript(trial.case).shown)
        for_each_train = WORK.train + WORK.schedule * schedules
        self.meter.spent += WORK.case + for_each_train * len(instance.trains)
        return trial._replace(guessed=oracle.guessed, total_delay=oracle.total_delay)

    def _findings(self, case: Case) -> Iterator[Bound | Fact]:
        if self.statement.conclusion is not None:
            yield from _flattened(self.statement.conclusion(case))
        if self.statement.proof is not None:
            from certcheck.conjectures.carried import findings

            yield from findings(self.statement, case)


@contextmanager
def running(code: Code, statement: Statement) -> Iterator[Trials]:
    """An error in the user's code gets its line, and the instance that brought it out."""
    trials = Trials(statement)
    try:
        with code.blaming():
            yield trials
    except MalformedError as error:
        if trials.latest is None or error.problem.hint:
            raise
        hint = f"the last instance tried was {described(trials.latest)}"
        raise MalformedError(replace(error.problem, hint=hint)) from None


def _flattened(given: object) -> Iterator[Bound | Fact]:
    """The findings in what a conclusion gives. A generator may return some, too."""
    if isinstance(given, Bound | Fact):
        yield given
    elif isinstance(given, Generator):
        while True:
            try:
                item = next(given)
            except StopIteration as end:
                if end.value is not None:
                    yield from _flattened(end.value)
                return
            yield from _flattened(item)
    elif isinstance(given, Iterable) and not isinstance(given, str):
        for item in given:
            yield from _flattened(item)
    else:
        raise TypeError(f"the conclusion gave {given!r}, expected a Bound or a Fact")
