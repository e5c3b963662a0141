"""The options that several commands share."""

import click

from certcheck.options import DEFAULT_TIMEOUT

METRICS = click.Choice(["max-stretch", "makespan", "max-delay"], case_sensitive=False)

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
instance = click.option("--instance", metavar="F", help="The instance, which overrides the file's.")
encoding = click.option("--encoding", metavar="NAME", help="Of files not in UTF-8, such as cp1250.")
