"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from certcheck.files.inputs import identity
from certcheck.kernel.metrics import Metric
from certcheck.options import DEFAULT_TIMEOUT, OBJECTIVES

METRICS = click.Choice([metric.value for metric in Metric], case_sensitive=False)
RANKS = click.Choice(OBJECTIVES, case_sensitive=False)


def _one_file(_context: object, _option: object, paths: tuple[str, ...]) -> str | None:
    """Click would keep the last of several, and drop the others in silence."""
    if not paths:
        return None
    first, *others = paths
    for other in others:
        if (identity(other) or other) != (identity(first) or first):
            raise click.BadParameter(f"found both {first!r} and {other!r}, expected one file")
    return first


def was_typed(parameter: str) -> bool:
    """Whether the running command's option is on its command line, and not just a default."""
    source = click.get_current_context().get_parameter_source(parameter)
    return source is click.core.ParameterSource.COMMANDLINE


def input_file(flag: str, help: str) -> Callable[[Any], Any]:
    """An option that names one file to read. Naming two is an error."""
    return click.option(flag, metavar="F", multiple=True, callback=_one_file, help=help)


as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, one object a line.")
timeout = click.option(
    "--timeout",
    type=float,
    metavar="S",
    help=f"Seconds for one file.  [default: {DEFAULT_TIMEOUT}]",
)
jobs = click.option("--jobs", type=int, metavar="N", help="Processes.  [default: one a core]")
cluster = click.option(
    "--cluster", metavar="ADDRESS", help="Run on a Dask scheduler that you trust."
)
instance = input_file("--instance", "The instance, which overrides the file's.")
encoding = click.option("--encoding", metavar="NAME", help="Of files not in UTF-8, such as cp1250.")
