"""A step that forgets to cite the rule `apart`."""

from z3 import And, Implies

from certcheck import Statement
from certcheck.logic import destination, ends, finish, i, j, prove, train


def proof():
    together = And(train(i), train(j), destination(i) == destination(j), finish(i) == finish(j))
    return prove(
        "no two trains finish together", [i, j], Implies(together, i == j), by=[ends(i), ends(j)]
    )


statement = Statement("forgetful", proof=proof)
