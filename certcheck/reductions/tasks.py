"""A worker's tasks. They import their work as they run, so that the parent starts quickly."""

from functools import lru_cache
from typing import TYPE_CHECKING

from certcheck.reductions.results import ReductionResult
from certcheck.reductions.sources import Check, Source

if TYPE_CHECKING:
    from certcheck.reductions.trial import Sides


def outline(check: Check, source: Source) -> ReductionResult:
    """The result as far as the user's `construct` and `solve` take it."""
    return _sides(check, source).outline()


def query(check: Check, source: Source) -> str:
    """The conservation relaxation of the source's instance, as SMT-LIB."""
    return _sides(check, source).query()


def settle(check: Check, source: Source) -> ReductionResult:
    """Both sides, and what is wrong with the maps between them."""
    sides = _sides(check, source)
    _sides.cache_clear()  # an equal source that follows starts with its own time
    return sides.settle()


@lru_cache(maxsize=1)  # one worker does the tasks of a single source in turn
def _sides(check: Check, source: Source) -> "Sides":
    from certcheck.reductions.trial import Sides

    return Sides(check, source)
