"""The fast computations against the paper's definitions, written out as they stand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certcheck
from certcheck.kernel.model import Instance
from certcheck.paper.classes import class_bounds, external_classes
from certcheck.paper.optima import class_optimum
from certcheck.paper.testbeds import clearing, crowd, extended
from certcheck.search.answers import Budget
from tests import simulator
from tests.paper import transcription as paper
from tests.strategies import instances
from tests.support import DATA

families = st.sampled_from(["dense", "local", "saturated"])
lines = st.one_of(
    instances(stations=20, most=40),
    st.builds(certcheck.generate, families, st.integers(1, 40), st.integers(0, 99)),
    st.tuples(st.integers(1, 45), st.integers(1, 3), st.integers(0, 20)).map(crowd),
)


@settings(max_examples=80)
@given(lines.map(extended))
def test_lemma1_is_the_best_over_all_regions(instance):
    regions = [(a, b) for b in range(instance.last_station + 1) for a in range(b + 1)]
    for c in class_bounds(instance):
        given = instance, c.number
        for bound, region, printed in (
            (c.lemma1, c.region, False),
            (c.lemma1_printed, c.region_printed, True),
        ):
            assert bound == max(paper.lemma1(*given, *each, printed) for each in regions)
            assert bound == paper.lemma1(*given, *region, printed)
        assert c.grain == paper.grain(*given, 0)


@given(lines)
def test_algorithm1_takes_the_least_j_with_the_least_bound(instance):
    for c in class_bounds(instance):
        assert (c.J, c.w, c.h, c.lemma3) == paper.algorithm1(instance, c.number)


@given(instances(stations=5, most=6))
def test_a_class_optimum_is_that_of_exhaustive_search(instance):
    for i in external_classes(instance):
        optimum, schedule = class_optimum(instance, i, Budget())
        assert simulator.first_fault(instance, schedule) is None
        own = [t.external and t.length.bit_length() == i for t in instance.trains]
        for f in (optimum - 1, optimum):
            assert simulator.feasible(instance, [f if mine else 60 for mine in own]) == (
                f == optimum
            )


def test_the_known_counterexample_beats_only_the_printed_lemma():
    result = certcheck.bounds(DATA / "lemma1-counterexample.cert", against_optimum=True)
    [c] = result.classes
    assert (result.verdict, c.lemma1_printed, c.lemma1, c.optimum) == ("verified", 3, 2, 2)


def test_an_interrupt_keeps_the_bounds_and_the_optima_so_far():
    def progress(word):
        if word == "solving class 2":
            raise KeyboardInterrupt

    line = Instance(3, [certcheck.Train("a", 1, 1, True), certcheck.Train("b", 2, 3, True)])
    with pytest.raises(KeyboardInterrupt) as raised:
        certcheck.bounds(line, against_optimum=True, progress=progress)
    result = raised.value.result
    assert [(c.lemma3, c.optimum) for c in result.classes] == [(1, 1), (2, None)]
    assert (result.verdict, result.notes) == ("undecided", ("interrupted",))


def test_lemma3_can_bite_through_j_with_a_small_grain():
    [c] = class_bounds(clearing((65, 1, 2)))
    assert (c.J, c.w, c.lemma3) == (2, 2, 2)


def test_the_size_of_the_numbers_costs_nothing():
    trains = (certcheck.Train("e", 5, 10**9, True), certcheck.Train("i", 4, 10**9))
    assert certcheck.bounds(Instance(10**9, trains)).classes[0].lemma3 == 2**29
    assert certcheck.solve(Instance(10**9, trains), method="paper").upper < 5
