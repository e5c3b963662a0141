"""The one way to stop and keep what there is.

Every request to stop is a `KeyboardInterrupt`. Work that has something to keep runs in a `keeping`
block, and the interrupt then carries that out, as `Interrupted.result`. For a function it is the
result so far. For a generator it is the list of results that were ready, but not yet given.
"""

import sys
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

Result = TypeVar("Result")


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with what the work had by then."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


@contextmanager
def keeping(so_far: Callable[[], object]) -> Iterator[None]:
    """An interrupt leaves this block as `Interrupted(so_far())`.

    >>> found = []
    >>> try:
    ...     with keeping(lambda: sum(found)):
    ...         found += [1, 2]
    ...         raise KeyboardInterrupt
    ... except Interrupted as stop:
    ...     stop.result
    3
    """
    try:
        yield
    except KeyboardInterrupt:
        raise Interrupted(so_far()) from None


def left_over(results: Generator[Result, None, None]) -> list[Result]:
    """For a `so_far`: what a generator kept, whether the interrupt struck in it or in its user."""
    try:
        results.throw(sys.exception() or KeyboardInterrupt())  # one that has ended hands it back
    except Interrupted as stop:
        return list(stop.result)
    except KeyboardInterrupt:
        pass
    return []


def salvaged(results: Generator[Result, None, None]) -> Generator[Result, None, None]:
    """A generator's results, and after an interrupt those that it kept. Then the interrupt goes
    on, even if the reader stops early and closes this."""
    try:
        yield from results
    except Interrupted as stop:
        try:
            yield from stop.result
        finally:
            raise KeyboardInterrupt from None
