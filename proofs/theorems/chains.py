"""The conservation law for one chain. Each hole keeps an identity, also while a train fills it.

The holes of the B stations after station `before` are numbered 1..B. All others, whether they come
from upstream or from an internal train, are numbered 0. An external train belongs to the chain of
the hole that it fills.
"""

from z3 import And, If, Implies, Ints

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.notation import a, b, guarded, termwise, total, unfold
from certcheck.logic.rules import t
from certcheck.logic.terms import Term

from .law import Law, telescope
from .motion import enters_in_time, entry, s
from .stations import outer, stays

before, B, k = Ints("before B k")

# What crosses into s in step t comes from the nearest station upstream where no train stays.
source = guarded(
    "source",
    [s, t],
    lambda again: If(And(s - 1 > before, stays(s - 1, t)), again(s - 1, t), s - 1),
    measure=s - before,
)
label = guarded(
    "label",
    [s, t],
    lambda again: If(
        s <= before,
        0,
        If(
            t <= 0,
            If(s <= before + B, s - before, 0),
            again(If(stays(s, t), s, source(s, t)), t - 1),
        ),
    ),
    measure=t,
)


def carried(s: Term, t: Term) -> Term:
    """The number of what crosses into station s in step t, as `label` is of what is there."""
    return label(source(s, t), t - 1)


def chain(s: Term) -> Term:
    """The chain of the train at the outer of station s."""
    return label(s, entry(outer(s)))


numbered = prove(
    "each hole has a number in 0..B",
    [s, t],
    Implies(B >= 0, And(label(s, t) >= 0, label(s, t) <= B)),
    by=[unfold(label(s, t))],
    induction=Induction(t, [(s, t - 1), (source(s, t), t - 1)]),
)
handed_on = prove(
    "numbers move as the holes do",
    [s, t],
    Implies(
        And(s > before, t >= 1),
        If(
            stays(s, t),
            And(label(s, t) == label(s, t - 1), carried(s + 1, t) == carried(s, t)),
            And(label(s, t) == carried(s, t), carried(s + 1, t) == label(s, t - 1)),
        ),
    ),
    by=[unfold(label(s, t)), unfold(source(s + 1, t))],
)


class Chains:
    """The law for the holes numbered k alone, on the stations after `before`.

    `theorem`, for (b, k): the weight of chain k up to station b is at most what its holes can
    collect, and all that comes from upstream.
    """

    def __init__(self, law: Law) -> None:
        valuation, horizon, first = law.valuation, law.valuation.horizon, before + 1

        def own(number: Term, amount: Term) -> Term:
            return If(number == k, amount, 0)

        self.weight = total("chain_weight", s, own(chain(s), valuation.load(s)), k)
        self.holes = total("chain_holes", s, own(label(s, 0), valuation.hole(s)), k)
        held = own(label(s, t), valuation.value(s, t)) + own(chain(s), law.entered(s, t))
        stock = total("chain_stock", s, held, t, k)
        flow = total("chain_flow", t, own(carried(s, t), valuation.inflow(s, t)), s, k)

        balance = telescope(stock, flow, [k], [law.exchange(b, t), handed_on(b, t)], a > before)
        at_the_ends = termwise(
            "a chain's stock is at most its holes at first, and at least its weight at last",
            [b, k],
            Implies(
                horizon >= 0,
                And(
                    stock(first, b, 0, k) <= self.holes(first, b, k),
                    stock(first, b, horizon, k) >= self.weight(first, b, k),
                ),
            ),
            by=[
                law.at_first(b),
                law.worth(b, horizon),
                enters_in_time(outer(b)),
                law.punctual(outer(b)),
            ],
        )
        a_share = termwise(
            "a chain's flow is a share of the whole",
            [b, s, k],
            And(flow(1, b, s, k) >= 0, flow(1, b, s, k) <= law.flow(1, b, s)),
            by=[law.worth(s, b)],
        )
        self.theorem: Theorem = prove(
            "the conservation law for one chain",
            [b, k],
            Implies(
                And(b >= before, horizon >= 0),
                self.weight(first, b, k) <= self.holes(first, b, k) + law.flow(1, horizon, first),
            ),
            by=[
                balance(first, b, horizon, k),
                at_the_ends,
                a_share(horizon, first, k),
                a_share(horizon, b + 1, k),
            ],
        )
