"""The kernel's findings in the user's terms: where, what and why."""

from fractions import Fraction

from certcheck.formats.document import Document
from certcheck.formats.tables import moves_in
from certcheck.formats.text import shorten
from certcheck.formats.writer import quoted
from certcheck.kernel.claims import AnyClaim, Claim, Infeasibility, Optimal
from certcheck.kernel.evidence import Flaw
from certcheck.kernel.model import Run, Train
from certcheck.kernel.rules import LineRule, Violation
from certcheck.outcomes import Excerpt, Problem, Rule

MAX_PROBLEMS = 10
_FLOAT_PLACES = 14  # decimal places that survive a float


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


def false_claim(
    file: str, claim: AnyClaim, excerpt: Excerpt, lower: Fraction | None, attained: Fraction | None
) -> Problem:
    """A claim that the schedule's value, or the lower bound on the optimum, contradicts."""
    hint = None
    if lower is None or isinstance(claim, Infeasibility):
        why = "there is no legal schedule" if lower is None else "a legal schedule exists"
        return Problem(Rule.CLAIM, why, file, excerpt.line, excerpts=(excerpt,))
    if isinstance(claim, Optimal) or claim.about == "schedule":
        why = f"the schedule's {claim.metric} is {attained}"
    elif attained is not None and attained <= claim.value and claim.relation != "<":
        why = f"the schedule given has {claim.metric} {attained}"
    else:
        why = f"no schedule has {claim.metric} below {lower}"
    if isinstance(claim, Claim):
        why += f", so {claim.relation} {shorten(str(claim.value))} is false"
        exact = lower if attained is None else attained
        if "." in excerpt.text.partition("#")[0] and _rounds(exact, claim.value):
            hint = f"that looks like {exact} rounded; decimals are read exactly, so write {exact}"
    return Problem(Rule.CLAIM, why, file, excerpt.line, excerpts=(excerpt,), hint=hint)


def _rounds(exact: Fraction, decimal: Fraction) -> bool:
    """Whether the two differ by less than a unit in the decimal's last place, or a float's."""
    scales = (10**places for places in range(1, _FLOAT_PLACES))
    scale = next((each for each in scales if each % decimal.denominator == 0), 10**_FLOAT_PLACES)
    return 0 < abs(exact - decimal) < Fraction(1, scale)


def flawed_evidence(document: Document, position: int, flaw: Flaw) -> Problem:
    """Evidence that is set aside."""
    line, text = document.evidence_lines[position][flaw.step], document.text
    why = f"this evidence proves nothing: {shorten(flaw.why, 200)}"
    return Problem(Rule.EVIDENCE, why, text.name, line, excerpts=(text.excerpt(line),))
