"""Z3's reports of exhausted memory, in Python's terms."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def _tells_of_memory(text: str) -> bool:
    return any(words in text for words in ("memory", "memout", "bad_alloc"))


@contextmanager
def z3_memory() -> Iterator[None]:
    """In this block, Z3's exception for exhausted memory becomes `MemoryError`."""
    import z3

    try:
        yield
    except z3.Z3Exception as error:
        if _tells_of_memory(str(error)):
            raise MemoryError from None
        raise


def answer_of(solver: Any, *assumptions: Any) -> Any:
    """`solver.check`, but an `unknown` that stands for exhausted memory is a `MemoryError`."""
    import z3

    with z3_memory():
        answer = solver.check(*assumptions)
    if answer == z3.unknown and _tells_of_memory(solver.reason_unknown()):
        raise MemoryError
    return answer
