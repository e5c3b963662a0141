"""A picture of a network by itself: its stations and links, and a line for each train."""

from collections.abc import Iterator, Sequence

from certcheck.formats.pictures.page import SAMPLE, Figure, in_column, paragraph
from certcheck.formats.pictures.shapes import (
    GREY,
    INK,
    SMALL_TEXT,
    WHITE,
    XY,
    Caption,
    Dots,
    Drawing,
    Shape,
    arrow,
    short,
    text_width,
)
from certcheck.formats.pictures.view import View, chosen
from certcheck.kernel.network import Link, Network, RoutedTrain, Station
from certcheck.messages import counted

_COLUMN, _ROW, _NODE = 92, 64, 8
_COLUMNS, _MOST_ROWS = 10, 12  # a longer network runs on below
_MOST_LEVELS, _MOST_TRAINS, _MOST_STOPS = 40, 30, 12


def levels(network: Network) -> list[list[int]]:
    """The stations by their distance from one with the fewest neighbours, and then any others."""
    position = {station.name: n for n, station in enumerate(network.stations)}
    neighbours: list[dict[int, None]] = [{} for _ in position]
    for link in network.links:
        origin, destination = position[link.origin], position[link.destination]
        neighbours[origin][destination] = neighbours[destination][origin] = None
    found, seen = [], set[int]()
    for start in sorted(position.values(), key=lambda station: len(neighbours[station])):
        level = [] if start in seen else [start]
        while level:
            found.append(level)
            seen.update(level)
            level = [*dict.fromkeys(n for s in level for n in neighbours[s] if n not in seen)]
    return found


def layout(network: Network, view: View) -> Figure:
    """The stations stand in columns, by their distance from one end."""
    places, top = dict[str, XY](), 0.0
    columns = levels(network)[:_MOST_LEVELS]
    for band, first in enumerate(range(0, len(columns), _COLUMNS)):
        in_band = [level[:_MOST_ROWS] for level in columns[first : first + _COLUMNS]]
        rows = max(map(len, in_band))
        for n, level in enumerate(in_band):
            column = _COLUMNS - 1 - n if band % 2 else n  # there and back, so no link is long
            for row, position in enumerate(level):
                y = top + _ROW * (row + (rows - len(level) + 1) / 2)
                places[network.stations[position].name] = _COLUMN * (column + 0.5), y
        top += _ROW * rows
    shapes: list[Shape] = []
    pairs = {(link.origin, link.destination) for link in network.links}
    for link in network.links:
        if link.origin in places and link.destination in places:
            shapes += _link(link, places, paired=(link.destination, link.origin) in pairs)
    drawn = [sorted(pair, key=places.__getitem__) for pair in pairs if places.keys() >= set(pair)]
    under_link = {lower for upper, lower in drawn if places[upper][0] == places[lower][0]}
    for station in network.stations:
        if station.name in places:
            shapes += _station(station, *places[station.name], station.name in under_link)
    width = _COLUMN * max(min(len(columns), _COLUMNS), 4)
    positions = chosen(view, [train.name for train in network.trains])
    trains = [network.trains[i] for i in positions] or network.trains[:_MOST_TRAINS]
    listed = (paragraph(_described(train), width, colour=INK) for train in trains)
    body = in_column([Drawing(width, top, shapes), *listed, Drawing(0, 8, [])])
    parts = (len(places), network.stations, "stations"), (len(trains), network.trains, "trains")
    remarks = [f"{n:,} of the {what}" for n, whole, what in parts if n < len(whole)]
    keys: dict[str, Sequence[Shape]] = {
        "station that holds n trains": [
            Dots([(0, 0)], 6, WHITE, INK),
            Caption("n", 0, 0, SMALL_TEXT),
        ],
        "link, with the time that it takes": arrow(SAMPLE[0], SAMPLE[1], GREY),
    }
    title = (
        f"{counted(len(network.trains), 'train')} on {counted(len(network.stations), 'station')}"
    )
    return Figure(title, body, keys, remarks)


def _station(station: Station, x: float, y: float, under_link: bool) -> Iterator[Shape]:
    """Its name stands above it, or to one side of a link that comes from there."""
    name = short(station.name)
    aside = _NODE + text_width(name, SMALL_TEXT) / 2 if under_link else 0
    yield Dots([(x, y)], _NODE, WHITE, INK)
    yield Caption(str(station.holds), x, y, SMALL_TEXT)
    yield Caption(name, x + aside, y - _NODE - 8, bold=True)


def _link(link: Link, places: dict[str, XY], paired: bool) -> Iterator[Shape]:
    """Two one-way links between the same stations lie side by side."""
    start, end = complex(*places[link.origin]), complex(*places[link.destination])
    along = (end - start) / abs(end - start)
    aside = along * (1j if paired or along.real >= 0 else -1j)
    start, end = (p + 3 * aside * paired for p in (start + _NODE * along, end - _NODE * along))
    yield from arrow((start.real, start.imag), (end.real, end.imag), GREY)
    if link.two_way:
        yield from arrow((end.real, end.imag), (start.real, start.imag), GREY)
    middle = (start + end) / 2 + 8 * aside
    text = f"{link.takes}" if link.tracks == 1 else f"{link.takes} ({link.tracks} tracks)"
    x = middle.real + aside.real * text_width(text, SMALL_TEXT) / 2
    yield Caption(text, x, middle.imag, SMALL_TEXT, GREY)


def _described(train: RoutedTrain) -> str:
    route = [*map(short, train.route[:_MOST_STOPS])]
    if len(train.route) > _MOST_STOPS:
        route[-2:] = "…", short(train.route[-1])
    ready = f", ready at {train.ready}" if train.ready else ""
    pace = f", pace {train.pace}" if train.pace > 1 else ""
    return f"{short(train.name)}: {' → '.join(route)}{ready}{pace}"
