"""A counterexample's file: a schedule, the claims that show the violation, and their evidence."""

import time
from operator import le
from typing import NamedTuple

from certcheck.conjectures.case import Ledger, Shown, ledger
from certcheck.conjectures.oracles.answers import Metered
from certcheck.conjectures.oracles.effort import SETTLE, Meter
from certcheck.conjectures.trial import Trial
from certcheck.formats.writer import quoted, write_certificate
from certcheck.kernel.claims import Claim
from certcheck.kernel.evidence import Evidence, flaw
from certcheck.kernel.metrics import Metric, Target, cost, deadlines, unhindered
from certcheck.kernel.model import Instance
from certcheck.kernel.verdict import Certificate
from certcheck.outcomes import FaultError
from certcheck.paper.optima import class_deadlines, one_class
from certcheck.search.certify import certify
from certcheck.search.plans import confirm
from certcheck.search.portfolio import Search
from certcheck.workers.pool import Inline

EVIDENCE_SECONDS = 60  # for each thing to be shown
_LISTED_DEADLINES = 40


class Denial(NamedTuple):
    """A "no" on which a counterexample rests. It follows if any one of `targets` cannot be met."""

    words: str
    targets: tuple[Target, ...]


class Counterexample(NamedTuple):
    """A failure and its file. `member` is the parameter, as text, of the case that first failed."""

    failure: str
    certificate: Certificate
    member: str | None
    needs_the_member: bool
    remarks: tuple[str, ...] = ()
    denials: tuple[Denial, ...] = ()  # those that have no evidence yet

    @property
    def summary(self) -> str:
        """The failure, with the parameter if it depends on that."""
        return f"{self.failure} (for {self.member})" if self.needs_the_member else self.failure

    def text(self, statement: str) -> str:
        """The file. Its comments own up to what it does not prove."""
        comments = [f"A counterexample to {statement}:", self.summary, *self.remarks]
        comments += (f"A solver found, without evidence, that {d.words}." for d in self.denials)
        return write_certificate(self.certificate, comments)


def counterexample(trial: Trial, member: str | None, *, fixed: bool = False) -> Counterexample:
    """The counterexample of a trial that refutes. A `fixed` one stays as the member that it is."""
    instance, asked = trial.case.instance, ledger(trial.case)
    needs_the_member = member is not None and (fixed or asked.read_parameter)
    found = Counterexample(str(trial.failure), Certificate(instance), member, needs_the_member)
    if asked.certificate is not None:
        return found._replace(certificate=asked.certificate)
    shown = _telling(trial, asked)
    values = confirm(instance, shown.schedule)
    claims = [Claim("schedule", metric, "=", value) for metric, value in values.items()]
    for metric, best in asked.optima.items():
        claims.append(Claim("best", metric, "=" if best.at_most is None else ">=", best.value))
    remarks = [shown.remark] if shown.remark else []
    for best in (*asked.optima.values(), *asked.class_optima.values()):
        if best.at_most is not None:
            span = f"is only known to be from {best.value} to {best.at_most}"
            remarks.append(f"The optimum {span}. The statement fails at each such value.")
    if any(
        other.optima or other.class_optima or other.unmet for other in map(ledger, asked.others)
    ):
        remarks.append("The failure also rests on answers about other instances, not shown here.")
    return found._replace(
        certificate=Certificate(instance, shown.schedule, tuple(claims)),
        remarks=tuple(remarks),
        denials=_denials(trial, asked),
    )


def _telling(trial: Trial, asked: Ledger) -> Shown:
    """A file holds one schedule. Take the one that shows most of the failure."""
    instance = trial.case.instance
    if not asked.shown:
        return Shown(Search(instance, Metric.MAX_DELAY, Inline()).schedule())
    bound = trial.false_bound
    sides = () if bound is None else (bound.value, bound.bound)
    latest_first = asked.shown[::-1]
    best = max(latest_first, key=lambda shown: (shown.given, shown.value in sides))
    if len(asked.optima) > 1 and not best.given and best.remark is None:
        each = [deadlines(Target(m, a.value), instance.trains) for m, a in asked.optima.items()]
        tightest = [min(due) for due in zip(*each, strict=True)]
        if (optimal_in_all := Metered(SETTLE, Meter()).meet(instance, tightest)) is not None:
            return Shown(optimal_in_all)
    return best


