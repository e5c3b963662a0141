from fractions import Fraction

import pytest

from certcheck.kernel import evidence
from certcheck.kernel.clauses import Encoding, size
from certcheck.kernel.counting import Region
from certcheck.kernel.evidence import Count, Evidence, Flaw, Proof, Step, flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.verdict import Certificate, lower_bounds
from tests.support import DATA, parse

# Neither train may wait, and both need station 1 at time 1.
PAIR = Instance(5, (Train("B", 1, 1, True), Train("C", 4, 5), Train("A", 0, 1)))
TIGHT, LOOSE = Target(Metric.MAX_STRETCH, Fraction(1)), Target(Metric.MAX_STRETCH, Fraction(2))
COUNT = Count(Region(1, 1, 1, 1), 1, 0)
CLAUSES = [(1,), (-1, -1, 2), (-1, -1, 3), (-1, -1, 4), (-3, 4), (-1, -1, -3)]
STEPS = (Step(7, (3,), (1, 3)), Step(8, (), (1, 7, 6)))
PROOF = Proof(("B", "A"), 1, STEPS)
SHAPE = "a count needs a station, and a length and a time of at least 1"
HORIZON = "the horizon must be 1 or more, with at most 1,000,000 places to encode"


def steps(*given):
    return PROOF._replace(steps=tuple(Step(*step) for step in given))


def test_the_clauses_that_the_proofs_below_cite():
    assert list(Encoding(PAIR.trains[::-2], [1, 1], 1).clauses()) == CLAUSES


@pytest.mark.parametrize("argument", [COUNT, PROOF, steps((9, (), (1, 3, 6, 77)))])
def test_sound_evidence_passes(argument):
    assert flaw(PAIR, Evidence(TIGHT, argument)) is None


@pytest.mark.parametrize(
    ("argument", "expected"),
    [
        (COUNT._replace(entries=2), Flaw("these stations need 1 entries and get 0 holes")),
        (COUNT._replace(holes=1), Flaw("these stations need 1 entries and get 0 holes")),
        (Count(Region(1, 2, 1, 1), 1, 1), Flaw("1 holes are enough for 1 entries")),
        (COUNT._replace(region=Region(2, 1, 1, 1)), Flaw(SHAPE)),
        (COUNT._replace(region=Region(1, 1, 0, 1)), Flaw(SHAPE)),
        (COUNT._replace(region=Region(1, 1, 1, 0)), Flaw(SHAPE)),
        (PROOF._replace(trains=("A", "B", "Z", "Y")), Flaw("the instance has no train Y")),
        (PROOF._replace(trains=("A", "A")), Flaw("step 8 cites 6, which is no earlier clause", 1)),
        (PROOF._replace(horizon=0), Flaw(HORIZON)),
        (PROOF._replace(horizon=10**12), Flaw(HORIZON)),
        (steps(), Flaw("the proof does not end in the empty clause")),
        (steps(STEPS[0]), Flaw("the proof does not end in the empty clause")),
        (steps(*STEPS, (9, (3,), (7,))), Flaw("the proof does not end in the empty clause")),
        (steps(*STEPS[::-1]), Flaw("step 8 cites 7, which is no earlier clause", 0)),
        (steps((7, (), (7,))), Flaw("step 7 cites 7, which is no earlier clause", 0)),
        (steps((7, (), (2, 1))), Flaw("step 7 cites clause 2, which forces nothing there", 0)),
        (steps((7, (), (1, 2))), Flaw("step 7 reaches no contradiction", 0)),
        (steps((7, (), (1, 1))), Flaw("step 7 reaches no contradiction", 0)),
        (steps(STEPS[0], STEPS[0]), Flaw("step 7 has the number of an earlier clause", 1)),
        (steps((1, (2,), (1, 2))), Flaw("step 1 has the number of an earlier clause", 0)),
    ],
)
def test_wrong_evidence_names_what_fails(argument, expected):
    assert flaw(PAIR, Evidence(TIGHT, argument)) == expected


@pytest.mark.parametrize("argument", [COUNT, PROOF])
def test_evidence_does_not_carry_over_to_a_looser_target(argument):
    assert flaw(PAIR, Evidence(LOOSE, argument)) is not None


def test_the_size_limit_is_inclusive(monkeypatch):
    monkeypatch.setattr(evidence, "MAX_SIZE", size(PAIR.trains[::2], 1))
    assert flaw(PAIR, Evidence(TIGHT, PROOF)) is None


def test_only_sound_evidence_raises_a_bound_and_none_lowers_it():
    weak = Evidence(TIGHT._replace(strict=True), COUNT)
    pieces = (Evidence(LOOSE, COUNT), Evidence(TIGHT, COUNT), weak)
    lower, flaws = lower_bounds(Certificate(PAIR, evidence=pieces))
    assert lower == {"max-stretch": 2, "makespan": 1, "max-delay": 0}
    assert flaws == {0: Flaw("these stations need 0 entries and get 1 holes")}


@pytest.mark.parametrize(("name", "best"), [("clausal", Fraction(16, 7)), ("counting", 6)])
def test_evidence_stored_with_release_1_still_proves_its_bound(name, best):
    certificate = parse((DATA / f"release-1/{name}.cert").read_bytes()).certificate
    shuffled = Instance(certificate.instance.last_station, certificate.instance.trains[::-1])
    lower, flaws = lower_bounds(certificate._replace(instance=shuffled))
    assert (lower["max-stretch"], flaws) == (best, {})
