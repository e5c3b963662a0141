"""The colour and weight of each train and hole in an in-comb's diagram."""

from enum import IntEnum
from typing import NamedTuple

from certcheck.formats.pictures.shapes import BLUE, GREY, INK, PALETTE
from certcheck.models.incomb.scene import Scene, Trajectory

_PALE_GREY, _PALE_BLUE = "#c9cdd2", "#8dbbd9"

FULL_WIDTH = 1.8  # of a train's line, in points
_ROOMY_STATION = 20  # points for a station at which lines have their full width
_CROWDED_STATION = 11  # below this, names and marks would hide the lines
_FEW_TRAINS = 30  # so few crowd no window
_THIN = 0.25  # the scale of the lines in a crowd
_MOST_INK = 0.4  # the share of the room between trains that their lines may cover


class Prominence(IntEnum):
    """What is painted over what, and named first."""

    CROWD = 1
    PLAIN = 2
    FEATURED = 3
    MARKED = 4


class Pen(NamedTuple):
    """How a train or a hole is drawn. `scale` is 1 for lines and marks of full size."""

    prominence: Prominence
    colour: str
    scale: float


class Pens:
    """The pens for a scene in which a station is `station_width` points wide."""

    def __init__(self, scene: Scene, station_width: float) -> None:
        self._featured = {number: row for row, number in enumerate(scene.featured)}
        many = len(scene.tracks) > _FEW_TRAINS
        self.crowded = many and station_width < _CROWDED_STATION
        self._scale = 1.0
        if many:
            spacing = station_width * max(1, scene.stations.size / len(scene.tracks))
            self._scale = min(max(station_width / _ROOMY_STATION, _THIN), 1)
            self._scale = min(self._scale, spacing * _MOST_INK / FULL_WIDTH)

    def of_chain(self, number: int) -> Pen:
        """The pen for a chain's holes and trains."""
        if number in self._featured:
            return Pen(Prominence.FEATURED, PALETTE[self._featured[number] % len(PALETTE)], 1)
        if self._featured:
            return Pen(Prominence.CROWD, _PALE_BLUE, self._scale)
        prominence = Prominence.CROWD if self.crowded else Prominence.PLAIN
        return Pen(prominence, PALETTE[number % len(PALETTE)], self._scale)

    def of_kind(self, external: bool) -> Pen:
        """The pen for a train that is in no chain."""
        if self.crowded:
            return Pen(Prominence.CROWD, _PALE_BLUE if external else _PALE_GREY, self._scale)
        return Pen(Prominence.PLAIN, BLUE if external else GREY, self._scale)

    def of_track(self, track: Trajectory) -> Pen:
        """The pen for a train."""
        pen = self.of_kind(track.external) if track.chain is None else self.of_chain(track.chain)
        if track.marked:
            return Pen(
                Prominence.MARKED, INK if pen.prominence == Prominence.CROWD else pen.colour, 1
            )
        return pen
