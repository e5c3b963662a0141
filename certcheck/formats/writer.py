"""Kernel objects to the text of a certificate, which reads back as the same value."""

import json
import unicodedata
from collections.abc import Iterable, Iterator

from certcheck.kernel.claims import Claim, Optimal
from certcheck.kernel.evidence import Arrivals, Count, Evidence, Weights
from certcheck.kernel.model import Instance, Runs, Train
from certcheck.kernel.verdict import Certificate


def write_certificate(certificate: Certificate, comments: Iterable[str] = ()) -> str:
    """The normal form: the instance, `move` lines, claims and evidence, in that order."""
    instance, schedule, claims, evidence = certificate
    lines = [f"# {line}" for comment in comments for line in comment.splitlines()]
    lines += [f"certcheck {version_for(evidence)}", f"stations 0..{instance.last_station}"]
    lines += map(train_line, instance.trains)
    if schedule is not None:
        # With no move to list, the short form says the same, unless it moves an internal train.
        idle = not any(schedule) and all(train.external for train in instance.trains)
        lines += ["schedule eager"] if idle else move_lines(instance, schedule)
    lines += (f"claim {claim_text(claim)}" for claim in claims)
    for label, piece in enumerate(evidence, 1):
        lines += (f"evidence {label} {line}" for line in _evidence_lines(piece))
    return "\n".join(lines) + "\nend\n"


def version_for(evidence: Iterable[Evidence]) -> int:
    """The oldest version of the format that can hold this evidence."""
    return 2 if any(isinstance(piece.argument, Arrivals | Weights) for piece in evidence) else 1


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


def train_line(train: Train) -> str:
    """The statement that declares the train."""
    kind = "external" if train.external else "internal"
    return f"{kind} {quoted(train.name)} {train.origin} -> {train.destination}"


def move_lines(instance: Instance, schedule: Runs) -> Iterator[str]:
    """A `move` statement for each train that moves."""
    for train, runs in zip(instance.trains, schedule, strict=True):
        if runs:
            steps = ", ".join([f"{a}..{b}" if a < b else f"{a}" for a, b in runs])
            yield f"move {quoted(train.name)} {steps}"


def claim_text(claim: Claim | Optimal) -> str:
    """The claim without its keyword."""
    if isinstance(claim, Optimal):
        return f"optimal {claim.metric}"
    best = "best " if claim.about == "best" else ""
    return f"{best}{claim.metric} {claim.relation} {claim.value}"


def _evidence_lines(evidence: Evidence) -> Iterator[str]:
    target, argument = evidence
    yield f"best {target.metric} {'>=' if target.strict else '>'} {target.value}"
    if isinstance(argument, Count):
        first, last, length, time = argument.region
        yield (
            f"stations {first}..{last} need {argument.entries} entries of length >= {length} "
            f"by time {time} but get {argument.holes} holes"
        )
    elif isinstance(argument, Arrivals):
        station, first, last, trains = argument
        yield f"station {station} needs {trains} arrivals in steps {first}..{last}"
    elif isinstance(argument, Weights):
        for weight, names in argument.groups:
            yield f"weight {weight} trains {' '.join(map(quoted, names))}"
    else:
        yield f"until {argument.horizon} trains {' '.join(map(quoted, argument.trains))}"
        for number, clause, hints in argument.steps:
            yield " ".join(map(str, ("step", number, *clause, "from", *hints)))
