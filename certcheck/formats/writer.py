"""Kernel objects to the text of a certificate, which reads back as the same value."""

import json
import unicodedata
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from certcheck.kernel.claims import AnyClaim, Infeasibility, Optimal
from certcheck.kernel.evidence import Arrivals, Count, Evidence, Flow, Weights
from certcheck.kernel.metrics import Target
from certcheck.kernel.model import Instance, Runs, Train
from certcheck.kernel.network import Link, Network, RoutedTrain, Station, Timings
from certcheck.kernel.verdict import Certificate

if TYPE_CHECKING:
    from certcheck.kernel.network_evidence import CaseSplit


def write_certificate(certificate: Certificate, comments: Iterable[str] = ()) -> str:
    """The normal form: the instance, `move` lines, claims and evidence, in that order."""
    instance, schedule, claims, evidence = certificate
    lines = [f"# {line}" for comment in comments for line in comment.splitlines()]
    lines.append(f"certcheck {version_for(certificate)}")
    if isinstance(instance, Network):
        lines += _network_lines(instance, schedule)
    else:
        lines += _incomb_lines(instance, schedule)
    lines += (f"claim {claim_text(claim)}" for claim in claims)
    for label, piece in enumerate(evidence, 1):
        said = _evidence_lines(piece) if isinstance(piece, Evidence) else _case_lines(piece)
        lines += (f"evidence {label} {line}" for line in said)
    return "\n".join(lines) + "\nend\n"


def version_for(certificate: Certificate) -> int:
    """The oldest version of the format that can hold the certificate."""
    if isinstance(certificate.instance, Network) or Infeasibility() in certificate.claims:
        return 3
    arguments = [piece.argument for piece in certificate.evidence]
    if any(isinstance(argument, Flow) for argument in arguments):
        return 3
    return 2 if any(isinstance(argument, Arrivals | Weights) for argument in arguments) else 1


def _incomb_lines(instance: Instance, schedule: Runs | None) -> Iterator[str]:
    yield f"stations 0..{instance.last_station}"
    yield from map(declaration, instance.trains)
    if schedule is not None:
        # With no move to list, the short form says the same, unless it moves an internal train.
        idle = not any(schedule) and all(train.external for train in instance.trains)
        yield from ["schedule eager"] if idle else move_lines(instance, schedule)


def _network_lines(network: Network, timings: Timings | None) -> Iterator[str]:
    for records in (network.stations, network.links, network.trains):
        yield from map(declaration, records)
    for train, arrivals in zip(network.trains, timings or (), strict=False):
        if arrivals:
            yield f"move {quoted(train.name)} {', '.join(map(str, arrivals))}"


def is_bare(name: str) -> bool:
    """Whether the name needs no quotes."""
    return name.isalnum() or all(c in "_-." or unicodedata.category(c)[0] in "LMN" for c in name)


def quoted(name: str) -> str:
    """The name as a certificate spells it."""
    if is_bare(name):
        return name
    shown = (json.dumps(c, ensure_ascii=not c.isprintable())[1:-1] for c in name)
    text = f'"{"".join(shown)}"'
    return text if unicodedata.is_normalized("NFC", text) else json.dumps(name)


def declaration(record: Train | Station | Link | RoutedTrain) -> str:
    """The statement that declares a part of an instance. It leaves out what is the default."""
    if isinstance(record, Train):
        kind = "external" if record.external else "internal"
        return f"{kind} {quoted(record.name)} {record.origin} -> {record.destination}"
    if isinstance(record, Station):
        start = f"station {quoted(record.name)}"
    elif isinstance(record, Link):
        start = f"link {link_text(record)}"
    else:
        start = f"train {quoted(record.name)} {' -> '.join(map(quoted, record.route))}"
    numbers = ((key, getattr(record, key), usual) for key, usual in record._field_defaults.items())
    options = (f"{key} {n}" for key, n, usual in numbers if type(n) is int and n != usual)
    return " ".join([start, *options])


def link_text(link: Link) -> str:
    """The link's ends and its direction, as a certificate spells them."""
    return f"{quoted(link.origin)} {'<->' if link.two_way else '->'} {quoted(link.destination)}"


def move_lines(instance: Instance, schedule: Runs) -> Iterator[str]:
    """A `move` statement for each train that moves."""
    for train, runs in zip(instance.trains, schedule, strict=True):
        if runs:
            steps = ", ".join([f"{a}..{b}" if a != b else f"{a}" for a, b in runs])
            yield f"move {quoted(train.name)} {steps}"


def claim_text(claim: AnyClaim) -> str:
    """The claim without its keyword."""
    if isinstance(claim, Infeasibility):
        return "infeasible"
    if isinstance(claim, Optimal):
        return f"optimal {claim.metric}"
    best = "best " if claim.about == "best" else ""
    return f"{best}{claim.metric} {claim.relation} {claim.value}"


def _bound_text(target: Target) -> str:
    return f"best {target.metric} {'>=' if target.strict else '>'} {target.value}"


def _case_lines(evidence: "CaseSplit") -> Iterator[str]:
    from certcheck.kernel.network_evidence import Cycle, Use

    def text(use: Use) -> str:
        return f"{quoted(use.train)}:{use.position}"

    yield _bound_text(evidence.target) if evidence.target else "infeasible"
    for number, step in enumerate(evidence.steps, 1):
        if isinstance(step, Cycle):
            orders = (f"{text(first)} < {text(second)}" for first, second in step.orders)
            yield f"cycle {number} {', '.join(orders)}"
        else:
            uses, cases = " ".join(map(text, step.uses)), " ".join(map(str, step.cases))
            yield f"split {number} {uses} from {cases}"


def _evidence_lines(evidence: Evidence) -> Iterator[str]:
    target, argument = evidence
    yield _bound_text(target)
    if isinstance(argument, Count):
        first, last, length, time = argument.region
        yield (
            f"stations {first}..{last} need {argument.entries} entries of length >= {length} "
            f"by time {time} but get {argument.holes} holes"
        )
    elif isinstance(argument, Arrivals):
        station, first, last, trains = argument
        yield f"station {station} needs {trains} arrivals in steps {first}..{last}"
    elif isinstance(argument, Flow):
        first, last, times = argument
        yield f"flow at stations {first}..{last} by times {', '.join(map(str, times))}"
    elif isinstance(argument, Weights):
        for weight, names in argument.groups:
            yield f"weight {weight} trains {' '.join(map(quoted, names))}"
    else:
        yield f"until {argument.horizon} trains {' '.join(map(quoted, argument.trains))}"
        for number, clause, hints in argument.steps:
            yield " ".join(map(str, ("step", number, *clause, "from", *hints)))
