"""A contest's instances, and what the kernel can vouch for below each optimum."""

import os
from fractions import Fraction
from typing import NamedTuple

from certcheck.files.inputs import read
from certcheck.judge.contest.naming import folded
from certcheck.kernel.metrics import Metric
from certcheck.kernel.verdict import Certificate, lower_bounds
from certcheck.models.load import load
from certcheck.outcomes import MalformedError, Problem, Rule

_SUFFIXES = (".cert", ".json", ".gz")  # a file named so is meant as an instance


class Instances(NamedTuple):
    """The instance files by name, without their schedules and claims."""

    certificates: dict[str, Certificate]
    notes: list[str]


class Bound(NamedTuple):
    """A lower bound on an optimum, and why any of the file's evidence was set aside."""

    lower: Fraction
    flaws: tuple[str, ...] = ()


def read_instances(path: str, encoding: str | None) -> Instances:
    """An instance file, or those directly in a folder. A broken one would change every score."""
    found = Instances({}, [])
    files: dict[str, str] = {}
    for file in _listed(path) if os.path.isdir(path) else [path]:
        try:
            certificate = _certificate(file, encoding)
        except MalformedError as error:
            if file == path or _meant_as_instance(file):
                raise
            found.notes.append(f"{file}: skipped, since it is no instance: {error.problem.message}")
            continue
        name = _stem(file)
        if (other := files.setdefault(folded(name), file)) != file:
            why = f"the instance's name, {name}, is also that of {other}"
            raise MalformedError(Problem(Rule.INSTANCE, why, file, hint="rename one of them"))
        found.certificates[name] = certificate
    if not found.certificates:
        why, hint = "the folder holds no instance file", "INSTANCES comes before SUBMISSIONS"
        raise MalformedError(Problem(Rule.EMPTY, why, path, hint=hint))
    return found


def _listed(folder: str) -> list[str]:
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        why = f"cannot list the folder: {error.strerror}"
        raise MalformedError(Problem(Rule.UNREADABLE, why, folder)) from None
    paths = (os.path.join(folder, name) for name in names if not name.startswith("."))
    return [path for path in paths if os.path.isfile(path) or not os.path.exists(path)]


def _certificate(file: str, encoding: str | None) -> Certificate:
    whole = load(read(file), encoding=encoding).certificate
    return Certificate(whole.instance, evidence=whole.evidence)


def _meant_as_instance(file: str) -> bool:
    return file.lower().endswith(_SUFFIXES) or b"certcheck" in read(file).data[:20].lower()


def _stem(file: str) -> str:
    stem, suffix = os.path.splitext(os.path.basename(file))
    return os.path.splitext(stem)[0] if suffix.lower() == ".gz" else stem


def lower_bound(metric: Metric, certificate: Certificate) -> Bound:
    """The best bound from the instance file's evidence and from counts. No submission has a say."""
    from certcheck.search.counted import counted_bound

    proved, flaws = lower_bounds(certificate)
    lower = max(proved[metric], counted_bound(certificate.instance, metric))
    return Bound(lower, tuple(flaw.why for flaw in flaws.values()))
