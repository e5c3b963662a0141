"""A network train's rows to its arrivals. Every row and every departure must agree with those."""

from itertools import pairwise
from operator import attrgetter

from certcheck.formats.text import Text
from certcheck.formats.timetable.journeys import Row
from certcheck.formats.writer import quoted
from certcheck.kernel.network import Network
from certcheck.messages import shorten
from certcheck.outcomes import Rule


def arrivals_of(text: Text, network: Network, i: int, rows: list[Row]) -> list[Row]:
    """The rows in which the train reaches a station. Any other must restate its start or a wait."""
    train, (places, crossings) = network.trains[i], network.paths[i]
    stations, name = places[::2], shorten(quoted(train.name))
    stays: list[list[Row]] = [[]]  # the rows at each station of its route, as far as it comes
    for row in sorted(rows, key=attrgetter("time")):
        k, here = len(stays) - 1, shorten(quoted(network.stations[row.station].name))
        if row.station == stations[k] and row.time < train.ready and not k:
            why = f"{name} is at {here} at time {row.time}, but appears there at {train.ready}"
        elif row.station == stations[k] and (k < len(crossings) or row.time == stays[k][0].time):
            stays[k].append(row)
            continue
        elif k >= len(crossings):
            why = f"{name} is at {here} at time {row.time}, after the end of its route"
        elif row.station == stations[k + 1]:
            stays.append([row])
            continue
        else:
            why = f"found {name} at {here}, but next on its route is {quoted(train.route[k + 1])}"
        raise text.error(Rule.TIMETABLE, why, row.line, also=[r.line for r in stays[k][-1:]])
    for k, (stay, (following, *_)) in enumerate(pairwise(stays)):
        leaves = following.time - crossings[k]
        for row in stay:
            waits = row.time > (stay[0].time if k else train.ready)
            if row.departure not in (None, leaves) or (waits and row.time > leaves):
                found = (
                    f"{name} is at {quoted(train.route[k])} until time {row.departure or row.time}"
                )
                why = f"{found}, but to arrive at time {following.time} it leaves at {leaves}"
                raise text.error(Rule.TIMETABLE, why, row.line, also=[following.line])
    return [stay[0] for stay in stays[1:]]
