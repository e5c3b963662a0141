"""Facts about products. Citing them keeps the larger steps within linear reasoning."""

from z3 import And, If, Implies, Ints

from certcheck.logic.checker import Induction, prove
from certcheck.logic.notation import guarded, unfold
from certcheck.logic.terms import Term

x, y, z, factor = Ints("x y z factor")


def larger(x: Term, y: Term) -> Term:
    """max(x, y)."""
    return If(x >= y, x, y)


def smaller(x: Term, y: Term) -> Term:
    """min(x, y)."""
    return If(x <= y, x, y)


scaled = prove(
    "a factor that is not negative keeps an inequality",
    [factor, x, y],
    Implies(And(factor >= 0, x <= y), factor * x <= factor * y),
)
spread = prove(
    "a factor spreads over a sum",
    [factor, x, y, z],
    Implies(x == y + z, factor * x == factor * y + factor * z),
)
squared = prove(
    "squaring keeps an inequality",
    [x, y],
    Implies(And(x >= 0, x <= y), x * x <= y * y),
    by=[scaled(x, x, y), scaled(y, x, y)],
)
square = prove("no square is negative", [x], x * x >= 0, by=[squared(0, x), squared(0, -x)])

# Solvers differ in what they can show of their own division by an unknown.
quotient = guarded("quotient", [y, x], lambda again: If(x < y, 0, 1 + again(y, x - y)), measure=x)
_left = x - quotient(y, x) * y
divided = prove(
    "division leaves a remainder",
    [y, x],
    Implies(And(y >= 1, x >= 0), And(_left >= 0, _left < y)),
    by=[
        unfold(quotient(y, x)),
        spread(y, quotient(y, x), 0, 0),
        spread(y, quotient(y, x), 1, quotient(y, x - y)),
    ],
    induction=Induction(x, [(y, x - y)]),
)
