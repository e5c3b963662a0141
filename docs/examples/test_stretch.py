"""If every path has three moves or more, no train need take twice as long."""

from certcheck import Bound, Statement

statement = Statement(
    "long-trains",
    lambda case: Bound(case.optimum("max-stretch"), "<=", 2),
    hypothesis=lambda line: "a short path" if any(t.length < 3 for t in line.trains) else None,
)
