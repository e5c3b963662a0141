"""No train need be delayed by more steps than there are external trains."""

from certcheck import Bound, Statement


def conclusion(case):
    entries = sum(train.external for train in case.instance.trains)
    one_by_one = sum(train.length for train in case.instance.trains)
    yield Bound(case.optimum("max-delay"), "<=", entries, trivial=one_by_one)


statement = Statement("delay-within-entries", conclusion)
