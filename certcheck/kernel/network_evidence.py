"""Evidence that no schedule of a network meets a target, or that it has none: a case split.

Each step shows that some orders between trains cannot all hold. The last must assume no order.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from certcheck.kernel.evidence import Flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.network import Network
from certcheck.kernel.network_rules import beyond, deadlines, nonstop, unhindered

MAX_ASSUMED, MAX_ASSUMED_IN_ALL = 1000, 10_000_000
"""The most orders that one step may rest on, and all steps together."""


class Use(NamedTuple):
    """A train's use of a place. Position 0 is its first station, 1 its first link, and so on."""

    train: str
    position: int


Order = tuple[Use, Use]
"""The first use is over when the second starts."""


class Cycle(NamedTuple):
    """These orders cannot all hold: each delays the next, until a train is late."""

    orders: tuple[Order, ...]


class Split(NamedTuple):
    """These uses are one too many for their place, so one is over when another starts.

    For each ordered pair, `cases` has the number of the step that rules it out. Steps count from 1.
    """

    uses: tuple[Use, ...]
    cases: tuple[int, ...]


class CaseSplit(NamedTuple):
    """No schedule meets `target`. If that is None, there is no legal schedule at all."""

    target: Target | None
    steps: tuple[Cycle | Split, ...]


class Span(NamedTuple):
    """A use of `place` from `start` up to `end`, if the train never waits.

    Waiting puts off the start by the train's delay on leaving its station number `starts_with`, or
    not at all if that is -1, and the end by its delay on leaving number `ends_with`.
    """

    place: int
    start: int
    end: int
    starts_with: int
    ends_with: int


def spans(network: Network) -> dict[Use, Span]:
    """Every use of a place, train by train along the routes."""
    found = {}
    for train, path, arrivals in zip(network.trains, network.paths, nonstop(network), strict=True):
        times, last = (train.ready, *arrivals), len(arrivals) - 1
        for position, place in enumerate(path.places):
            k, is_link = divmod(position, 2)
            if is_link:
                span = Span(place, times[k], times[k + 1], k, k)
            else:
                span = Span(place, times[k], times[k] + 1, k - 1, min(k, last))
            found[Use(train.name, position)] = span
    return found


def lower_bounds(
    network: Network, evidence: Sequence[CaseSplit]
) -> tuple[dict[Metric, Fraction] | None, dict[int, Flaw]]:
    """The best bound proved on each optimum, or None if no schedule is legal; and the flaws."""
    flaws = {k: found for k, piece in enumerate(evidence) if (found := flaw(network, piece))}
    lower = unhindered(network)
    for position, (target, _) in enumerate(evidence):
        if position not in flaws:
            if target is None:
                return None, flaws
            lower[target.metric] = max(lower[target.metric], beyond(network, target))
    return lower, flaws


def flaw(network: Network, evidence: CaseSplit) -> Flaw | None:
    """The first fault of the evidence, or None if it proves what it says."""
    target, steps = evidence
    return flaw_under(network, steps, None if target is None else deadlines(network, target))


def flaw_under(
    network: Network, steps: Sequence[Cycle | Split], due: Sequence[int] | None
) -> Flaw | None:
    """None if the steps show that the trains cannot all finish by these times, or at all."""
    rows = zip(network.trains, due or (), nonstop(network), strict=False)
    span, slack = spans(network), {train.name: last - own[-1] for train, last, own in rows}
    refuted: list[frozenset[Order]] = []
    left = MAX_ASSUMED_IN_ALL
    for position, step in enumerate(steps):
        uses = step.uses if isinstance(step, Split) else [u for pair in step.orders for u in pair]
        if unknown := [use for use in uses if use not in span]:
            found: frozenset[Order] | str = "names no use of a place: {}:{}".format(*unknown[0])
        elif isinstance(step, Cycle):
            found = _cycle(step.orders, span, slack)
        elif (left := left - sum(len(refuted[c - 1]) for c in step.cases if 0 < c <= position)) < 0:
            found = f"is past the {MAX_ASSUMED_IN_ALL:,} orders that all cases may rest on"
        else:
            found = _split(step, {span[use].place for use in uses}, network, refuted)
        if isinstance(found, str):
            return Flaw(f"step {position + 1} {found}", position)
        if len(found) > MAX_ASSUMED:
            return Flaw(f"step {position + 1} rests on more than {MAX_ASSUMED:,} orders", position)
        refuted.append(found)
    if not refuted or refuted[-1]:
        return Flaw("the last step must leave no case open")
    return None


def _cycle(
    orders: Sequence[Order], span: dict[Use, Span], slack: dict[str, int]
) -> frozenset[Order] | str:
    """Add up, around the cycle, how much each delay must exceed the one before it.

    A train's delay never falls along its route. Any other step to the next order goes through no
    delay at all, and so loses at most the slack.
    """
    gain = 0
    for (first, second), (following, _) in zip(orders, [*orders[1:], *orders[:1]], strict=True):
        gain += span[first].end - span[second].start
        k = span[second].starts_with
        if k >= 0 and not (following.train == second.train and k <= span[following].ends_with):
            if second.train not in slack:
                return f"needs a deadline for {second.train}"
            gain -= slack[second.train]
    return frozenset(orders) if gain > 0 else "makes no train late"


def _split(
    step: Split, places: set[int], network: Network, refuted: list[frozenset[Order]]
) -> frozenset[Order] | str:
    """Whichever pair is in order, its case fails if the rest of that case's orders hold."""
    uses, cases = step
    if len(places) != 1 or len(set(uses)) <= network.capacities[min(places)]:
        return "needs more uses of one place than it has room for"
    if len(cases) != len(uses) * (len(uses) - 1):
        return "needs one case for each ordered pair of its uses"
    if not all(1 <= case <= len(refuted) for case in cases):
        return "cites a step that is not an earlier one"
    pairs = zip(permutations(uses, 2), cases, strict=True)
    return frozenset(order for pair, case in pairs for order in refuted[case - 1] if order != pair)
