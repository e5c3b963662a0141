"""What Z3 raises, in Python's terms."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def z3_memory() -> Iterator[None]:
    """Z3's own report of exhausted memory becomes Python's."""
    import z3

    try:
        yield
    except z3.Z3Exception as error:
        if "memory" in str(error) or "bad_alloc" in str(error):
            raise MemoryError from None
        raise
