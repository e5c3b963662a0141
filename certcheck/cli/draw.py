"""`certcheck draw`."""

import re
from typing import Any

import click

from certcheck.cli import flags, terminal


def _window(_: object, __: object, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if match := re.fullmatch(r"([0-9]{1,20})\.\.([0-9]{1,20})", text):
        return int(match[1]), int(match[2])
    raise click.BadParameter(f"found {text!r}, expected a range such as 0..40")


@click.command(short_help="Draw a space-time diagram.")
@click.argument("file")
@flags.instance
@click.option("-o", "--output", metavar="OUT", required=True, help="A name in .svg or .png.")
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
      certcheck draw long.cert --stations 200..240 --times 0..30 -o part.png
    """
    from certcheck.api.draw import draw

    return terminal.made(output, draw(file, output, **options), as_json)
