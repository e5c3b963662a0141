"""A worker's tasks. They import their work as they run, so that the parent starts quickly."""

from functools import lru_cache
from typing import TYPE_CHECKING

from certcheck.reductions.results import ReductionResult
from certcheck.reductions.sources import Source, TrialSettings

if TYPE_CHECKING:
    from certcheck.reductions.trial import SourceTrial


def outline(settings: TrialSettings, source: Source) -> ReductionResult:
    """The result as far as the user's `construct` and `solve` take it."""
    return _trial(settings, source).outline()


def query(settings: TrialSettings, source: Source) -> str:
    """The conservation relaxation of the source's instance, as SMT-LIB."""
    return _trial(settings, source).query()


def settle(settings: TrialSettings, source: Source) -> ReductionResult:
    """Both sides, and what is wrong with the maps between them."""
    trial = _trial(settings, source)
    _trial.cache_clear()  # an equal source that follows starts with its own time
    return trial.settle()


@lru_cache(maxsize=1)  # one worker does the tasks of a single source in turn
def _trial(settings: TrialSettings, source: Source) -> "SourceTrial":
    from certcheck.reductions.trial import SourceTrial

    return SourceTrial(settings, source)
