"""Facts about products. Citing them keeps the larger steps within linear reasoning."""

from z3 import And, If, Implies, Ints

from certcheck.deduction.checker import prove
from certcheck.deduction.terms import Term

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
