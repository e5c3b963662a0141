"""The clauses that a proof cites, at a cost that follows their number and not that of the rest."""

from collections.abc import Iterable, Iterator
from typing import cast

from certcheck.kernel.clauses import FALSE, TRUE, Clause, Encoding, Row


class _UnwrittenRow:
    """A row that works out each literal when it is asked for."""

    def __init__(self, first: int, literals: range) -> None:
        self.first, self.literals = first, literals

    def __getitem__(self, time: int) -> int:
        if time < self.first:
            return FALSE
        return self.literals[time - self.first] if time - self.first < len(self.literals) else TRUE


class Citing(Encoding):
    """An encoding that counts its way past the clauses that are not wanted."""

    def cited(self, positions: Iterable[int]) -> dict[int, Clause]:
        """The clauses at these positions, from 1, as far as there are any."""
        self._wanted = sorted((n for n in set(positions) if n >= 1), reverse=True)
        self._counted = self._position = 0
        found = {}
        for clause in self.clauses():
            self._position += 1
            if self._wanted and self._position == self._wanted[-1]:
                found[self._wanted.pop()] = clause
        return found

    def _row(self, first: int, literals: range) -> Row:
        return cast(Row, _UnwrittenRow(first, literals))

    def _each(self, times: range, clauses_at_each: int) -> Iterator[int]:
        before = self._counted
        self._counted += len(times) * clauses_at_each
        while self._wanted and self._wanted[-1] <= self._counted:
            skipped = (self._wanted[-1] - before - 1) // clauses_at_each
            self._position = before + skipped * clauses_at_each
            yield times[skipped]
