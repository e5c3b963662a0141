"""`certcheck convert`."""

from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.files.streams import STREAM
from certcheck.options import FORMATS, refuse


@click.command(short_help="Convert between certificates, CSV and DISPLIB.")
@click.argument("file")
@flags.instance
@click.option("--to", type=click.Choice(FORMATS), required=True, help="The format to write.")
@click.option("-o", "--output", metavar="OUT", required=True, help="A file; for displib, a folder.")
@click.option(
    "--objective",
    type=click.Choice(["total-delay", "makespan", "max-delay"], case_sensitive=False),
    help="What a DISPLIB problem minimises.  [default: total-delay]",
)
@flags.as_json
@flags.encoding
def convert(file: str, output: str, as_json: bool, **options: Any) -> int:
    """Write a file in another format, or in the normal form that shows how it was read.

    \b
    Examples:
      certcheck convert times.xlsx --instance line.cert --to cert -o -
      certcheck convert best.cert --to displib --objective makespan -o exported
    """
    from certcheck.api.convert import convert_with_notes

    if as_json and output == STREAM:
        raise refuse("--json and the converted file cannot both go to standard output")
    converted = convert_with_notes(file, output, **options)
    terminal.say((f"note: {note}" for note in converted.notes), err=True)
    return terminal.made(output, converted.broken, as_json)
