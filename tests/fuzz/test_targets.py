"""The fuzzer's checks, on its seeds, on a seeded sample, and on inputs that once failed."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.fuzz import targets


def test_the_seeds_reach_every_verdict_of_the_kernel():
    assert set(map(targets.readers, targets.seeds())) == {
        "verified",
        "refuted",
        "malformed",
        "undecided",
    }


@settings(max_examples=500)
@given(
    st.randoms(use_true_random=True), st.binary(max_size=3) | st.text(max_size=3).map(str.encode)
)
def test_a_damaged_file_never_crashes_or_fools_the_checker(random, junk):
    seed = random.choice(targets.seeds())
    at = random.randrange(1, len(seed))
    assert targets.readers(seed[:at] + junk + seed[at + random.randrange(3) :]) != "error"


def test_changed_evidence_never_proves_more_than_exhaustive_search():
    random = Random(1)
    tried = [targets.accepted_and_true(random.randbytes(40)) for _ in range(500)]
    accepted = [pair for pair in tried if pair]
    assert [(bound, optimum) for bound, optimum in accepted if bound > optimum] == []
    assert 25 < len(accepted) < 475  # the sample has both outcomes


def test_a_table_with_no_move_does_not_become_an_eager_schedule():
    assert targets.readers(b"\2train,station,time\nA,1,0\n") == "malformed"
    assert (
        targets.readers(b'\3{"events": [{"time": 0, "train": 0, "operation": 0}]}') == "malformed"
    )


def test_the_seeds_hold_every_kind_of_evidence():
    kinds = {type(piece.argument).__name__ for each in targets.proved() for piece in each.evidence}
    assert kinds == {"Count", "Proof", "Weights", "Arrivals", "Flow"}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "sound"), [("workbooks", "verified"), ("archives", "opened")])
def test_a_damaged_workbook_or_archive_never_crashes_or_fools_the_checker(name, sound):
    target, random = getattr(targets, name), Random(1)
    for seed in targets.seeds(name):
        assert target(seed) == sound
        for _ in range(6):
            at = random.randrange(1, len(seed))
            assert target(seed[:at] + random.randbytes(1) + seed[at + 1 :]) != "error"
