"""The search for the instance on which an algorithm is furthest from the optimum."""