def _denials(trial: Trial, asked: Ledger) -> tuple[Denial, ...]:
    instance, denials = trial.case.instance, []
    too_small = None  # a class's optimum that breaks a lower bound is shown by its schedule alone
    if (bound := trial.false_bound) is not None and bound.relation in (">", ">="):
        too_small = bound.value
    for metric, best in asked.optima.items():
        if best.value > unhindered(instance, metric):
            words = f"no schedule has a {metric} below {best.value}"
            denials.append(Denial(words, (Target(metric, best.value, strict=True),)))
    for i, best in asked.class_optima.items():
        part, sooner = one_class(instance, i), int(best.value) - 1
        longest = max(train.length for train in part.trains if train.external)
        if longest <= sooner and best.value != too_small:
            targets = _covering(part, class_deadlines(part, sooner)) if part == instance else ()
            denials.append(Denial(f"class {i} cannot finish by time {sooner}", targets))
    for due in _loosest(asked.unmet):
        listed = [f"{quoted(t.name)} by {d}" for t, d in zip(instance.trains, due, strict=True)]
        if len(listed) > _LISTED_DEADLINES:
            listed[_LISTED_DEADLINES:] = ["and more"]
        words = f"no schedule meets the deadlines ({', '.join(listed)})"
        denials.append(Denial(words, _covering(instance, due)))
    return tuple(denials)


def _loosest(unmet: list[list[int]]) -> list[list[int]]:
    """Of deadlines that cannot be met, those for which that follows from no others."""
    kept: list[list[int]] = []
    for due in sorted(unmet, key=sum, reverse=True):
        if not any(all(map(le, due, looser)) for looser in kept):
            kept.append(due)
    return kept


def _covering(instance: Instance, due: list[int]) -> tuple[Target, ...]:
    """For each metric, the least target that is met whenever the deadlines are.

    No train need wait after the last entry, which caps the deadlines of internal trains.
    """
    pairs = list(zip(instance.trains, due, strict=True))
    last_entry = max([0, *(d - train.length + 1 for train, d in pairs if train.external)])
    capped = [(train.length, max(0, min(d, train.length + last_entry))) for train, d in pairs]
    return tuple(Target(m, max(cost(m, length, d) for length, d in capped)) for m in Metric)


def certified(found: Counterexample, denial: Denial) -> Counterexample:
    """The counterexample with a claim and evidence for this denial, if they can be had."""
    instance, schedule, claims, evidence = found.certificate
    until = time.monotonic() + EVIDENCE_SECONDS
    for target in denial.targets:
        search = Search(instance, target.metric, Inline())
        search.decide(target, until)
        if search.lower < target.value or (search.lower == target.value and not target.strict):
            continue
        pieces = _evidence(search, target)
        remarks = found.remarks
        if not target.strict:  # an optimum has its claim already
            claims += (Claim("best", target.metric, ">", target.value),)
            remarks += (f"As the best {target.metric} exceeds {target.value}, {denial.words}.",)
        left = found.denials
        if pieces is not None:
            evidence += pieces
            left = tuple(each for each in left if each != denial)
        certificate = Certificate(instance, schedule, claims, evidence)
        return found._replace(certificate=certificate, remarks=remarks, denials=left)
    return found


def _evidence(search: Search, target: Target) -> tuple[Evidence, ...] | None:
    """What the kernel needs to see that the target cannot be met, or None if that is not found."""
    if not search.refutations:  # not even trains that never wait would meet it
        return ()
    _, refutation = search.refutations[-1]
    piece = certify(search.line, target, refutation)
    if piece is None:
        return None
    if found := flaw(search.instance, piece):
        raise FaultError(f"the kernel rejects our evidence: {found.why}")
    return (piece,)
