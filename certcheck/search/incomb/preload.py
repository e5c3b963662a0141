"""What a worker imports while `solve` still reads the instance: all that a first attempt needs."""

import pysat.solvers  # noqa: F401

import certcheck.search.incomb.attempt  # noqa: F401
