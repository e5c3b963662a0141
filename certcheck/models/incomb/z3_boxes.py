"""Cutting the plane of a schedule into boxes, so that Z3 compares only pieces that lie close.

The plane's axes are the station and the lag, which is time - station. A run keeps its lag and a
wait keeps its station, so each is a thin rectangle.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Literal, NamedTuple

_FAR = 10**13  # beyond every station and step
_Axis = Literal["stations", "lags"]


class Interval(NamedTuple):
    """The whole numbers from `low` to `high`."""

    low: int
    high: int


class Piece(NamedTuple):
    """A rectangle in which a train is.

    A `wanted` piece is the station ahead of a waiting train: in an eager schedule it is taken.
    """

    train: int
    stations: Interval
    lags: Interval
    wanted: bool = False


class PieceBox(NamedTuple):
    """A rectangle, and the pieces that meet it."""

    stations: Interval
    lags: Interval
    pieces: list[Piece]

    def earliest(self) -> int:
        """The first time at which any piece is in the box."""
        station, lag = self.stations.low, self.lags.low
        return min(max(p.stations.low, station) + max(p.lags.low, lag) for p in self.pieces)


def boxes(pieces: list[Piece], most: int) -> Iterator[PieceBox]:
    """Boxes that cover the pieces, earliest first. Each meets `most` pieces at most, or no cut
    separates them. They are cut on demand, so a fault spares the work on all that comes after."""
    whole = Interval(-_FAR, _FAR)
    tiebreak = count()
    waiting = [(0, next(tiebreak), PieceBox(whole, whole, pieces))] if pieces else []
    while waiting:
        _, _, box = heapq.heappop(waiting)
        cuts = [_halves(box, "stations"), _halves(box, "lags")] if len(box.pieces) > most else []
        if not any(cuts):
            yield box
            continue
        for half in min(filter(None, cuts), key=lambda halves: sum(len(h.pieces) for h in halves)):
            if half.pieces:
                heapq.heappush(waiting, (half.earliest(), next(tiebreak), half))


def _halves(box: PieceBox, axis: _Axis) -> list[PieceBox]:
    """The two sides of a cut at the pieces' middle edge, or nothing if no edge is in the box."""
    low, high = getattr(box, axis)
    spans: list[Interval] = [getattr(piece, axis) for piece in box.pieces]
    edges = sorted(
        edge for span in spans for edge in (span.low - 1, span.high) if low <= edge < high
    )
    if not edges:
        return []
    cut = edges[len(edges) // 2]
    below = [piece for piece, span in zip(box.pieces, spans, strict=True) if span.low <= cut]
    above = [piece for piece, span in zip(box.pieces, spans, strict=True) if span.high > cut]
    if axis == "stations":
        return [
            PieceBox(Interval(low, cut), box.lags, below),
            PieceBox(Interval(cut + 1, high), box.lags, above),
        ]
    return [
        PieceBox(box.stations, Interval(low, cut), below),
        PieceBox(box.stations, Interval(cut + 1, high), above),
    ]
