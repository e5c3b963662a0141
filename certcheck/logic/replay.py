"""What running a proof shows, as plain text that can leave the worker."""

import traceback
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import z3

from certcheck.logic.checker import Premise, Query, Theorem, UnprovedError
from certcheck.logic.countermodel import described
from certcheck.logic.existence import Existence
from certcheck.logic.printing import Printer
from certcheck.logic.rules import RULES
from certcheck.logic.terms import Term

_RULES = [premise for rule in RULES for premise in rule.premises]


class Stated(NamedTuple):
    """A theorem, and what it says in words."""

    words: str
    theorem: Theorem | Existence


class Replay(NamedTuple):
    """What is `proved`, and whether that is the `whole` statement. Each entry has words, and then
    lines of formulas. If a step has `failed` or is `undecided`, nothing is proved.

    `scripts` are the steps' names, each with SMT-LIB that any solver must call `unsat`.
    """

    whole: bool = False
    proved: tuple[str, ...] = ()
    assumes: tuple[str, ...] = ()
    scripts: tuple[tuple[str, str], ...] = ()
    failed: str | None = None
    undecided: str | None = None


def hypotheses(theorem: Theorem | Existence) -> list[Premise]:
    """What a theorem assumes besides the rules, whatever words it gives that."""
    return [each for each in theorem.premises if each.words is not None and each not in _RULES]


@cache
def attempt(proof: Callable[[], object]) -> Theorem | Existence | UnprovedError:
    """What a function proves, or the error of the step that fails. It is called once."""
    try:
        found = proof()
    except UnprovedError as error:
        return error
    except z3.Z3Exception as error:  # a term of the wrong kind, such as a number for a formula
        raise ValueError(error).with_traceback(error.__traceback__) from None
    if not isinstance(found, Theorem | Existence):
        raise TypeError(f"the proof gave {found!r}, expected it to return its last theorem")
    return found


def report(parts: Sequence[Stated], *, whole: bool) -> Replay:
    """The theorems with all that they assume. Several are numbered, and their hypotheses too."""
    printer = Printer()

    def entry(words: str | None, variables: Sequence[Term], formula: Term, lead: str = "") -> str:
        first, *rest = printer.lines(variables, formula)
        return "\n".join([" ".join(str(words).split()), lead + first, *rest])

    proved, assumed = [], dict[Premise, list[str]]()
    for number, (words, theorem) in enumerate(parts, 1):
        words = f"({number}) {words}" if len(parts) > 1 else words
        lead = "in some legal schedule, " if isinstance(theorem, Existence) else ""
        proved.append(entry(words, theorem.variables, theorem.formula, lead))
        for premise in hypotheses(theorem):
            assumed.setdefault(premise, []).append(str(number))
    assumes = []
    for premise, numbers in assumed.items():
        users = f"({', '.join(numbers)}) " if len(parts) > 1 else ""
        assumes.append(entry(f"{users}{premise.words}", premise.variables, premise.formula))
    used = [rule for rule in _RULES if any(rule in part.theorem.premises for part in parts)]
    rules = [entry(rule.words, rule.variables, rule.formula) for rule in used]
    queries = dict.fromkeys(query for part in parts for query in part.theorem.queries)
    scripts = tuple((str(query.name), script(query)) for query in queries)
    return Replay(whole, tuple(proved), (*rules, *assumes), scripts)


def report_failure(error: UnprovedError) -> Replay:
    """The step, with its line and a countermodel. Call this where the error is caught."""
    step = " ".join(str(error.step).split()) + "".join(_line_of(error))
    if error.model is None:
        return Replay(undecided=step)
    lines = list(described(error.query.assertions, error.model))
    if lines:
        lines.insert(0, "it does not follow from what it cites, which allows this:")
    return Replay(failed="\n".join([step, *lines]))


def _line_of(error: UnprovedError) -> Iterator[str]:
    """The last line that was running outside this package."""
    frames = [*traceback.extract_stack(), *traceback.extract_tb(error.__traceback__)]
    for frame in reversed(frames):
        if (file := Path(frame.filename)).parent != Path(__file__).parent:
            yield f" ({file.name}:{frame.lineno})"
            return


def script(query: Query) -> str:
    """The step as it was stated. A solver's own printing would give it as Z3 has simplified it."""
    *known, denial = (assertion.as_ast() for assertion in query.assertions)
    title, cited = " ".join(str(query.name).split()), (z3.Ast * len(known))(*known)
    text: str = z3.Z3_benchmark_to_smtlib_string(
        z3.main_ctx().ref(), title, "QF_UFNIA", "unknown", "", len(known), cited, denial
    )
    return text
