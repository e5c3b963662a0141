"""DISPLIB 2025, the JSON of the train-dispatching competition.

Operation k of a train is the node that k moves reach. One more, without a resource, is its exit.
"""

from certcheck.formats.displib.export import write_problem, write_solution
from certcheck.formats.displib.problem import read_problem
from certcheck.formats.displib.solution import read_solution

__all__ = ["read_problem", "read_solution", "write_problem", "write_solution"]
