"""`certcheck chains`."""

from collections.abc import Iterator
from typing import Any

import click

from certcheck.api.chains import ChainResult
from certcheck.cli import flags, records, terminal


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


def chain_lines(chain: ChainResult) -> Iterator[str]:
    """Where the chain's hole comes from, its trains, and its jumps."""
    source = "the hole" if chain.internal is None else f"the exit of {chain.internal}"
    yield f"from {source} at station {chain.station}: {', '.join(chain.trains)}"
    yield from (f"  step {t}: the hole jumps from station {a} to {b}" for t, a, b in chain.jumps)
