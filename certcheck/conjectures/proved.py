"""Statements that have a proof for all instances, and what it takes to be called proved.

No theorem is about Python code. So a user's statement is proved only if it is the theorem's own
formula. One of ours tests our code, and each run holds that code to the theorem's formulas.
Z3 loads only when a proof is used.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from types import FunctionType
from typing import TYPE_CHECKING, Any, NamedTuple

from certcheck.conjectures.case import Case
from certcheck.conjectures.spaces import chunks, subjects
from certcheck.conjectures.statement import Bound, Fact, Statement, failure
from certcheck.conjectures.weighing import Weighing, inequality
from certcheck.logic.library import theorems

if TYPE_CHECKING:
    from certcheck.conjectures.ties import Tie
    from certcheck.logic.replay import Replay

Conclusion = Callable[[Case], Iterable[Bound | Fact]]

_MOST_TRAINS = 600  # on a longer line, reading a formula takes seconds
_FEW_TRAINS = 6  # up to which the rules are also read on a random schedule


class Part(NamedTuple):
    """A theorem in `words`, its `path` in proofs/theorems, and the `ties` to our code on a case.

    A path that ends at a function names a proof that is to fail, and needs no ties.
    """

    words: str
    path: str
    ties: Callable[[Case, "Tie"], Iterable[Fact]] | None = None

    def tie(self, case: Case) -> "Tie | None":
        """The theorem on this case, unless its proof fails or the line is too long."""
        from certcheck.conjectures.ties import Tie

        if self.ties is None or isinstance(theorem := _attempt(self.path), Exception):
            return None
        if len(case.instance.trains) > _MOST_TRAINS:
            return None
        return Tie(theorems(self.path.partition(".")[0]), theorem, case.instance)


@cache
def _attempt(path: str) -> Any:
    """The theorem, or the error of the step that fails."""
    from certcheck.logic.replay import attempt

    def proof() -> object:
        module, _, name = path.partition(".")
        found = getattr(theorems(module), name)
        return found() if isinstance(found, FunctionType) else found

    return attempt(proof)


@dataclass(frozen=True, init=False)
class Proved:
    """The conclusion of a statement in proofs/, with the theorems that prove the `whole` of it or
    a part. `tested` says what links the theorems to the words by tests alone. A statement with many
    thousands of cases may have its theorems read on only `one_in` so many."""

    conclusion: Conclusion
    parts: tuple[Part, ...]
    whole: bool
    tested: str | None
    one_in: int

    def __init__(
        self,
        conclusion: Conclusion,
        *parts: Part,
        whole: bool = True,
        tested: str | None = None,
        one_in: int = 1,
    ) -> None:
        vars(self).update(
            conclusion=conclusion, parts=parts, whole=whole, tested=tested, one_in=one_in
        )

    def __call__(self, case: Case) -> Iterator[Bound | Fact]:
        """The conclusion's findings, and then those of the ties."""
        from certcheck.conjectures.ties import obeys, random_for, some_schedule

        yield from self.conclusion(case)
        random = random_for(case.instance)
        if random.randrange(self.one_in):
            return
        if len(case.instance.trains) <= _FEW_TRAINS:
            yield from obeys(case.instance, some_schedule(case.instance, random), random)
        for part in self.parts:
            if part.ties and (tie := part.tie(case)):
                yield from part.ties(case, tie)


def attempted(conclusion: Conclusion, path: str) -> Proved:
    """The conclusion of a control, whose proof is to fail at a step."""
    return Proved(conclusion, Part(path, path), whole=False)


def provable(statement: Statement, shipped: bool) -> bool:
    """Whether there is a proof to replay. A statement is `shipped` if we loaded it from proofs/."""
    kind = type(statement.conclusion)
    return statement.proof is not None or kind is Weighing or (shipped and kind is Proved)


def has_something_to_test(statement: Statement) -> bool:
    """A statement that is only a proof has a formula once that proof has gone through."""
    if statement.proof is None or statement.conclusion is not None:
        return True
    from certcheck.conjectures.carried import theorem_of

    return theorem_of(statement.proof) is not None


def replay(statement: Statement, shipped: bool) -> "Replay":
    """Check the statement's proof, if it has one."""
    from certcheck.logic.checker import UnprovedError
    from certcheck.logic.replay import Replay, Stated, report, report_failure

    conclusion = statement.conclusion
    if not provable(statement, shipped):
        return Replay()
    if statement.proof is not None:
        from certcheck.conjectures.carried import replay_own

        return replay_own(statement)
    if isinstance(conclusion, Proved):
        return _replay_parts(statement, conclusion)
    assert isinstance(conclusion, Weighing)
    try:
        formula = inequality(conclusion)
        return report([Stated(formula.words, formula.prove())], whole=True)
    except UnprovedError as error:
        return report_failure(error)


def _replay_parts(statement: Statement, proved: Proved) -> "Replay":
    from certcheck.logic.checker import UnprovedError
    from certcheck.logic.replay import Replay, Stated, report, report_failure

    results = []
    for part in proved.parts:
        if isinstance(theorem := _attempt(part.path), UnprovedError):
            return report_failure(theorem)
        if why := _untied(statement, part):
            return Replay(failed=f"{part.words}\n{why}")
        results.append(Stated(part.words, theorem))
    found = report(results, whole=proved.whole)
    if proved.tested is None:
        return found
    return found._replace(assumes=(*found.assumes, f"tested, not proved: {proved.tested}"))


def _untied(statement: Statement, part: Part) -> str | None:
    """Why the theorem may be about nothing, unless some cases show it true and some false."""
    seen: set[bool] = set()
    members = (
        each for cases in statement.quick for each in subjects(cases, range(chunks(cases).stop))
    )
    for instance, parameter in members if part.ties else ():
        case = Case(instance, parameter)
        if part.ties and statement.hypothesis(instance) is None and (tie := part.tie(case)):
            if (false := next((f for f in part.ties(case, tie) if not f), None)) is not None:
                return failure(false)
            if (seen := seen | tie.seen) == {True, False}:
                return None
    if True in seen:
        return "no case shows that the theorem's conclusion rules anything out"
    return "no case meets the theorem's hypotheses"
