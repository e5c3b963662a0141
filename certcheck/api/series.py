"""Results that arrive one by one, in a form that cannot pass an `assert` by mistake."""

import warnings
from collections.abc import Generator, Iterator
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Series(Generic[Result]):
    """A lazy iterator that is true only if it has results, and each of them is true.

    A bare generator is always true, and `all` of a spent one is true as well. So asking for the
    truth runs the rest of the work, and a loop over a spent series starts again from its first
    result.
    """

    def __init__(self, source: Generator[Result, None, None]) -> None:
        self._source = source
        self._results: list[Result] = []
        self._given = 0
        self._touched = False
        self._ended = False
        self._error: BaseException | None = None

    def __iter__(self) -> Iterator[Result]:
        if self._given == len(self._results) and self._ended:
            self._given = 0
        return self

    def __next__(self) -> Result:
        if self._given == len(self._results) and not self._fetch():
            raise StopIteration
        self._given += 1
        return self._results[self._given - 1]

    def __bool__(self) -> bool:
        while self._fetch():
            pass
        return bool(self._results) and all(self._results)

    def __repr__(self) -> str:
        """What pytest shows of a failed `assert`: the results so far that are false."""
        false = [result for result in self._results if not result]
        return f"<{len(self._results)} results so far, and these are false: {false}>"

    def __del__(self) -> None:
        if not self._touched:
            why = "nothing was checked, since the results were never used: assert or loop over them"
            warnings.warn(why, RuntimeWarning, stacklevel=2)

    def close(self) -> None:
        """End the work. Work that was cut short has no truth value."""
        self._touched = True
        self._source.close()
        if not self._ended and self._error is None:
            self._error = ValueError("the results were closed before their end")

    def _fetch(self) -> bool:
        """Work until the next result, and say whether there was one."""
        self._touched = True
        if self._error is not None:
            raise self._error
        try:
            self._results.append(next(self._source))
        except StopIteration:
            self._ended = True
        except BaseException as error:
            self._error = error
            raise
        return not self._ended
