"""Evidence for as much of a search's lower bound as can be proved in the time that is left."""

import time
from dataclasses import replace
from fractions import Fraction

from certcheck.kernel.evidence import Evidence
from certcheck.kernel.metrics import Target, unhindered
from certcheck.processes.child import Lost
from certcheck.processes.workers import Runner, call
from certcheck.search import effort
from certcheck.search.certify import certify
from certcheck.search.knowledge import Knowledge
from certcheck.search.windows import Refutation


def strongest_evidence(
    known: Knowledge, runner: Runner, until: float, notes: list[str]
) -> tuple[Evidence, ...]:
    """Try the lower bound itself, and bisect below it if that fails. `notes` gains the reasons.

    A window that refutes one value refutes every lower one, mostly with a far shorter proof.
    """
    proved, pieces = _ready(known)
    value, failed, share = known.lower, known.lower, effort.FIRST_PROOF_SHARE
    while value > proved and (now := time.monotonic()) < until:
        target = Target(known.metric, value, strict=True)
        due = now + (until - now) * share
        found = call(runner, due, certify, known.line, target, _easiest(known, value))
        if isinstance(found, Evidence):
            proved, pieces = value, (found,)
        else:
            failed = value
        if isinstance(found, Lost) and found.why not in notes:
            notes.append(found.why)
        between = replace(known.gap(), lower=proved, upper=failed)
        value = between.middle if between.middle > proved else between.top
        share = effort.LATER_PROOF_SHARE
    return pieces


def _ready(known: Knowledge) -> tuple[Fraction, tuple[Evidence, ...]]:
    """The best bound whose evidence the search has brought along, and that evidence."""
    for bound, refutation in reversed(known.refutations):
        if refutation.argument is not None:
            return bound, (Evidence(Target(known.metric, bound, strict=True), refutation.argument),)
    return unhindered(known.instance, known.metric), ()


def _easiest(known: Knowledge, value: Fraction) -> Refutation:
    """The first refutation of all that is below this value: by clauses, if there is one."""
    enough = [refutation for bound, refutation in known.refutations if bound >= value]
    return next((each for each in enough if each.method == "clauses"), enough[0])
