"""A second platform at each station halves the best max-delay."""

from certcheck import Bound, Case, Statement


def conclusion(case):
    wide = Case(case.instance.network(holds=2))
    yield Bound(2 * wide.optimum("max-delay"), "<=", case.optimum("max-delay"))


statement = Statement("second-platform", conclusion)
