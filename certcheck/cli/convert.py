"""`certcheck convert`."""

from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.options import FORMATS


@click.command(short_help="Convert between certificates, CSV and DISPLIB.")
@click.argument("file")
@flags.instance
@click.option("--to", type=click.Choice(FORMATS), required=True, help="The format to write.")
@click.option("-o", "--output", metavar="OUT", required=True, help="A file; for displib, a folder.")
@flags.as_json
@flags.encoding
def convert(file: str, output: str, as_json: bool, **options: Any) -> int:
    """Write a file in another format, or in the normal form that shows how it was read.

    \b
    Examples:
      certcheck convert times.csv --instance line.cert --to cert -o times.cert
      certcheck convert best.cert --to displib -o exported
    """
    from certcheck.api.convert import convert

    return terminal.made(output, convert(file, output, **options), as_json)
