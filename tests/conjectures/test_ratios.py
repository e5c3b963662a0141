"""The worst ratios known for the paper's constants, each on its witness in proofs/ratios."""

from fractions import Fraction

import pytest

import certcheck
from tests.support import ROOT

KNOWN = {"theorem1": Fraction(11, 2), "lemma4": Fraction(59, 6), "theorem2": Fraction(29, 2)}


@pytest.mark.slow
@pytest.mark.parametrize("name", KNOWN)
def test_the_witness_has_its_ratio(name):
    file = ROOT / f"proofs/ratios/{name}.cert"
    [result] = certcheck.prove(name, instance=file, jobs=1)
    assert max(way.worst_ratio or 0 for way in result.ways) == KNOWN[name]
    assert certcheck.check(file).verdict == "verified"


def test_each_witness_is_tested():
    assert {path.stem for path in (ROOT / "proofs/ratios").iterdir()} == set(KNOWN)
