"""The file that shows a failure or a ratio: a schedule, claims about it, and their evidence."""

import time
from operator import le
from typing import Any, NamedTuple

from certcheck.conjectures.case import Case, ShownSchedule, Transcript, transcript
from certcheck.conjectures.effort import SETTLE, WorkMeter
from certcheck.conjectures.oracles import Metered
from certcheck.conjectures.statement import Bound, measured
from certcheck.conjectures.trial import Trial
from certcheck.formats.writer import quoted, write_certificate
from certcheck.kernel.claims import Claim
from certcheck.kernel.eager import expand
from certcheck.kernel.metrics import Metric, Target, cost
from certcheck.kernel.model import Instance
from certcheck.kernel.network import MAX_TIME
from certcheck.kernel.verdict import Certificate
from certcheck.models.instances import CaseInstance, case_model, values_or_fault
from certcheck.models.registry import model_of
from certcheck.outcomes import FaultError
from certcheck.paper.optima import class_deadlines, one_class
from certcheck.search.answers import Budget, Feasible, Infeasible
from certcheck.search.incomb.dispatch import last_resort

EVIDENCE_SECONDS = 60  # for each thing to be shown
_LISTED_DEADLINES = 40
OTHER_FILES = 3  # at most, for one counterexample


class Unproved(NamedTuple):
    """A "no" on which a counterexample rests. It follows if any one of `targets` cannot be met."""

    words: str
    targets: tuple[Target, ...]


class Witness(NamedTuple):
    """A finding and its file. `member` is the parameter, as text, of the case that first had it."""

    finding: str
    certificate: Certificate
    member: str | None
    needs_the_member: bool
    remarks: tuple[str, ...] = ()
    unproved: tuple[Unproved, ...] = ()  # those that have no evidence yet
    others: tuple["Witness", ...] = ()  # for the instances that the conclusion made itself

    @property
    def summary(self) -> str:
        """The finding, with the parameter if it depends on that."""
        return f"{self.finding} (for {self.member})" if self.needs_the_member else self.finding

    @property
    def lacks_its_schedule(self) -> bool:
        """Whether no train moves, which a file can say only of an in-comb's external trains."""
        instance, schedule, *_ = self.certificate
        all_external = all(getattr(train, "external", False) for train in instance.trains)
        return schedule is not None and not any(schedule) and not all_external

    def text(self, heading: str) -> str:
        """The file. Its comments own up to what it does not prove."""
        comments = [f"{heading}:", self.summary, *self.remarks]
        if self.lacks_its_schedule:
            comments.append("No train moves in that schedule, so this file has only the instance.")
        comments += (f"A solver found, without evidence, that {d.words}." for d in self.unproved)
        return write_certificate(self.certificate, comments)


def witness(trial: Trial, member: str | None, *, fixed: bool = False) -> Witness:
    """What shows a trial's failure, or else its ratio. A `fixed` one stays the member it is."""
    asked = transcript(trial.case)
    needs_the_member = member is not None and (fixed or asked.read_parameter)
    finding = trial.failure or measured(trial.worst_bound())
    bound = trial.false_bound if trial.failure else trial.worst_bound()
    blank = Witness(finding, Certificate(trial.case.instance), member, needs_the_member)
    found = _filled(blank, trial.case, bound)
    if not (others := [other for other in asked.others if _has_answers(transcript(other))]):
        return found
    others.sort(key=lambda other: transcript(other).illegal is None)
    shown = tuple(_filled(blank, other, bound) for other in others[:OTHER_FILES])
    which = "which" if len(shown) == len(others) else f"of which only {len(shown)}"
    remark = f"This also rests on answers about other instances, {which} have files of their own."
    return found._replace(remarks=(*found.remarks, remark), others=shown)


def _has_answers(asked: Transcript) -> bool:
    return bool(asked.shown or asked.optima or asked.unmet or asked.illegal is not None)


def _filled(blank: Witness, case: Case, bound: Bound | None) -> Witness:
    """The file for one instance, from what the conclusion has asked about it."""
    instance, asked = case.instance, transcript(case)
    if asked.certificate is not None:
        return blank._replace(certificate=asked.certificate)
    if asked.illegal is not None:
        return blank._replace(certificate=Certificate(instance, asked.illegal))
    shown, claims = _schedule_to_show(instance, asked, bound), []
    if shown.schedule is not None:
        if isinstance(values := values_or_fault(instance, shown.schedule), str):
            raise FaultError(f"a schedule of ours is illegal: {values}")
        claims = [Claim("schedule", metric, "=", values[metric]) for metric in Metric]
    for metric, best in asked.optima.items():
        claims.append(Claim("best", metric, "=" if best.at_most is None else ">=", best.value))
    remarks = [shown.remark] if shown.remark and shown.schedule is not None else []
    for best in (*asked.optima.values(), *asked.class_optima.values()):
        if best.at_most is not None:
            span = f"is only known to be from {best.value} to {best.at_most}"
            remarks.append(f"The optimum {span}. The statement fails at each such value.")
    return blank._replace(
        certificate=Certificate(instance, shown.schedule, tuple(claims)),
        remarks=tuple(remarks),
        unproved=_infeasibilities(instance, asked, bound),
    )


