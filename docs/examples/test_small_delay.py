"""Some schedule delays no train by more than the number of external trains."""

from z3 import And, If, Implies, Ints

from certcheck import Statement
from certcheck.logic import external, finish, i, j, length, n, origin, start, t, train
from certcheck.logic import exists, number, termwise

k, last = Ints("k last")


def proof():
    externals = number("externals", k, external(k))
    ahead = number("ahead", k, And(external(k), origin(k) > origin(i)), i)

    few = termwise(
        "the external trains ahead are some of all the external trains",
        [last, i],
        And(ahead(0, last, i) >= 0, ahead(0, last, i) <= externals(0, last)),
    )
    j_counts = And(j >= 0, j <= last, external(j), origin(i) < origin(j))
    in_order = termwise(
        "what is ahead of j is ahead of a train behind it, and so is j",
        [last, i, j],
        Implies(
            origin(i) <= origin(j), ahead(0, last, i) >= ahead(0, last, j) + If(j_counts, 1, 0)
        ),
    )

    wait = ahead(0, n - 1, i)
    return exists(
        "no train is delayed by more than the number of external trains",
        [i],
        Implies(train(i), finish(i) - length(i) <= externals(0, n - 1)),
        place=start(i) + If(t > wait, t - wait, 0),
        finish=wait + length(i),
        by=[few(n - 1, i), in_order(n - 1, i, j), in_order(n - 1, j, i)],
    )


statement = Statement("small-delay", proof=proof)
