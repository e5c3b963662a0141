"""A proof that a user's statement carries, and the test of its formula on a case."""

from collections.abc import Callable, Iterator
from functools import cache
from math import inf

from certcheck.conjectures.case import Case
from certcheck.conjectures.statement import Fact, Statement
from certcheck.conjectures.ties import CONCLUSION_TRIES, built, random_for, some_schedule
from certcheck.kernel.model import Instance
from certcheck.logic.checker import Theorem, UnprovedError
from certcheck.logic.existence import Existence
from certcheck.logic.reading import (
    OF_THE_INSTANCE,
    OF_THE_SCHEDULE,
    Reading,
    open_symbols,
    sentence,
)
from certcheck.logic.replay import Replay, Stated, attempt, hypotheses, report, report_failure
from certcheck.logic.rules import i, t
from certcheck.outcomes import UndecidedError


@cache
def theorem_of(proof: Callable[[], object]) -> Theorem | Existence | None:
    """The theorem, unless a step fails. Its formulas must have a value on any case."""
    theorem = attempt(proof)
    if isinstance(theorem, UnprovedError):
        return None
    needed = sentence(theorem).needs.union(*(sentence(each).needs for each in hypotheses(theorem)))
    unknown = needed - OF_THE_SCHEDULE
    if isinstance(theorem, Existence):
        unknown |= open_symbols(theorem.place + theorem.finish, [i, t])
    if unknown := unknown - OF_THE_INSTANCE:
        raise ValueError(
            f"the theorem depends on {min(unknown)}, to which an instance gives no value;"
            " list it among the last step's variables, or define it"
        )
    return theorem


def replay_own(statement: Statement) -> Replay:
    """The statement is proved if it is nothing but a theorem that rests on the rules alone."""
    assert statement.proof is not None
    if isinstance(theorem := attempt(statement.proof), UnprovedError):
        return report_failure(theorem)
    theorem_of(statement.proof)
    whole = statement.conclusion is None and not hypotheses(theorem)
    steps = (theorem.claim if isinstance(theorem, Existence) else theorem).queries
    return report([Stated(steps[-1].name if steps else statement.name, theorem)], whole=whole)


def unmet(statement: Statement, instance: Instance) -> str | None:
    """An assumption of the theorem that is false of the instance and its random schedule."""
    if (theorem := theorem_of(statement.proof)) is None or not hypotheses(theorem):
        return None
    random = random_for(instance)
    read = Reading(instance, some_schedule(instance, random))
    false = (p for p in hypotheses(theorem) if read.exception(sentence(p), inf, random) is not None)
    return next((f"the proof assumes: {premise.words}" for premise in false), None)


def findings(statement: Statement, case: Case) -> Iterator[Fact]:
    """The formula is true of a random legal schedule, or of the one that the proof builds."""
    if (theorem := theorem_of(statement.proof)) is None:
        if statement.conclusion is None:
            raise UndecidedError("the proof does not go through, so there is no formula to test")
        return
    instance, random = case.instance, random_for(case.instance)
    if unmet(statement, instance):
        return
    schedule = (
        built(theorem, instance)
        if isinstance(theorem, Existence)
        else some_schedule(instance, random)
    )
    case.value(schedule)
    values = Reading(instance, schedule).exception(
        claim := sentence(theorem), CONCLUSION_TRIES, random
    )
    where = "" if values is None else claim.naming(values)
    yield Fact(values is None, f"the theorem's formula{where}")
