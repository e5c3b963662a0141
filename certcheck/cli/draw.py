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


@click.command(short_help="Draw a schedule, or an instance.")
@click.argument("file")
@flags.instance
@click.option("-o", "--output", metavar="OUT", required=True, help="A .svg, .png or .pdf, or -.")
@click.option("--chains", is_flag=True, help="Colour the chains, and show their holes' jumps.")
@click.option("--stations", metavar="A..B", callback=_window, help="The stations to show.")
@click.option("--times", metavar="A..B", callback=_window, help="The times to show.")
@click.option(
    "--train", "trains", metavar="NAME", multiple=True, help="Mark and follow this train."
)
@click.option("--metric", default="max-stretch", metavar="M", help="Mark the train that sets it.")
@click.option("--beside", metavar="FILE", help="A second schedule, to show at the same times.")
@click.option("--title", metavar="TEXT", help="Your own title, or '' for none.")
@flags.as_json
@flags.encoding
def draw(file: str, output: str, as_json: bool, **options: Any) -> int:
    """Draw a schedule, or an instance by itself. A long one is shown around its first fault.

    \b
    Examples:
      certcheck draw best.cert --chains -o best.svg
      certcheck draw reduction.cert --chains -o partition.png
      certcheck draw long.cert --stations 200..240 --times 0..30 -o part.png
      certcheck draw greedy.cert --beside best.cert --title '' -o both.pdf
      certcheck draw solution.json --instance problem.json --train 3 -o chart.svg
    """
    from certcheck.api.draw import draw

    if as_json and is_standard_output(output):
        raise click.UsageError("--json and the picture cannot both go to standard output")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        broken = draw(file, output, **options)
    terminal.say((f"note: {warning.message}" for warning in caught), err=True)
    return terminal.made(output, broken, as_json)
