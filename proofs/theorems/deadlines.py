"""What all evidence refutes: a schedule in which each train finishes by its deadline."""

from z3 import Function, Implies, IntSort

from certcheck.logic.checker import assume
from certcheck.logic.rules import finish, i, train

deadline = Function("deadline", IntSort(), IntSort())

on_time = assume(
    "each train finishes by its deadline", [i], Implies(train(i), finish(i) <= deadline(i))
)
