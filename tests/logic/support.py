"""Reading theorems on real instances."""

from functools import cache
from itertools import product

from certcheck.logic.reading import compiled


@cache
def _compiled(claim):
    return compiled(claim.formula, claim.variables)


def true_of(read, claim, values):
    """Whether a theorem or a premise is true for all these values of its variables."""
    formula = _compiled(claim)
    return all(read(formula, *each) for each in product(values, repeat=len(claim.variables)))


def hypotheses(theorem):
    """What a theorem assumes besides the rules."""
    assumed = [premise for premise in theorem.premises if premise.words is not None]
    return [premise for premise in assumed if not premise.words.startswith("rule:")]


def unmet(read, theorem, values):
    return [each.words for each in hypotheses(theorem) if not true_of(read, each, values)]
