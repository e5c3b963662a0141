"""Some of a network's trains. What they cannot do, all cannot, and by the same evidence."""

import math
from collections import defaultdict
from collections.abc import Iterable
from heapq import nsmallest

from certcheck.kernel.network import Network
from certcheck.kernel.network_evidence import Cycle, spans
from certcheck.search.answers import Budget, Infeasible
from certcheck.search.network.splits import SplitSearch, Steps

_WORK_TO_DROP_A_TRAIN = 500_000


def only(network: Network, positions: Iterable[int]) -> Network:
    """The network with these trains alone."""
    return Network(network.stations, network.links, tuple(network.trains[i] for i in positions))


def neighbours(network: Network, train: int, count: int) -> list[int]:
    """The trains that, if none waited, would be at a place of this one soonest before or after."""
    position = {each.name: i for i, each in enumerate(network.trains)}
    uses = [(position[use.train], span) for use, span in spans(network).items()]
    own = {span.place: span.start for i, span in uses if i == train}
    apart: dict[int, float] = defaultdict(lambda: math.inf)
    for i, span in uses:
        if span.place in own:
            apart[i] = min(apart[i], abs(span.start - own[span.place]))
    return sorted(nsmallest(count, apart, key=apart.__getitem__))


def trains_of(steps: Steps) -> set[str]:
    """The trains that a case split speaks of."""
    cycles = (step.orders for step in steps if isinstance(step, Cycle))
    named = {use.train for orders in cycles for order in orders for use in order}
    return named | {use.train for step in steps if not isinstance(step, Cycle) for use in step.uses}


def least_deadlock(network: Network, steps: Steps, budget: Budget) -> Steps:
    """A case split that shows a deadlock too, with no train to spare if the budget allows."""
    position = {train.name: i for i, train in enumerate(network.trains)}
    for name in sorted(trains_of(steps)):
        if name in (names := trains_of(steps)) and not budget.exhausted:
            others = only(network, sorted(position[other] for other in names - {name}))
            answer = SplitSearch(others).ask(None, budget.part(_WORK_TO_DROP_A_TRAIN))
            if isinstance(answer, Infeasible) and answer.evidence:
                steps = answer.evidence
    return steps
