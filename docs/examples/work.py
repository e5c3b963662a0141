"""By time X, a hole that is free in step t lets in trains of X + 1 - t moves in all, at most."""

from z3 import And, If

from certcheck import Cases, Statement, Weighing


def steps_left(s, t, line):
    return If(And(s <= line.last_station, t <= line.value), line.value + 1 - t, 0)


bound = Weighing(lambda train, line: train.length, steps_left, metric="makespan")
statement = Statement("work", bound, quick=[Cases.every(3)])
