"""`certcheck chains`."""

from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.report import records
from certcheck.report.chains import chain_lines


@click.command(short_help="Split a schedule into chains and hole jumps.")
@click.argument("file")
@flags.instance
@flags.as_json
@flags.encoding
def chains(file: str, as_json: bool, **options: Any) -> int:
    """Split a legal schedule into its chains and hole jumps.

    \b
    Example:
      certcheck chains best.cert
    """
    from certcheck.api.chains import chains

    for chain in chains(file, **options):
        terminal.say([records.line(chain)] if as_json else chain_lines(chain))
    return 0
