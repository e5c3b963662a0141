"""The makespan is at least the number of trains that must arrive at any one station."""

from z3 import And, Implies, Int

from certcheck import Statement
from certcheck.logic import apart, arrival, arrives, destination, finish, i, j, n, start, train
from certcheck.logic import largest, number, pigeonhole, prove

s = Int("s")


def visits(i):
    return And(train(i), start(i) < s, s <= destination(i))


def proof():
    visitors = number("visitors", i, visits(i), s)(0, n - 1, s)
    makespan, covers = largest("makespan", i, finish(i))

    in_time = prove(
        "a visitor arrives in one of the steps from 1 to the makespan",
        [i, s],
        Implies(visits(i), And(arrival(i, s) >= 1, arrival(i, s) <= makespan)),
        by=[arrives(i, s, 0), covers(i)],
    )
    one_a_step = prove(
        "no two visitors arrive in one step",
        [i, j, s],
        Implies(And(visits(i), visits(j), arrival(i, s) == arrival(j, s)), i == j),
        by=[arrives(i, s, 0), arrives(j, s, 0), apart(i, j, arrival(i, s))],
    )
    counted = pigeonhole(
        "each visitor has a step of its own",
        [s],
        visitors,
        slot=arrival(i, s),
        first=1,
        last=makespan,
        by=[in_time, one_a_step],
    )
    return prove(
        "the makespan is at least the number of visitors",
        [s],
        makespan >= visitors,
        by=[counted, covers],
    )


statement = Statement("busiest", proof=proof)
