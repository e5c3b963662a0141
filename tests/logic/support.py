"""Reading theorems on real instances."""

from functools import cache
from itertools import product

from certcheck.conjectures.sweeping.tasks import statements
from certcheck.logic.reading import compiled
from certcheck.logic.replay import hypotheses
from certcheck.workers.scripts import Code
from tests.support import ROOT


@cache
def shipped():
    """Each statement in proofs/, by its name."""
    files = sorted((ROOT / "proofs").glob("[!_]*.py"))
    return {name: each for file in files for name, each in statements(Code.of_file(file)).items()}


@cache
def _compiled(claim):
    return compiled(claim.formula, claim.variables)


def true_of(read, claim, values):
    """Whether a theorem or a premise is true for all these values of its variables."""
    formula = _compiled(claim)
    return all(read(formula, *each) for each in product(values, repeat=len(claim.variables)))


def unmet(read, theorem, values):
    return [each.words for each in hypotheses(theorem) if not true_of(read, each, values)]
