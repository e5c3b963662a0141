"""The flow bound is sound: the kernel accepts none against a target that can be met."""

from collections.abc import Iterator
from dataclasses import replace

from _evidence import FULL, QUICK, Offer, Terms, checked_by_the_kernel, targets

from certcheck import Case, Fact, Instance, Statement
from certcheck.conjectures.proved import attempted
from certcheck.conjectures.ties import random_for
from certcheck.kernel.evidence import Flow
from certcheck.kernel.flow import least_crossings, most_crossings, sweep
from certcheck.kernel.metrics import deadlines
from certcheck.logic.reading import by_train


def offers(instance: Instance, due: list[int]) -> Iterator[Offer[Flow]]:
    """The first times by which a train must have entered, also repeated; then any others."""
    if not instance.trains:
        return
    random, last, latest = random_for(instance), instance.last_station, max(1, *due)
    pairs = zip(instance.trains, due, strict=True)
    entries = sorted({max(1, end - train.length + 1) for train, end in pairs if train.external})
    for time in entries[:2]:
        yield Offer(Flow(0, last, (time,)))
        yield Offer(Flow(0, last, (time,) * 3))
    for _ in range(2):
        first, past = sorted(random.randint(0, last + 1) for _ in range(2))
        yield Offer(Flow(first, past, tuple(random.choices(range(1, latest + 2), k=3))))
    yield Offer(Flow(0, last, (0,)), forged=True)
    yield Offer(Flow(0, last, (-1,)), forged=True)


def terms(instance: Instance, due: list[int], argument: Flow) -> Terms:
    first, last, times = argument
    symbols = {"first": first, "last": last, "sweeps": len(times)}
    return Terms({**symbols, "time": by_train([0, *times])}, (), sums(instance, due, argument))


def sums(instance: Instance, due: list[int], argument: Flow) -> dict[str, int]:
    """The kernel's room in the last sweep, and its earliest finishes then, if it gets that far."""
    stations = range(argument.first, argument.last + 1)
    swept = {t: end for t, end in zip(instance.trains, due, strict=True) if t.origin in stations}
    earliest, room = {train: train.length for train in instance.trains}, 0
    for time in argument.times:
        kept = [t for t, end in swept.items() if not t.external or end - t.length < time]
        room = sum(most_crossings(kept, earliest, stations, time))
        if (later := sweep(swept, earliest, stations, time)) is None:
            return {}
        earliest |= later
    return {"room": room, "finishes": sum(earliest.values())}


def room_to_spare(case: Case) -> Iterator[Fact]:
    trains, stations = case.instance.trains, range(case.instance.last_station + 1)
    for target in (target for target in targets(case) if not target.strict):
        due = dict(zip(trains, deadlines(target, trains), strict=True))
        time = max([1, *due.values()])
        most = most_crossings(trains, {train: train.length for train in trains}, stations, time)
        least = least_crossings(trains, due, stations, time)
        spare = all(room > needed for room, needed in zip(most, least, strict=True) if needed)
        yield Fact(spare, f"by time {time}, one more train could have crossed each link in use")


WORDS = "no schedule meets a target that the kernel's flow bound refutes"
flow = Statement(
    "flow", checked_by_the_kernel("flow", WORDS, offers, terms), quick=QUICK, full=FULL
)
too_strong = replace(
    flow,
    name="flow-too-strong",
    conclusion=attempted(room_to_spare, "flow.too_strong"),
    expected="fails",
)
