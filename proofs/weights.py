"""Weights are sound: the kernel accepts none against a target that can be met."""

from collections.abc import Iterator
from dataclasses import replace

from _evidence import FULL, QUICK, Offer, Terms, checked_by_the_kernel, targets

from certcheck import Bound, Case, Instance, Statement
from certcheck.conjectures.proved import attempted
from certcheck.conjectures.ties import random_for
from certcheck.kernel.evidence import Weights
from certcheck.kernel.metrics import deadlines
from certcheck.kernel.weights import collectable, potential
from certcheck.logic.reading import by_train


def offers(instance: Instance, due: list[int]) -> Iterator[Offer[Weights]]:
    """Alike, by length, and at random; then with a train that must not be weighed, or twice."""
    random, waiting = random_for(instance), [train for train in instance.trains if train.external]
    alike = ((1, tuple(train.name for train in waiting)),)
    yield Offer(Weights(alike))
    yield Offer(Weights(tuple((train.length, (train.name,)) for train in waiting)))
    for _ in range(3):
        drawn = [(random.choice((0, 0, 1, 1, 2, 7)), (train.name,)) for train in waiting]
        yield Offer(Weights(tuple(drawn)))
    for train in instance.trains:
        yield Offer(Weights((*alike, (1, (train.name,)))), forged=True)
    for train in waiting:
        others = tuple(other.name for other in waiting if other != train)
        yield Offer(Weights(((-1, (train.name,)), (9, others))), forged=True)


def terms(instance: Instance, due: list[int], argument: Weights) -> Terms:
    """The theorem's region starts at the first train that weighs anything."""
    trains, given = instance.trains, {name: w for w, names in argument.groups for name in names}
    weights = [given.get(train.name, 0) for train in trains]
    weighted = (train.origin for train in trains if given.get(train.name))
    first = min(weighted, default=instance.last_station + 1)
    phi = potential(trains, due, weights)
    numbers = {"weight": sum(weights), "collectable": collectable(trains, phi)} if phi else {}
    return Terms({"w": by_train(weights), "horizon": max([0, *due]), "a": first}, (first,), numbers)


def weight_to_spare(case: Case) -> Iterator[Bound]:
    for target in (target for target in targets(case) if not target.strict):
        due = deadlines(target, case.instance.trains)
        sums = terms(case.instance, due, next(offers(case.instance, due)).argument).numbers
        if sums.get("weight"):
            yield Bound(sums["weight"], "<", sums["collectable"], about="the weight")


WORDS = "no schedule meets a target that the kernel's check of weights refutes"
weights = Statement(
    "weights", checked_by_the_kernel("weights", WORDS, offers, terms), quick=QUICK, full=FULL
)
too_strong = replace(
    weights,
    name="weights-too-strong",
    conclusion=attempted(weight_to_spare, "weights.too_strong"),
    expected="fails",
)
