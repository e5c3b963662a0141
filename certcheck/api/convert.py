"""Write a file in another format."""

import os
from typing import NamedTuple

from certcheck.files.inputs import PathLike
from certcheck.files.outputs import check_folder, check_outputs, write, write_folder
from certcheck.formats.displib.export import ExportObjective
from certcheck.formats.document import Document
from certcheck.formats.writer import write_certificate
from certcheck.kernel.model import MAX_STEP
from certcheck.models.load import Loadable, file_of, is_certificate, load, load_instance, name_of
from certcheck.models.registry import AnyInstance, model_of
from certcheck.options import FORMATS, one_of, refuse
from certcheck.outcomes import MalformedError, Problem, Rule

_PROBLEM, _SOLUTION = "problem.json", "solution.json"


class Converted(NamedTuple):
    """The rules that the schedule breaks, and what was not read or not written."""

    broken: tuple[Problem, ...]
    notes: tuple[str, ...]


def convert(
    file: Loadable,
    output: PathLike,
    *,
    to: str,
    instance: AnyInstance | PathLike | None = None,
    encoding: str | None = None,
    objective: str | None = None,
) -> tuple[Problem, ...]:
    """Write a file or an object as `cert`, `csv` or `displib`. Returns the rules that it breaks.

    An illegal schedule is converted as it is, so that another checker can be tried on it.
    A DISPLIB problem's `objective` is `total-delay`, unless it is `makespan` or `max-delay`.
    """
    return convert_with_notes(file, output, to, instance, encoding, objective).broken


def convert_with_notes(
    file: Loadable,
    output: PathLike,
    to: str,
    instance: AnyInstance | PathLike | None,
    encoding: str | None,
    objective: str | None,
) -> Converted:
    """`convert`, with all that the command has to say."""
    one_of("format", to, FORMATS)
    if objective is not None:
        one_of("objective", objective, list(ExportObjective))
        if to != "displib":
            raise refuse(f"found an objective for the format {to}, but only displib has one")
    source = file_of(file)
    if to == "displib":
        check_folder(output, [_PROBLEM, _SOLUTION], [file, instance])
    elif to == "cert" and is_certificate(source, encoding):  # it may give way to its normal form
        check_outputs([output], [instance])
    else:
        check_outputs([output], [file, instance])
    given = None if instance is None else load_instance(instance, encoding)
    document = load(source, given, encoding, name_of(instance))
    certificate, notes = document.certificate, document.text.notes
    broken = _broken_rules(document)
    if to == "cert":
        write(output, write_certificate(certificate))
    elif to == "csv":
        _write_csv(document, output)
    else:
        _write_displib(document, output, objective or ExportObjective.TOTAL_DELAY)
    if to != "cert" and (certificate.claims or certificate.evidence):
        notes.append(f"claims and evidence are left out: the format {to} cannot hold them")
    return Converted(broken, tuple(notes))


def _broken_rules(document: Document) -> tuple[Problem, ...]:
    instance, schedule = document.certificate.instance, document.certificate.schedule
    model = model_of(instance)
    if not model.has_certificates:
        why = f"convert takes an in-comb or a network, and this is {model.name}"
        raise MalformedError(Problem(Rule.INSTANCE, why, document.text.name))
    is_eager = document.entries is not None
    if is_eager and any(last > MAX_STEP for runs in schedule or () for _, last in runs[-1:]):
        why = f"the schedule runs past step {MAX_STEP:,}"
        raise MalformedError(Problem(Rule.LIMIT, why, document.text.name))
    return model.problems(document)


def _write_csv(document: Document, output: PathLike) -> None:
    name, (instance, schedule, *_) = document.text.name, document.certificate
    if schedule is None:
        raise MalformedError(Problem(Rule.EMPTY, "there is no schedule to write as CSV", name))
    write(output, model_of(instance).to_csv(instance, schedule, name))


def _write_displib(document: Document, folder: PathLike, objective: str) -> None:
    instance, schedule = document.certificate.instance, document.certificate.schedule
    earlier = os.path.join(folder, _SOLUTION)
    if schedule is None and os.path.lexists(earlier):
        why = "this file would stay beside a problem that it was not written for"
        hint = "there is no schedule to replace it with; remove it, or choose another folder"
        raise MalformedError(Problem(Rule.UNWRITABLE, why, earlier, hint=hint))
    texts = model_of(instance).to_displib(instance, schedule, objective)
    write_folder(folder, dict(zip((_PROBLEM, _SOLUTION), texts, strict=False)))
