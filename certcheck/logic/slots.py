"""The pigeonhole principle: trains with slots of their own are no more than the slots."""

from collections.abc import Callable, Iterable, Sequence

from z3 import And, If, Implies, is_app

from certcheck.logic.checker import Induction, Theorem, prove
from certcheck.logic.notation import AGGREGATES, DEFINITIONS, number, termwise, the_train, unused
from certcheck.logic.rules import i, j, n, train
from certcheck.logic.terms import Term, integer, substitute


def _slots(low: Term, high: Term) -> Term:
    return If(high < low, 0, high - low + 1)


def slotted(
    name: str,
    others: Sequence[Term],
    chosen: Term,
    slot: Term,
    unique: Callable[[Term], list[Theorem]],
) -> tuple[Term, Theorem]:
    """The function of (a, b, low, high, *others) that counts the chosen trains i with a slot in
    low..high, and the theorem, for (b, low, high, *others), that those of 0..b are at most the
    slots. `unique(j)` shows that if j is chosen and has the slot of i, it is i."""
    b, low, high = (unused(each, [chosen, slot, *others]) for each in ("b", "low", "high"))
    owner, finds = the_train(f"{name}_in", [high, *others], And(chosen, slot == high), unique)
    count = number(name, i, And(train(i), chosen, low <= slot, slot <= high), low, high, *others)
    these, fewer = count(0, b, low, high, *others), count(0, b, low, high - 1, *others)
    owned = And(owner(high, *others) >= 0, owner(high, *others) <= b)
    one_more = termwise(
        f"one more slot takes at most one more train that is {name}",
        [b, low, high, *others],
        And(these <= fewer + If(owned, 1, 0), Implies(high < low, these == 0)),
        by=[finds(b, high, *others)],
    )
    return count, prove(
        f"no more trains are {name} than there are slots",
        [b, low, high, *others],
        these <= _slots(low, high),
        by=[one_more],
        induction=Induction(high - low + 1, [(b, low, high - 1, *others)]),
    )


def _counted(count: Term) -> Term:
    """The condition under which train i is among those that `count` counts."""
    name = count.decl().name() if is_app(count) else None
    if name in AGGREGATES and count.arg(0).eq(integer(0)) and count.arg(1).eq(n - 1):
        operation, index, term = AGGREGATES[name]
        if operation == "sum" and term.num_args() == 3 and term.eq(If(term.arg(0), 1, 0)):
            others = DEFINITIONS[name].equation.variables[2:]
            return substitute(term.arg(0), [index, *others], [i, *count.children()[2:]])
    raise ValueError(f"found {count}, expected f(0, n - 1, ...) for a function f from number")


def pigeonhole(
    name: str,
    variables: Sequence[Term],
    count: Term,
    *,
    slot: Term,
    first: Term | int,
    last: Term | int,
    by: Iterable[Theorem] = (),
) -> Theorem:
    """That a count of trains is at most the number of slots from `first` to `last`.

    `by` must show, for trains i and j that are counted, that the `slot` of i is one of those, and
    that j has the same slot only if it is i.
    """
    chosen, slot, low, high, by = (
        _counted(count),
        integer(slot),
        integer(first),
        integer(last),
        [*by],
    )
    counted = And(train(i), chosen)
    in_range = prove(
        f"{name}: each slot is in the range",
        [i, *variables],
        Implies(counted, And(low <= slot, slot <= high)),
        by,
    )
    shared = And(counted, substitute(counted, [i], [j]), slot == substitute(slot, [i], [j]))
    own = prove(
        f"{name}: no two trains share a slot", [i, j, *variables], Implies(shared, i == j), by
    )
    placed, bounded = slotted("placed", variables, chosen, slot, lambda k: [own(i, k, *variables)])
    b = unused("b", [count, slot, low, high, *variables])
    all_placed = termwise(
        f"{name}: each train that is counted has a slot",
        [b, *variables],
        Implies(
            b < n, count.decl()(0, b, *count.children()[2:]) <= placed(0, b, low, high, *variables)
        ),
        by=[in_range(b, *variables)],
    )
    cited = [all_placed(n - 1, *variables), bounded(n - 1, low, high, *variables)]
    return prove(name, variables, count <= _slots(low, high), cited)
