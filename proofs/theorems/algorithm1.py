"""Algorithm 1's output for all classes at once, and Lemma 3 for any one of them.

Class c has the path lengths 2^(c-1) to 2^c - 1. Its grain size in Π_j is w(c, j). The output is
J(c), the grain size there, and the holes h(c) that each segment of that size has.
"""

from z3 import And, Function, If, Implies, IntSort, Or

from certcheck.logic.checker import Induction, Theorem, assume, prove
from certcheck.logic.notation import a, b, each, guarded, termwise, unfold
from certcheck.logic.renaming import given
from certcheck.logic.rules import N, i, j, length, origin, paths, train
from certcheck.logic.terms import Term

from . import lemma1, lemma3
from .arithmetic import larger
from .choices import Choice, goal
from .lemma3 import holes, power, tried
from .rounds import c, entrant
from .searches import Ranking, last_such, s
from .stations import outer, outer_finds, waits
from .theorem1_schedule import is_root

J, h = (Function(name, IntSort(), IntSort()) for name in ("J_of", "h_of"))
w, first, last = (Function(f"{name}_of", *[IntSort()] * 3) for name in ("grain", "first", "last"))

_logarithm, _finds = last_such("logarithm", c, power(c) <= length(i), i)
class_of = guarded("class_of", [i], lambda _: _logarithm(length(i), i) + 1, measure=i)


def in_class(s: Term, c: Term) -> Term:
    """Whether an external train of the class waits at the station."""
    return And(waits(s), class_of(outer(s)) == c)


members = Ranking("trains_of_class", in_class(s, c), c)
trains = members.count


def has_trains(c: Term) -> Term:
    """Whether the class has an external train."""
    return trains(0, N, c) >= 1


def grain(c: Term) -> Term:
    """The grain size that Algorithm 1 gives."""
    return w(c, J(c))


def _sixteen_m_squared(c: Term, j: Term) -> Term:
    d = power(c - 1)
    return larger(larger(4 * power(j) * power(j), 16 * d * d), w(c, j) * d)


_size, _holes = trains(first(c, j), last(c, j), c), holes(first(c, j), last(c, j), j)
_too_fine = And(w(c, j) >= 2, _size == w(c, j) - 1, _holes * _holes < 2 * power(c - 1) * _size)
least = assume(
    "w(c, j) is 1, or in Π_j a segment of size w(c, j) - 1 has too few holes for class c",
    [c, j],
    Implies(
        And(has_trains(c), tried(j)), Or(w(c, j) == 1, And(first(c, j) <= last(c, j), _too_fine))
    ),
)
chosen = assume(
    "for no class has any j a smaller M(j) than J(c) has",
    [c, j],
    Implies(And(has_trains(c), tried(j)), _sixteen_m_squared(c, J(c)) <= _sixteen_m_squared(c, j)),
)
rounded = assume(
    "h(c) is sqrt(w 2^c), rounded up, where w is the grain size in Π_J",
    [c],
    Implies(has_trains(c), And(grain(c) >= 1, is_root(h(c), grain(c) * power(c)))),
)
segments = assume(
    "in Π_J, each segment of that size has h(c) holes or more",
    [a, b, c],
    Implies(
        And(in_class(a, c), in_class(b, c), a < b, trains(a, b - 1, c) == grain(c)),
        holes(a, b - 1, J(c)) >= h(c),
    ),
)

doubles = prove(
    "the powers of 2 double, and outgrow their exponents",
    [c],
    And(power(c) >= 1, power(c) > c, Implies(c >= 1, power(c) == 2 * power(c - 1))),
    by=[unfold(power(c))],
    induction=Induction(c, [(c - 1,)]),
)
_rises = prove(
    "so a higher one is at least twice a lower one",
    [c, j],
    Implies(And(c >= 0, c <= j), power(c) * If(c < j, 2, 1) <= power(j)),
    by=[doubles(j), doubles(c)],
    induction=Induction(j, [(c, j - 1)]),
)
_c = class_of(i)
classified = prove(
    "each train has just one class",
    [i, c],
    Implies(
        train(i),
        And(
            And(_c >= 1, power(_c - 1) <= length(i), length(i) < power(_c)),
            power(_c) == 2 * power(_c - 1),
            Implies(And(c >= 1, power(c - 1) <= length(i), length(i) < power(c)), c == _c),
        ),
    ),
    by=[
        paths,
        unfold(_c),
        unfold(power(0)),
        *each(_finds, [length(i)], [0, _c], [i]),
        doubles(_c),
        _rises(c, _c - 1),
        _rises(_c, c - 1),
    ],
)
inhabited = prove(
    "the class of an external train has one",
    [i],
    Implies(entrant(i), has_trains(_c)),
    by=[
        paths,
        outer_finds(i, origin(i)),
        members.rises(origin(i), N + 1, _c),
        members.rises(origin(i), origin(i), _c),
    ],
)


def lemma_3(c: Term, time: Term) -> Term:
    """Whether the time is at least Lemma 3's bound for the class."""
    d = power(c - 1)
    return And(power(J(c)) <= 2 * time, d <= time, 16 * time * time >= grain(c) * d)


def bounded_by(member: Term, time: Term, *by: Theorem) -> Theorem:
    """Lemma 3 for the class of an external train. `by` shows that `member` is one and, for i, that
    the given schedule ends the external trains of its class by the time."""
    c = class_of(member)
    this = Choice(
        [j],
        (lemma1.d, power(c - 1)),
        (lemma1.F, time),
        (lemma1.some, member),
        (lemma3.J, J(c)),
        (lemma3.w(j), w(c, j)),
        (lemma3.first(j), first(c, j)),
        (lemma3.last(j), last(c, j)),
    )
    known = [this.made, *by, classified(member, c), inhabited(member)]
    same = termwise(
        "Lemma 3 counts the trains of this class",
        [b, a],
        lemma1.trains(a, b) == trains(a, b, c),
        by=[*known, classified(outer(b), c)],
    )
    proofs = [
        prove(*goal(lemma1.not_empty), by=known),
        prove(*goal(lemma1.makespan), by=[*known, classified(i, c)]),
        prove(*goal(lemma3.grains), by=[*known, least(c, j), same(last(c, j), first(c, j))]),
        prove(*goal(lemma3.chosen), by=[*known, chosen(c, j), this.made(J(c))]),
    ]
    cited = [given(lemma3.theorem, proofs), *known, this.made(J(c))]
    return this(prove("Lemma 3, for this class", [], lemma_3(c, time), cited))
