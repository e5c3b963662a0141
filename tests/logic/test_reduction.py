"""The widgets that the theorems describe are those that `reduction` builds."""

from fractions import Fraction
from itertools import product

import pytest

import certcheck
from certcheck.kernel.model import Instance
from certcheck.kernel.rules import violations
from certcheck.logic.library import theorems
from certcheck.logic.reading import Reading, by_train, compiled
from certcheck.logic.replay import hypotheses
from certcheck.logic.rules import j
from certcheck.reductions.three_partition import blocker_stations, constants, hole_blocker
from tests.logic.support import true_of, unmet
from tests.support import parse

STRETCH = "every train has a stretch of at most 1 + T/L"


def blocker(length, tau):
    q, r = divmod(tau, length)
    w = blocker_stations(length, tau) - length
    return {"ell": length, "tau": tau, "blocks": q, "remainder": r, "blocker_trains": w, "head": 1}


def reading(numbers, instance, schedule=None):
    k = constants(numbers)
    before = blocker_stations(2 * k.L, 2 * k.T + 1)
    return Reading(
        instance,
        schedule,
        **blocker(2 * k.L, 2 * k.T + 1),
        B=k.B,
        C=sum(numbers) // k.B,
        alpha=k.alpha,
        L=k.L,
        T=k.T,
        u=by_train([0, *numbers]),
        before=before,
        D=before + k.B + k.alpha * sum(numbers),
    )


def unmet_by_the_instance(numbers, instance, stride=1):
    read = reading(numbers, instance)
    values = {*range(2 * len(numbers)), *range(0, instance.last_station + 2, stride)}
    about_it = [each for each in hypotheses(theorems("theorem3").theorem) if each.words != STRETCH]
    return [each.words for each in about_it if not true_of(read, each, values)]


@pytest.mark.parametrize(
    ("numbers", "stride"), [((1, 1, 1), 1), ((3, 2, 2), 1), ((4, 6, 4, 4, 4, 4), 17)]
)
def test_the_papers_instance_is_the_one_described(numbers, stride):
    """Also for a U without a partition, where no schedule can show that the hypotheses agree."""
    instance, target = certcheck.paper_reduction(numbers)
    assert unmet_by_the_instance(numbers, instance, stride) == []
    assert target == 1 + Fraction(constants(numbers).T, constants(numbers).L)


@pytest.mark.parametrize("dropped", ["I1", "I81", "I83", "I95", "P0_27", "P4_1", "Q3", "R1"])
def test_an_instance_that_lacks_a_train_is_not(dropped):
    instance, _ = certcheck.paper_reduction((1, 1, 1))
    trains = [train for train in instance.trains if train.name != dropped]
    assert len(unmet_by_the_instance((1, 1, 1), Instance(instance.last_station, trains))) == 1


@pytest.mark.parametrize("numbers", [(2, 2, 3), (1, 1, 1, 1, 1, 1)])
def test_a_real_schedule_meets_all_hypotheses_and_gives_a_partition(numbers):
    found = parse(certcheck.reduction(numbers).certificate).certificate
    assert not violations(found.instance, found.schedule)
    read = reading(numbers, found.instance, found.schedule)
    for name in ("lemma6", "lemma5", "theorem3"):
        assert unmet(read, theorems(name).theorem, range(len(found.instance.trains))) == []
        assert true_of(read, theorems(name).theorem, range(10))
    part = compiled(theorems("lemma5").part(j), [j])
    chains = sorted(read(part, position) for position in range(1, len(numbers) + 1))
    assert chains == sorted([*range(1, len(numbers) // 3 + 1)] * 3)


def test_every_blocker_is_the_one_described():
    lemma6 = theorems("lemma6")
    for length, tau in product(range(1, 6), range(2, 9)):
        last = blocker_stations(length, tau) + 2 * length
        line = Instance(last, tuple(hole_blocker(length, tau, last)))
        read = Reading(line, **blocker(length, tau))
        for layout in (lemma6.sizes, lemma6.full, lemma6.blocks):
            assert true_of(read, layout, range(-1, last + 2))


@pytest.mark.parametrize(("length", "tau"), [(1, 2), (2, 4), (2, 5), (4, 3)])
def test_lemma_6_on_the_blocker_alone(length, tau):
    last = blocker_stations(length, tau) + 2 * length
    solved = certcheck.solve(Instance(last, tuple(hole_blocker(length, tau, last))), jobs=1)
    found = parse(solved.certificate).certificate
    read, theorem = (
        Reading(found.instance, found.schedule, **blocker(length, tau)),
        theorems("lemma6").theorem,
    )
    assert unmet(read, theorem, range(last + 1)) == []
    assert true_of(read, theorem, range(tau + 2))
