"""`certcheck draw`."""

import re
import warnings
from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.files.streams import is_standard_output


def _window(_context: object, _option: object, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if match := re.fullmatch(r"([0-9]{1,20})\.\.([0-9]{1,20})", text):
        return int(match[1]), int(match[2])
    raise click.BadParameter(f"found {text!r}, expected a range such as 0..40")


@click.command(short_help="Draw a space-time diagram.")
@click.argument("file")
@flags.instance
@click.option("-o", "--output", metavar="OUT", required=True, help="A .svg or .png, or - for SVG.")
@click.option("--chains", is_flag=True, help="Colour the chains, and show their holes' jumps.")
@click.option("--stations", metavar="A..B", callback=_window, help="The stations to show.")
@click.option("--times", metavar="A..B", callback=_window, help="The times to show.")
@flags.as_json
@flags.encoding
def draw(file: str, output: str, as_json: bool, **options: Any) -> int:
    """Draw a schedule's space-time diagram. A long one is shown around its first problem.

    \b
    Examples:
      certcheck draw best.cert --chains -o best.svg
      certcheck draw reduction.cert --chains -o partition.png
      certcheck draw long.cert --stations 200..240 --times 0..30 -o part.png
    """
    from certcheck.api.draw import draw

    if as_json and is_standard_output(output):
        raise click.UsageError("--json and the picture cannot both go to standard output")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        broken = draw(file, output, **options)
    terminal.say((f"note: {warning.message}" for warning in caught), err=True)
    return terminal.made(output, broken, as_json)
