"""Lemma 3. On any instance, class i needs time max(2^(J-1), 2^(i-1), sqrt(w 2^(i-1))/4), where J
and w are Algorithm 1's.

It beats 2^(i-1) only when w > 16 * 2^(i-1), so only the crowded lines make it bite.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from certcheck import Bound, Case, Cases, Instance, Statement
from certcheck.theory.classes import ceil_sqrt
from certcheck.theory.testbeds import crowd


def conclusion(case: Case, quarter: bool = True) -> Iterator[Bound]:
    for c in case.classes:
        d = 2 ** (c.number - 1)
        bound = c.lemma3 if quarter else max(c.lemma3, ceil_sqrt(c.w * d))
        yield Bound(
            case.class_optimum(c.number), ">=", bound, trivial=d, about=f"F* of class {c.number}"
        )


def clearing(shape: tuple[int, int]) -> Instance:
    """A full line whose internal trains leave after `reach` moves, so that J matters."""
    count, reach = shape
    full = crowd((count, 1, 0))
    last = count + reach
    return Instance(
        last,
        tuple(t if t.external else t._replace(destination=t.origin + reach) for t in full.trains),
    )


lemma3 = Statement(
    "lemma3",
    conclusion,
    quick=[
        Cases.every(3),
        Cases.of("crowded lines", product((17, 24, 36), (1, 2), (0, 9)), crowd),
        Cases.of("full lines that clear", product((20, 70), (1, 2, 4)), clearing),
        Cases.drawn(100),
    ],
    full=[
        Cases.every(4),
        Cases.every(5, one_class=True),
        Cases.of("crowded lines", product(range(17, 42, 2), (1, 2), (0, 9, 17)), crowd),
        Cases.of("full lines that clear", product((17, 30, 70, 150), range(1, 7)), clearing),
        Cases.drawn(3_000),
    ],
)
too_strong = replace(  # without the factor 1/4
    lemma3,
    name="lemma3-too-strong",
    conclusion=lambda case: conclusion(case, False),
    expected="fails",
)
