"""How every file of one call is judged."""

from typing import NamedTuple

from certcheck.files.inputs import PathLike
from certcheck.models.load import load_instance
from certcheck.models.registry import AnyInstance
from certcheck.options import DEFAULT_TIMEOUT, ENGINES, SOLVERS, one_of, refuse, seconds


class Settings(NamedTuple):
    """`instance` overrides the files' own, a `solver` of None forbids solvers, and `seconds`
    are for one file."""

    instance: AnyInstance | None
    engine: str = "kernel"
    solver: str | None = None
    encoding: str | None = None
    seconds: float = DEFAULT_TIMEOUT
    require_schedule: bool = False


def settings_for(
    instance: AnyInstance | PathLike | None,
    engine: str,
    solver: str | None,
    timeout: float | None,
    encoding: str | None,
    require_schedule: bool = False,
) -> Settings:
    """Check the options, and read the instance."""
    one_of("engine", engine, ENGINES)
    if solver is not None:
        one_of("solver", solver, SOLVERS)
    elif engine != "kernel":
        raise refuse(f"the engine {engine} needs a solver, and solvers are off")
    given = None if instance is None else load_instance(instance, encoding)
    return Settings(given, engine, solver, encoding, seconds(timeout), require_schedule)
