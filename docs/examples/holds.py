"""No train need be delayed by more steps than there are external trains."""

from certcheck import Bound, Cases, Statement


def conclusion(case):
    entries = sum(train.external for train in case.instance.trains)
    one_by_one = sum(train.length for train in case.instance.trains)
    yield Bound(case.optimum("max-delay"), "<=", entries, trivial=one_by_one)


cases = [Cases.every(3), Cases.hunt(effort=1)]
statement = Statement("delay-within-entries", conclusion, quick=cases)
