"""That some legal schedule meets a formula, shown by writing that schedule down."""

from collections.abc import Iterable, Sequence

from certcheck.logic import rules
from certcheck.logic.checker import Theorem, prove
from certcheck.logic.existence import Existence, legal
from certcheck.logic.notation import guarded, unfold
from certcheck.logic.rules import i, j, t
from certcheck.logic.terms import Term, rename, subterms


def exists(
    name: str,
    variables: Sequence[Term],
    formula: Term,
    *,
    place: Term,
    finish: Term,
    by: Iterable[Theorem] = (),
) -> Existence:
    """Some legal schedule meets the formula for all values of the variables.

    It is the one that has train i at `place` at time t, and finishing at time `finish`. `by` must
    show, for i, j and t, that this obeys each rule, and that it meets the formula.
    """
    witness = (
        guarded("place", [i, t], lambda _: place, measure=t),
        guarded("finish", [i], lambda _: finish, measure=i),
    )
    pairs = list(zip((rules.place, rules.finish), witness, strict=True))
    cited = [*by, rules.paths(i), rules.paths(j), rules.nodes]

    def shown(step: str, general: Sequence[Term], wanted: Term) -> Theorem:
        of_it = rename(wanted, pairs)
        calls = [part for part in subterms(of_it) if any(map(part.decl().eq, witness))]
        return prove(step, general, of_it, [*cited, *map(unfold, calls)])

    obeyed = [
        shown(f"{name}: the schedule obeys the {rule.words}", rule.variables, rule.formula)
        for each in (rules.starts, rules.steps, rules.ends, rules.apart)
        for rule in each.premises
    ]
    legality = prove(f"{name}: the schedule is legal", [i, j, t], legal(*witness), obeyed)
    return Existence(witness, legality, shown(name, variables, formula))
