"""An in-comb's broken rules in the user's terms: where, what and why."""

from certcheck.formats.document import Document
from certcheck.formats.spelling import TIMES_NOT_STATIONS
from certcheck.formats.tables import moves_in
from certcheck.formats.writer import quoted
from certcheck.kernel.model import Run, Runs, Train
from certcheck.kernel.rules import LineRule, Violation
from certcheck.messages import shorten
from certcheck.models.model import MAX_PROBLEMS
from certcheck.outcomes import Problem


def meaningful(document: Document, found: list[Violation]) -> list[Violation]:
    """The violations but those after an eager schedule's first collision, where it is undefined."""
    crash = next((v.time for v in found if v.rule is LineRule.COLLISION), None)
    if document.entries is None or crash is None:
        return found
    return [violation for violation in found if violation.time <= crash]


def violation_problems(document: Document, found: list[Violation]) -> tuple[Problem, ...]:
    """The earliest few violations."""
    return tuple(_violation(document, each) for each in meaningful(document, found)[:MAX_PROBLEMS])


def headline(violation: Violation, trains: tuple[Train, ...]) -> str:
    """What went wrong, in one line."""
    time, station, rule, at_fault = violation
    train = trains[at_fault[0]]
    names = " and ".join(shorten(quoted(trains[i].name)) for i in at_fault)
    if rule is LineRule.COLLISION:
        return f"{names} are both at station {station} at time {time}"
    if rule is LineRule.OVERSHOOT:
        return f"{names} moves on at time {time} from its destination, station {station}"
    if time == 0:
        return f"{names} never {'enters' if train.external else 'leaves'} station {station}"
    return (
        f"{names} stops at station {station} at time {time}, short of station {train.destination}"
    )


def _violation(document: Document, violation: Violation) -> Problem:
    instance, schedule = document.certificate.instance, document.certificate.schedule or ()
    time, station, rule, at_fault = violation
    excerpts, hint = [], None
    for i in at_fault:
        train, runs = instance.trains[i], schedule[i]
        if excerpt := document.locate(i, time):
            remark = _doing(train, runs, station, time) if rule is LineRule.COLLISION else ""
            excerpts.append(excerpt._replace(remark=remark))
        if rule is not LineRule.COLLISION and runs:
            hint = _miscount(train, moves_in((runs,)))
    if document.entries is None and _lists_stations(instance.trains, schedule):
        hint = TIMES_NOT_STATIONS
    return Problem(
        rule,
        headline(violation, instance.trains),
        document.text.name,
        max((excerpt.line for excerpt in excerpts), default=None),
        trains=tuple(instance.trains[i].name for i in at_fault),
        station=station,
        time=time,
        excerpts=tuple(sorted(excerpts)),
        hint=hint,
    )


def _lists_stations(trains: tuple[Train, ...], schedule: Runs) -> bool:
    """Whether each train's steps are the numbers of its stations, with or without its first."""
    return any(train.origin > 0 for train in trains) and all(
        runs in (((train.origin, train.destination),), ((train.origin + 1, train.destination),))
        for train, runs in zip(trains, schedule, strict=True)
    )


def _doing(train: Train, runs: tuple[Run, ...], station: int, time: int) -> str:
    name = shorten(quoted(train.name))
    if not any(first <= time <= last for first, last in runs):
        return f"{name} is waiting there"
    if station == train.origin:
        return f"{name} enters from its outer"
    return f"{name} arrives from station {station - 1}"


def _miscount(train: Train, moves: int) -> str:
    off = abs(moves - train.length)
    count = "one move" if off == 1 else f"{off} moves"
    hint = f"{count} too {'few' if moves < train.length else 'many'}"
    entry = ", its entry included" if train.external else ""
    return f"{hint}: it makes {moves}, and its path has {train.length}{entry}"
