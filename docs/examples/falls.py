"""No train need take more than twice its path length."""

from certcheck import Bound, Statement


def conclusion(case):
    yield Bound(case.optimum("max-stretch"), "<=", 2, about="the best max-stretch")


statement = Statement("stretch-at-most-2", conclusion)
