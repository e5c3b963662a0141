"""A user's Python functions for a weight and a φ, as the terms that they return."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, NoReturn
from unittest.mock import patch

from z3 import Z3_OP_UNINTERPRETED, ExprRef, Int, Ints

from certcheck.logic.rules import N, t
from certcheck.logic.terms import Term, integer, subterms


class Line(NamedTuple):
    """What a weight and φ may know of the instance. `value` bounds the schedule's metric."""

    last_station: Term
    value: Term


class Path(NamedTuple):
    """What a weight may know of its train."""

    origin: Term
    destination: Term
    length: Term


s, X = Int("s"), Int("X")
line = Line(N, X)
path = Path(*Ints("train.origin train.destination train.length"))


class Traced(NamedTuple):
    """The weight of `path`, and φ(s, t)."""

    weight: Term
    phi: Term


def traced(weight: Callable[[Path, Line], Term], phi: Callable[[Term, Term, Line], Term]) -> Traced:
    """Each function is called once, so that all steps and tests are about the same two terms."""
    return Traced(
        _term("weight", lambda: weight(path, line), [*path, *line]),
        _term("phi", lambda: phi(s, t, line), [s, t, *line]),
    )


def _term(what: str, call: Callable[[], Term | int], allowed: Sequence[Term]) -> Term:
    """The user's term, which must mention nothing but what their function was handed."""

    def refuse(term: Term) -> NoReturn:
        raise ValueError(
            f"{what}: Python cannot decide on Z3's terms; write z3.If, And, Or and Not"
        )

    # `length == 1` and `length in {1, 2}` would be False, and another function would be proved.
    with patch.multiple(ExprRef, create=True, __bool__=refuse, __hash__=refuse):
        given = call()
    try:
        term = integer(given)
    except ValueError as error:
        raise ValueError(f"{what}: {error}") from None
    for part in subterms(term):
        if part.decl().kind() == Z3_OP_UNINTERPRETED and not any(map(part.eq, allowed)):
            raise ValueError(f"{what}: found {part}, which is none of the function's arguments")
    return term