def _schedule_to_show(
    instance: CaseInstance, asked: Transcript, bound: Bound | None
) -> ShownSchedule:
    """A file holds one schedule. Take the one that shows most of the failure."""
    if not asked.shown:
        if isinstance(instance, Instance):
            any_one = expand(instance, last_resort(instance.trains).entries)
        else:
            any_one = _soon_found(instance, [MAX_TIME] * len(instance.trains))
        return ShownSchedule(
            any_one, remark="The schedule is certcheck's own, and plays no part in that."
        )
    sides = () if bound is None else (bound.value, bound.bound)
    latest_first = asked.shown[::-1]
    best = max(latest_first, key=lambda shown: (shown.given, shown.value in sides))
    if len(asked.optima) > 1 and not best.given and best.remark is None:
        model = case_model(instance)
        each = [model.deadlines(instance, Target(m, a.value)) for m, a in asked.optima.items()]
        tightest = [min(due) for due in zip(*each, strict=True)]
        if (optimal_in_all := _soon_found(instance, tightest)) is not None:
            return ShownSchedule(optimal_in_all)
    return best


def _soon_found(instance: CaseInstance, due: list[int]) -> Any:
    """A schedule within the deadlines, if a short search finds one."""
    answer = Metered(SETTLE, WorkMeter()).decide(instance, due)
    return answer.schedule if isinstance(answer, Feasible) else None


def _infeasibilities(instance: Any, asked: Transcript, bound: Bound | None) -> tuple[Unproved, ...]:
    unproved = []
    too_small = None  # a class's optimum that breaks a lower bound is shown by its schedule alone
    if bound is not None and not bound and bound.relation in (">", ">="):
        too_small = bound.value
    for metric, best in asked.optima.items():
        if best.value > case_model(instance).unhindered(instance, metric):
            words = f"no schedule has a {metric} below {best.value}"
            unproved.append(Unproved(words, (Target(metric, best.value, strict=True),)))
    for i, best in asked.class_optima.items():
        part, sooner = one_class(instance, i), int(best.value) - 1
        longest = max(train.length for train in part.trains if train.external)
        if longest <= sooner and best.value != too_small:
            targets = _covering(part, class_deadlines(part, sooner)) if part == instance else ()
            unproved.append(Unproved(f"class {i} cannot finish by time {sooner}", targets))
    for due in _loosest(asked.unmet):
        listed = [f"{quoted(t.name)} by {d}" for t, d in zip(instance.trains, due, strict=True)]
        if len(listed) > _LISTED_DEADLINES:
            listed[_LISTED_DEADLINES:] = ["and more"]
        words = f"no schedule meets the deadlines ({', '.join(listed)})"
        unproved.append(Unproved(words, _covering(instance, due)))
    return tuple(unproved)


def _loosest(unmet: list[list[int]]) -> list[list[int]]:
    """Of deadlines that cannot be met, those for which that follows from no others."""
    kept: list[list[int]] = []
    for due in sorted(unmet, key=sum, reverse=True):
        if not any(all(map(le, due, looser)) for looser in kept):
            kept.append(due)
    return kept


def _covering(instance: CaseInstance, due: list[int]) -> tuple[Target, ...]:
    """For each metric, the least target that is met whenever the deadlines are.

    On an in-comb no train need wait after the last entry, which caps internal trains' deadlines.
    """
    if not isinstance(instance, Instance):
        model = case_model(instance)
        return tuple(Target(m, model.objective(instance, m).value(due)) for m in Metric)
    pairs = list(zip(instance.trains, due, strict=True))
    last_entry = max([0, *(d - train.length + 1 for train, d in pairs if train.external)])
    capped = [(train.length, max(0, min(d, train.length + last_entry))) for train, d in pairs]
    return tuple(Target(m, max(cost(m, length, d) for length, d in capped)) for m in Metric)


def certified(found: Witness, needed: Unproved) -> Witness:
    """The counterexample with a claim and evidence for this "no", if they can be had."""
    instance, schedule, claims, evidence = found.certificate
    until = time.monotonic() + EVIDENCE_SECONDS
    for target in needed.targets:
        answer = model_of(instance).decide(instance, target, Budget(until))
        if not isinstance(answer, Infeasible):
            continue
        remarks = found.remarks
        if not target.strict:  # an optimum has its claim already
            claims += (Claim("best", target.metric, ">", target.value),)
            remarks += (f"As the best {target.metric} exceeds {target.value}, {needed.words}.",)
        left = found.unproved
        if answer.evidence is not None:
            evidence += (answer.evidence,)
        if answer.by == "kernel":
            left = tuple(each for each in left if each != needed)
        certificate = Certificate(instance, schedule, claims, evidence)
        return found._replace(certificate=certificate, remarks=remarks, unproved=left)
    return found
