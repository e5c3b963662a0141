"""What a contest knows of each instance: its reference, and a bound that the kernel has checked."""

from fractions import Fraction
from typing import NamedTuple

from certcheck.judge.examine import digest_of
from certcheck.judge.instances import Instances
from certcheck.models.registry import model_of
from certcheck.outcomes import MalformedError, Problem, Rule


class Reference(NamedTuple):
    """The legal schedule in an instance's file."""

    value: Fraction
    digest: bytes


class Lower(NamedTuple):
    """A lower bound on an optimum, and what the judge should know of it."""

    bound: Fraction
    notes: tuple[str, ...] = ()


def references_of(instances: Instances, metric: str, needed: bool) -> dict[str, Reference]:
    """The legal schedules in the instances' files. If they are `needed`, each must have one."""
    references = {}
    for name in instances.names:
        document = instances.document(name)
        instance, schedule, *_ = document.certificate
        model = model_of(instance)
        problems = model.problems(document)
        if schedule is not None and not problems:
            value = model.measure(instance, schedule)[metric]
            references[name] = Reference(value, digest_of(schedule))
        elif needed:
            found = f"here {problems[0].message}" if problems else "this has none"
            why = f"--against reference needs a legal schedule in each instance's file, but {found}"
            hint = "'certcheck solve FILE -o FILE' adds one, except to a DISPLIB problem"
            raise MalformedError(Problem(Rule.NO_SCHEDULE, why, document.text.name, hint=hint))
    return references


def lower_bound(shared: tuple[Instances, str], name: str) -> Lower:
    """The best bound from the instance file's evidence and from counts. No submission has a say."""
    instances, metric = shared
    certificate = instances.document(name).certificate
    model = model_of(certificate.instance)
    proved, flaws = model.lower_bounds(certificate)
    notes = [f"evidence proves nothing: {flaw.why}" for flaw in flaws.values()]
    if proved is None:
        return Lower(Fraction(0), (*notes, "its evidence proves that no schedule is legal"))
    return Lower(max(proved[metric], model.quick_bound(certificate.instance, metric)), tuple(notes))
