"""The way of one file, as far as it goes without a search for the optimum."""

from dataclasses import replace
from math import inf
from typing import NamedTuple

from certcheck.files.inputs import File
from certcheck.files.names import named_by
from certcheck.formats.document import Document
from certcheck.formats.writer import claim_text
from certcheck.judge.claims import Examined, settle_by_kernel
from certcheck.judge.failures import FAILURES, failed, rejected, renamed, unread
from certcheck.judge.results import ONLY_CLAIMS, CheckResult, ClaimResult, Feedback
from certcheck.judge.schedule import Rejection, judge
from certcheck.judge.settings import Settings
from certcheck.kernel.metrics import Metric
from certcheck.models.load import load
from certcheck.models.registry import model_of
from certcheck.options import COST
from certcheck.outcomes import Problem, Rule, Verdict
from certcheck.workers.pool import Runner


class Received(NamedTuple):
    """A file as it was read, and the rest of its `Submission`."""

    file: File | Problem
    path: str = ""
    sender: str = ""


def named_instance(settings: Settings, path: str, sender: str) -> str | None:
    """The instance of a file of which only the path is known."""
    named = named_by(path, sender, settings.instances.names) if settings.instances else []
    return named[0] if len(named) == 1 else None


def examine(
    settings: Settings, job: Received, runner: Runner, until: float = inf
) -> list[Examined]:
    """Examine the file, or each table in it. A bad file gets a verdict, and raises nothing."""
    file, path, sender = job
    if isinstance(file, Problem):
        return [Examined(replace(unread(file), instance=named_instance(settings, path, sender)))]
    if settings.instances is None:
        try:
            document = load(file, settings.instance, settings.encoding, settings.instance_name)
        except FAILURES as error:
            return [Examined(failed(error, file.name))]
        return [examine_document(settings, document, runner, until)]
    from certcheck.judge.matching import matches

    found = []
    for instance, read, suffix, notes in matches(settings.instances, file, path, sender):
        if isinstance(read, Document):
            examined = examine_document(settings, read, runner, until)
        else:
            examined = Examined(read)
        result = renamed(examined.result, file.name + suffix)
        result = replace(result, instance=instance, notes=result.notes + notes)
        found.append(examined._replace(result=result))
    return found


def examine_document(
    settings: Settings, document: Document, runner: Runner, until: float = inf
) -> Examined:
    """Judge the schedule, and settle what claims the kernel can. `runner` is for Z3 as a judge."""
    try:
        if settings.contest_metric is None:
            return _examine(settings, document, runner, until)
        # Evidence is not read, or its cost could lose a legal entry.
        document = replace(document, certificate=document.certificate._replace(evidence=()))
        result = _examine(settings, document, runner, until).result
        return Examined(result, feedback=_feedback(settings, document, result))
    except FAILURES as error:
        return Examined(failed(error, document.text.name))


def digest_of(schedule: object) -> bytes:
    """Equal for equal schedules of one instance."""
    from hashlib import sha256

    return sha256(repr(schedule).encode()).digest()


def _feedback(settings: Settings, document: Document, result: CheckResult) -> Feedback:
    instance, schedule, *_ = document.certificate
    metric = settings.contest_metric or ""
    if result.value(metric) is not None:
        why = settings.for_pages and model_of(instance).explain_value(instance, schedule, metric)
        return Feedback(digest_of(schedule), why or "")
    if settings.for_pages and any(problem.time is not None for problem in result.problems):
        import zlib

        from certcheck.models.pictures import fault_svg

        return Feedback(packed_diagram=zlib.compress(fault_svg(document).encode()))
    return Feedback()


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
        problem = Problem(Rule.NO_SCHEDULE, "no train moves, and a schedule is required", name)
        return _stopped(document, result, Rejection(Verdict.REFUTED, (problem,)))
    elif certificate.claims:
        result = replace(result, notes=(*result.notes, ONLY_CLAIMS))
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
