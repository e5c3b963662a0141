"""How every file of one call is judged."""

import os
from typing import TYPE_CHECKING, NamedTuple

from certcheck.files.inputs import PathLike
from certcheck.models.load import load_instance, name_of
from certcheck.models.registry import AnyInstance
from certcheck.options import DEFAULT_TIMEOUT, ENGINES, SOLVERS, one_of, refuse, seconds

if TYPE_CHECKING:
    from certcheck.judge.instances import Instances


class Settings(NamedTuple):
    """A `solver` of None forbids solvers, and `seconds` are for one file."""

    instance: AnyInstance | None = None  # of every file, whatever it embeds
    engine: str = "kernel"
    solver: str | None = None
    encoding: str | None = None
    seconds: float = DEFAULT_TIMEOUT
    require_schedule: bool = False
    instance_name: str = ""
    instances: "Instances | None" = None  # to which files are matched, in place of `instance`
    contest_metric: str | None = None  # in a contest only the schedule counts, and gets `Feedback`
    for_pages: bool = False


def settings_for(
    instance: AnyInstance | PathLike | None,
    engine: str,
    solver: str | None,
    timeout: float | None,
    encoding: str | None,
    require_schedule: bool = False,
) -> Settings:
    """Check the options, and read the instance or list the folder of instances."""
    one_of("engine", engine, ENGINES)
    if solver is not None:
        one_of("solver", solver, SOLVERS)
    elif engine != "kernel":
        raise refuse(f"the engine {engine} needs a solver, and solvers are off")
    settings = Settings(None, engine, solver, encoding, seconds(timeout), require_schedule)
    if isinstance(instance, str | os.PathLike) and os.path.isdir(instance):
        from certcheck.judge.instances import instances_at

        return settings._replace(instances=instances_at(os.fspath(instance), encoding))
    given = None if instance is None else load_instance(instance, encoding)
    return settings._replace(instance=given, instance_name=name_of(instance))
