from hypothesis import given, settings
from hypothesis import strategies as st

import certcheck
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.rules import violations
from certcheck.paper.classes import class_of
from certcheck.paper.schedules import algorithm2, single_class
from certcheck.paper.testbeds import airy, extended
from tests import simulator
from tests.paper.test_classes import lines


@given(lines)
def test_algorithm2_is_legal_by_the_simulator(instance):
    assert simulator.first_fault(instance, algorithm2(instance).schedule) is None


@settings(max_examples=60)
@given(
    st.tuples(st.integers(100, 900), st.sampled_from([1, 3, 7, 15]), st.integers(0, 999)),
    st.booleans(),
)
def test_algorithm2_ends_each_class_in_its_round_on_lines_of_many_groups(shape, through):
    instance = extended(airy(shape)) if through else airy(shape)
    schedule, rounds, _ = algorithm2(instance)
    assert violations(instance, schedule) == []
    for train, runs in zip(instance.trains, schedule, strict=True):
        assert runs[-1][1] <= rounds[class_of(train)]
        assert not train.external or runs[0][0] > rounds[class_of(train) - 1]


def test_lemma2_runs_appendix_a_and_not_a_greedy_rule():
    """With i = 2, w = 12 and h = 4, chain heads enter from the last in steps 1 to 4, in each group
    at once. A greedy rule would let every train of this empty line enter in step 1."""
    instance = Instance(80, [Train(f"e{s}", s, s + 1, True) for s in range(2, 50, 2)])
    entries = [runs[0][0] for runs in single_class(instance, 2, 12, 4)]
    assert entries[:4] == entries[12:16] == [4, 3, 2, 1]
    assert all(entries[p + 4] >= max(5, entries[p] + 3) for p in range(8))


def test_the_paper_method_writes_a_certificate_that_verifies(tmp_path):
    result = certcheck.solve(certcheck.generate("longhaul", 300, 1), method="paper")
    (tmp_path / "a.cert").write_text(result.certificate)
    checked = certcheck.check(tmp_path / "a.cert", solver=None)
    assert (checked.verdict, checked.max_stretch) == ("verified", result.upper)
