"""What the conjectures of the `conjectures` benchmark are written in."""

from certcheck import Bound, Statement


def externals(line):
    return [train for train in line.trains if train.external]


def internals(line):
    return [train for train in line.trains if not train.external]


def holes(line):
    return line.last_station - len(internals(line))


def longest(trains):
    return max((train.length for train in trains), default=0)


def provided(condition):
    return lambda line: None if condition(line) else "the condition is not met"


def at_most(name, metric, bound, condition=lambda line: True):
    """The best `metric` is at most `bound`, which is a number or a function of the line."""

    def conclusion(case):
        limit = bound(case.instance) if callable(bound) else bound
        yield Bound(case.optimum(metric), "<=", limit)

    return Statement(name, conclusion, hypothesis=provided(condition))
