"""The commands that make files: `solve`, `generate`, `convert` and `draw`."""

import re
from typing import Any

import click

from certcheck.cli import flags, terminal
from certcheck.jobs.options import FORMATS, METHODS, SOLVERS
from certcheck.report import records, words
from certcheck.results import Problem, Verdict


@click.command(short_help="Find a best schedule.")
@click.argument("file")
@click.option("--objective", type=flags.METRICS, default="max-stretch", help="What to minimise.")
@click.option(
    "--method", type=click.Choice(METHODS), default="exact", help="`paper` is Algorithm 2."
)
@click.option(
    "--solver", type=click.Choice(SOLVERS), default="auto", help="Who answers SAT questions."
)
@click.option("--evidence", is_flag=True, help="Prove the lower bound within the certificate.")
@click.option("-o", "--output", metavar="OUT", help="The certificate.  [default: standard output]")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.encoding
def solve(file: str, output: str | None, as_json: bool, **options: Any) -> int:
    """Find a best schedule and write it as a certificate.

    If time runs out, the exact method gives its best schedule and both bounds, and exits 3.

    \b
    Examples:
      certcheck solve line.cert --evidence -o best.cert
      certcheck solve line.cert --objective makespan --timeout 10
      certcheck solve long.cert --method fast -o good.cert
    """
    from certcheck.formats.files import write
    from certcheck.jobs.solve import solve

    with terminal.progress() as progress:
        result = solve(file, progress=progress, **options)
    if output:
        write(output, result.certificate)
    elif not as_json:
        terminal.emit(result.certificate)
    lines = [records.line(result, file=file)] if as_json else words.solve_lines(result)
    terminal.say(lines, err=not (output or as_json))
    return Verdict.UNDECIDED.exit_code * (
        options["method"] == "exact" and result.status != "optimal"
    )


@click.command(short_help="Write a random instance.")
@click.argument("family")
@click.option("--stations", type=int, required=True, metavar="N", help="The last station.")
@click.option("--seed", type=int, default=0, metavar="S", help="The same seed gives the same line.")
@click.option("-o", "--output", metavar="OUT", help="The file.  [default: standard output]")
@flags.as_json
def generate(family: str, stations: int, seed: int, output: str | None, as_json: bool) -> int:
    """Write a random instance. FAMILY is mixed, dense, local, saturated or longhaul.

    \b
    Example:
      certcheck generate mixed --stations 30 --seed 1 -o line.cert
    """
    from certcheck.formats.files import write
    from certcheck.formats.writer import write_certificate
    from certcheck.jobs.files import generate
    from certcheck.kernel.verdict import Certificate

    instance = generate(family, stations, seed)
    text = write_certificate(Certificate(instance))
    if output:
        write(output, text)
    if as_json:
        sizes = {"stations": stations, "trains": len(instance.trains)}
        terminal.say([records.made(output, (), **sizes, certificate=None if output else text)])
    elif not output:
        terminal.emit(text)
    return 0


def _made(output: str, broken: tuple[Problem, ...], as_json: bool) -> int:
    if as_json:
        terminal.say([records.made(output, broken)])
    elif broken:
        terminal.say([f"note: the schedule is illegal: {broken[0]}"], err=True)
    return 0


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
    from certcheck.jobs.files import convert

    return _made(output, convert(file, output, **options), as_json)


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
    from certcheck.jobs.files import draw

    return _made(output, draw(file, output, **options), as_json)
