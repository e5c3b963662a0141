"""A network's broken rules in the user's terms: which trains, where, when and why."""

from certcheck.formats.document import Document
from certcheck.formats.writer import link_text, quoted
from certcheck.kernel.network import Link, Network, Station, Timings
from certcheck.kernel.network_rules import NetworkRule, NetworkViolation
from certcheck.messages import counted, shorten
from certcheck.outcomes import Problem

_SHOWN_TRAINS = 6


def explained(document: Document, violation: NetworkViolation) -> Problem:
    """The violation, with the lines of its trains."""
    network, timings = document.certificate.instance, document.certificate.schedule or ()
    time, position, rule, at_fault = violation
    place, excerpts = network.places[position], []
    for i in at_fault[:_SHOWN_TRAINS]:
        remark, arrival = _stay(network, timings, i, violation)
        if excerpt := document.locate(i, arrival):
            excerpts.append(excerpt._replace(remark=remark))
    return Problem(
        rule,
        headline(network, timings, violation),
        document.text.name,
        max((excerpt.line for excerpt in excerpts), default=None),
        trains=tuple(network.trains[i].name for i in at_fault),
        station=place.name if isinstance(place, Station) else None,
        time=time,
        excerpts=tuple(sorted(excerpts)),
        hint=_hint(network, timings, violation),
        place=place.name,
    )


def headline(network: Network, timings: Timings, violation: NetworkViolation) -> str:
    """What went wrong, in one line."""
    time, position, rule, at_fault = violation
    place, i = network.places[position], at_fault[0]
    names = [_short(network.trains[each].name) for each in at_fault[:_SHOWN_TRAINS]]
    if rule is NetworkRule.COLLISION:
        if unshown := len(at_fault) - len(names):
            names.append(f"{unshown:,} more")
        trains = f"{', '.join(names[:-1])} and {names[-1]} are {'all' if names[2:] else 'both'}"
        if isinstance(place, Link):
            room = f"which has {counted(place.tracks, 'track')}"
            return f"{trains} on the link {shorten(link_text(place), 90)}, {room}, at time {time}"
        return f"{trains} at {_short(place.name)}, which holds {place.holds}, at time {time}"
    name, station = names[0], _short(place.name)
    if rule is NetworkRule.OVERSHOOT:
        return f"{name} has an arrival at time {time}, after its last station, {station}"
    if rule is NetworkRule.UNFINISHED:
        last = _short(network.trains[i].route[-1])
        if not timings[i]:
            return f"{name} never leaves {station}"
        return f"{name} stops at {station} at time {time}, short of {last}"
    k = _too_early(network, timings, i)
    there = f"it gets there at {timings[i][k - 1]}"
    if k == 0:
        there = f"it is ready at {network.trains[i].ready}"
    return f"{name} would have to leave {station} at time {time}, before {there}"


def _short(name: str) -> str:
    return shorten(quoted(name))


def _too_early(network: Network, timings: Timings, i: int) -> int:
    """The first of the train's moves that takes less than its crossing."""
    moves = zip(
        (network.trains[i].ready, *timings[i]), timings[i], network.paths[i].crossings, strict=False
    )
    return next(k for k, (there, next_, crossing) in enumerate(moves) if next_ - there < crossing)


def _stay(
    network: Network, timings: Timings, i: int, violation: NetworkViolation
) -> tuple[str, int]:
    """What the train does at the place of the fault, and the arrival whose line shows that."""
    time, place, rule, _ = violation
    train, (places, crossings) = network.trains[i], network.paths[i]
    if rule is NetworkRule.TOO_EARLY:
        return "", timings[i][_too_early(network, timings, i)]
    if rule is not NetworkRule.COLLISION:
        return "", time
    name, times = _short(train.name), (train.ready, *timings[i])
    k = next((k for k, arrival in enumerate(timings[i]) if arrival > time), len(timings[i]))
    if k >= len(crossings):
        return f"{name} arrives at {time}, and ends there", time
    leaves = times[k + 1] - crossings[k]
    if place == places[2 * k + 1]:
        origin, destination = map(_short, train.route[k : k + 2])
        return (
            f"{name} leaves {origin} at {leaves}, reaches {destination} at {times[k + 1]}",
            times[k + 1],
        )
    comes = "arrives" if k else "appears"
    return f"{name} {comes} at {times[k]}, and leaves at {leaves}", times[max(k, 1)]


def _hint(network: Network, timings: Timings, violation: NetworkViolation) -> str | None:
    _, position, rule, (i, *_) = violation
    train = network.trains[i]
    if rule is NetworkRule.TOO_EARLY:
        k = _too_early(network, timings, i)
        crossing, there = network.paths[i].crossings[k], (train.ready, *timings[i])[k]
        reaches = (
            f"it reaches {_short(train.route[k + 1])} at time {there + crossing} at the earliest"
        )
        return f"the crossing takes {crossing}, so {reaches}, not at {timings[i][k]}"
    if rule is not NetworkRule.COLLISION:
        needed = counted(len(train.route) - 1, "time")
        return f"give {needed}: one for each station of its route but the first"
    if isinstance(network.places[position], Station):
        return "a train holds a station from its arrival to its departure, both included"
    return None
