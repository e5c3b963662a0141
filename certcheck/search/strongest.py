"""Evidence for as much of a search's lower bound as can be proved in the time that is left."""

import time
from dataclasses import replace
from fractions import Fraction

from certcheck.kernel.evidence import Evidence
from certcheck.kernel.metrics import Target
from certcheck.search import effort
from certcheck.search.certify import certify
from certcheck.search.knowledge import Knowledge
from certcheck.search.windows import Refutation
from certcheck.workers.child import Lost
from certcheck.workers.pool import Runner, call


def strengthen_evidence(known: Knowledge, runner: Runner, until: float) -> list[str]:
    """Try the lower bound itself, and bisect below it if that fails. Returns why tries were lost.

    A window that refutes one value refutes every lower one, mostly with a far shorter proof.
    """
    value, failed, share = known.lower, known.lower, effort.FIRST_PROOF_SHARE
    reasons = []
    while value > known.proved and (now := time.monotonic()) < until:
        target = Target(known.metric, value, strict=True)
        due = now + (until - now) * share
        found = call(runner, due, certify, known.line, target, _easiest(known, value))
        if isinstance(found, Evidence):
            known.prove(found)
        else:
            failed = value
        if isinstance(found, Lost):
            reasons.append(found.why)
        between = replace(known.gap(), lower=known.proved, upper=failed)
        value = between.middle if between.middle > known.proved else between.top
        share = effort.LATER_PROOF_SHARE
    return reasons


def _easiest(known: Knowledge, value: Fraction) -> Refutation:
    """The first refutation of all that is below this value: by clauses, if there is one."""
    enough = [refutation for bound, refutation in known.refutations if bound >= value]
    return next((each for each in enough if each.method == "clauses"), enough[0])
