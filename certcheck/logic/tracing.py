"""A user's Python functions for a weight and a φ, as the terms that they return."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from z3 import Z3_OP_UNINTERPRETED, Int, Ints

import certcheck.logic.truth  # noqa: F401
from certcheck.logic.rules import N, t
from certcheck.logic.terms import Term, integer, subterms


class LineTerms(NamedTuple):
    """What a weight and φ may know of the instance. `value` bounds the schedule's metric."""

    last_station: Term
    value: Term


class TrainTerms(NamedTuple):
    """What a weight may know of its train."""

    origin: Term
    destination: Term
    length: Term


s, X = Int("s"), Int("X")
line = LineTerms(N, X)
path = TrainTerms(*Ints("train.origin train.destination train.length"))


class Traced(NamedTuple):
    """The weight of `path`, and φ(s, t)."""

    weight: Term
    phi: Term


def traced(
    weight: Callable[[TrainTerms, LineTerms], Term], phi: Callable[[Term, Term, LineTerms], Term]
) -> Traced:
    """Each function is called once, so that all steps and tests are about the same two terms."""
    return Traced(
        _term("weight", lambda: weight(path, line), [*path, *line]),
        _term("phi", lambda: phi(s, t, line), [s, t, *line]),
    )


def _term(what: str, call: Callable[[], Term | int], allowed: Sequence[Term]) -> Term:
    """The user's term, which must mention nothing but what their function was handed."""
    try:
        term = integer(call())
    except ValueError as error:
        raise ValueError(f"{what}: {error}") from None
    for part in subterms(term):
        if part.decl().kind() == Z3_OP_UNINTERPRETED and not any(map(part.eq, allowed)):
            raise ValueError(f"{what}: found {part}, which is none of the function's arguments")
    return term
