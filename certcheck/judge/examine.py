"""The way of one file, as far as it goes without a search for the optimum."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.formats.document import Document
from certcheck.formats.writer import claim_text
from certcheck.judge.claims import Examined, settle_by_kernel
from certcheck.judge.result import FAILURES, failed, rejected, unread
from certcheck.judge.schedule import Rejection, judge
from certcheck.judge.settings import Settings
from certcheck.kernel.metrics import Metric
from certcheck.models.load import load
from certcheck.models.model import COST
from certcheck.outcomes import Problem, Rule, Verdict
from certcheck.results.check import NO_SCHEDULE, CheckResult, ClaimResult
from certcheck.workers.pool import Inline, Runner


class Outcome(NamedTuple):
    """What became of a file, and the time that it took."""

    examined: Examined
    seconds: float


def examine(
    settings: Settings, file: File | Problem, runner: Runner | None = None, until: float = inf
) -> Examined:
    """Read the file, and examine it. A bad file gets a verdict, and raises nothing."""
    if isinstance(file, Problem):
        return Examined(unread(file))
    try:
        document = load(file, settings.instance, settings.encoding)
    except FAILURES as error:
        return Examined(failed(error, file.name))
    return examine_document(settings, document, runner, until)


def examine_document(
    settings: Settings, document: Document, runner: Runner | None = None, until: float = inf
) -> Examined:
    """Judge the schedule, and settle what claims the kernel can. `runner` is for Z3 as a judge."""
    try:
        return _examine(settings, document, runner or Inline(), until)
    except FAILURES as error:
        return Examined(failed(error, document.text.name))


def _examine(settings: Settings, document: Document, runner: Runner, until: float) -> Examined:
    certificate, name = document.certificate, document.text.name
    judged = None
    if certificate.schedule is not None:
        judged = judge(document, settings.engine, runner, until)
    result = CheckResult(name, Verdict.VERIFIED, notes=tuple(document.text.notes))
    if isinstance(judged, Rejection):
        return _stopped(document, result, judged)
    if judged is not None:
        whole = {metric: int(value) for metric, value in judged.items()}
        result = replace(
            result,
            max_stretch=judged.get(Metric.MAX_STRETCH),
            makespan=whole.get(Metric.MAKESPAN),
            max_delay=whole.get(Metric.MAX_DELAY),
            cost=whole.get(COST),
        )
    elif settings.require_schedule:
        problem = Problem(Rule.NO_SCHEDULE, "the file has no schedule, and one is required", name)
        return _stopped(document, result, Rejection(Verdict.REFUTED, (problem,)))
    elif certificate.claims:
        result = replace(result, notes=(*result.notes, NO_SCHEDULE))
    else:
        why = "nothing to check: the file has no schedule and no claim"
        hint = "'certcheck solve' finds a schedule for an instance"
        return Examined(rejected(Verdict.MALFORMED, Problem(Rule.EMPTY, why, name, hint=hint)))
    examined = settle_by_kernel(document, result, judged or {})
    if examined.open_claims and settings.instance is None:
        return examined._replace(instance=certificate.instance)
    return examined


def _stopped(document: Document, result: CheckResult, rejection: Rejection) -> Examined:
    """Without a legal schedule, the claims are not looked at."""
    claims = tuple(ClaimResult(claim_text(c), None, None) for c in document.certificate.claims)
    verdict, problems = rejection
    return Examined(replace(result, verdict=verdict, problems=problems, claims=claims))
