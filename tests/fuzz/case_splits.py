"""Damage a network's evidence, or the network. What the kernel accepts must still be true.

python -m tests.fuzz.case_splits ROUNDS
"""

import sys
from fractions import Fraction
from random import Random

from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.network import Network
from certcheck.kernel.network_evidence import CaseSplit, Cycle, lower_bounds, spans
from tests.network_simulator import optimum
from tests.networks import best, small

DAMAGES = 30


def one_round(seed):
    """The number of damaged pieces that the kernel has accepted."""
    network, random, accepted = small(seed), Random(seed), 0
    metric = random.choice(list(Metric))
    if not (evidence := best(network, metric).evidence):
        return 0
    networks = [network, *(nearby(network, random) for _ in range(2))]
    for _ in range(DAMAGES):
        other, (target, steps) = random.choice(networks), evidence
        if random.random() < 0.5:
            value = (target.value if target else 2) + Fraction(random.randint(-1, 4), 2)
            target = random.choice([None, *[Target(metric, value, random.random() < 0.5)] * 4])
        for _ in range(random.randint(0, 2)):
            steps = damaged(steps, list(spans(other)), random)
        lower, flaws = lower_bounds(other, [CaseSplit(target, steps)])
        if not flaws:
            accepted += 1
            true = optimum(other, metric)
            assert true is None or (lower is not None and lower[metric] <= true), seed
    return accepted


def nearby(network, random):
    parts = [list(network.stations), list(network.links), list(network.trains)]
    part, field = random.choice([(0, "holds"), (1, "tracks"), (1, "takes"), (2, "ready")])
    n = random.randrange(len(parts[part]))
    changed = max(1, getattr(parts[part][n], field) + random.choice((-1, 1, 1)))
    parts[part][n] = parts[part][n]._replace(**{field: changed})
    return Network(*parts)


def damaged(steps, uses, random):
    def spoilt(items, new):
        n = random.randrange(len(items) + 1)
        return (*items[:n], *[new] * random.randint(0, 1), *items[n + random.randint(0, 1) :])

    step = steps[n := random.randrange(len(steps))]
    if isinstance(step, Cycle):
        step = Cycle(spoilt(step.orders, tuple(random.sample(uses, 2))))
    elif random.random() < 0.5:
        step = step._replace(uses=spoilt(step.uses, random.choice(uses)))
    else:
        step = step._replace(cases=spoilt(step.cases, random.randint(0, n + 1)))
    return (*steps[:n], step, *steps[n + 1 :] * (random.random() < 0.9))


if __name__ == "__main__":
    counts = [one_round(seed) for seed in range(int(sys.argv[1]))]
    print(f"{len(counts):,} networks: {sum(counts):,} damaged pieces accepted, all of them true")
