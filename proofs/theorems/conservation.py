"""The conservation law for any weights and any φ that meet its four conditions."""

from z3 import And, Function, Implies, Int, IntSort

from certcheck.logic.checker import Theorem, assume, prove
from certcheck.logic.notation import a, b

from .law import Law
from .valuation import Valuation

valuation = Valuation(
    weight=Function("w", IntSort(), IntSort()),
    latest=Function("latest", IntSort(), IntSort()),
    phi=Function("phi", IntSort(), IntSort(), IntSort()),
    horizon=Int("horizon"),
)
never_negative = assume(*valuation.never_negative())
never_rises = assume(*valuation.never_rises())
pays = assume(*valuation.pays())
punctual = assume(*valuation.punctual())

law = Law(valuation, never_negative, never_rises, pays, punctual)
theorem = law.summed()


def too_strong() -> Theorem:
    """The holes from upstream start only at step 2."""
    collectable = valuation.collectable(a, b) - valuation.phi(a, 1)
    return prove(
        "the law without the first hole from upstream",
        [a, b],
        Implies(And(a <= b + 1, valuation.horizon >= 0), valuation.total(a, b) <= collectable),
        by=[theorem],
    )
