"""The arithmetic of Appendix A. Trains form groups of w, and each group deals its own to h chains.

The y-th train of a group is train (k, j), the j-th of chain k, where y = jh + k.
"""

from z3 import And, If, Implies, Ints, Or

from certcheck.logic.checker import Induction, prove
from certcheck.logic.notation import each, guarded, unfold

from .arithmetic import scaled, smaller, x, y

# `path` is the longest path length of a train.
w, h, path = Ints("w h path")

rest = guarded("rest", [h, y], lambda again: If(y < h, y, again(h, y - h)), measure=y)
remainder = prove(
    "a remainder is less than its divisor",
    [h, y],
    Implies(
        And(h >= 1, y >= 0),
        And(
            And(rest(h, y) >= 0, rest(h, y) < h),
            If(y < h, rest(h, y) == y, And(rest(h, y) == rest(h, y - h), rest(h, y) <= y - h)),
        ),
    ),
    by=[unfold(rest(h, y))],
    induction=Induction(y, [(h, y - h)]),
)
_gap = (y - rest(h, y)) - (x - rest(h, x))
multiples = prove(
    "two multiples of a number are equal, or at least that far apart",
    [h, x, y],
    Implies(And(h >= 1, x >= 0, y >= 0), Or(_gap == 0, _gap >= h, _gap <= -h)),
    by=each(remainder, [h], [x, y]),
    induction=Induction(x, [(h, x - h, y - h)]),
)

# The steps that the j trains before train (k, j) take in its chain.
laps = guarded(
    "laps", [h, path, y], lambda again: If(y < h, 0, path + again(h, path, y - h)), measure=y
)
_positive = And(h >= 1, path >= 1)
more_laps = prove(
    "a later train has no fewer before it",
    [h, path, x, y],
    Implies(
        And(_positive, x <= y),
        And(
            And(laps(h, path, x) >= 0, laps(h, path, x) <= laps(h, path, y)),
            laps(h, path, y) == If(y < h, 0, path + laps(h, path, y - h)),
        ),
    ),
    by=[unfold(laps(h, path, x)), unfold(laps(h, path, y))],
    induction=Induction(y, [(h, path, x - h, y - h)]),
)
_fewer = laps(h, path, y - h)
few_laps = prove(
    "a chain has at most w/h trains before its last",
    [h, path, y],
    Implies(And(_positive, y >= 0), laps(h, path, y) * h <= path * y),
    by=[
        more_laps(h, path, y, y),
        scaled(path, 0, y),
        *each(scaled, [h], [laps(h, path, y)], [0, path + _fewer]),
    ],
    induction=Induction(y, [(h, path, y - h)]),
)
_earlier, _later = laps(h, path, x), laps(h, path, y)
by_laps = prove(
    "trains with the same j have as many before them, and one with a higher j has more",
    [h, path, x, y],
    Implies(
        And(_positive, x >= 0, y >= 0),
        And(Implies(_gap == 0, _later == _earlier), Implies(_gap > 0, _later >= _earlier + path)),
    ),
    by=[
        *each(remainder, [h], [x, y]),
        *(more_laps(h, path, each, each) for each in (x, y, y - h)),
    ],
    induction=Induction(x, [(h, path, x - h, y - h)]),
)

# How many of the trains 0..y are the first of a chain.
firsts = guarded(
    "firsts",
    [w, h, y],
    lambda again: If(y < w, smaller(y + 1, h), h + again(w, h, y - w)),
    measure=y,
)
counted = prove(
    "the first h trains of each group begin chains",
    [w, h, y],
    Implies(
        And(h >= 1, h <= w, y >= 0),
        And(
            firsts(w, h, y) == firsts(w, h, y - 1) + If(rest(w, y) < h, 1, 0),
            firsts(w, h, y + w) == firsts(w, h, y) + h,
        ),
    ),
    by=[*(unfold(firsts(w, h, each)) for each in (y - 1 - w, y - 1, y, y + w)), remainder(w, y)],
    induction=Induction(y, [(w, h, y - w)]),
)
more_firsts = prove(
    "more trains have no fewer first ones",
    [w, h, x, y],
    Implies(And(h >= 1, h <= w, x >= 0, x <= y), firsts(w, h, x) <= firsts(w, h, y)),
    by=[counted],
    induction=Induction(y, [(w, h, x, y - 1)]),
)
