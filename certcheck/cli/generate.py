"""`certcheck generate`."""

import click

from certcheck.cli import flags, records, terminal


@click.command(short_help="Write a random instance.")
@click.argument("family")
@click.option(
    "--stations",
    type=int,
    required=True,
    metavar="N",
    help="The last station of an in-comb, or the number of stations of a network.",
)
@click.option("--trains", type=int, metavar="M", help="For a network.  [default: N]")
@click.option("--seed", type=int, default=0, metavar="S", help="The same seed gives the same line.")
@click.option("-o", "--output", metavar="OUT", help="The file.  [default: standard output]")
@flags.as_json
def generate(
    family: str, stations: int, trains: int | None, seed: int, output: str | None, as_json: bool
) -> int:
    """Write a random instance.

    For an in-comb, FAMILY is mixed, dense, local, saturated, longhaul, stretches, giants or
    crowded. For a network, it is line, single-track, tree or ring.

    \b
    Example:
      certcheck generate mixed --stations 30 --seed 1 -o line.cert
    """
    from certcheck.api.generate import generate
    from certcheck.files.outputs import check_outputs, write
    from certcheck.files.streams import STREAM
    from certcheck.formats.writer import write_certificate
    from certcheck.kernel.verdict import Certificate

    if output in (STREAM, ""):
        output = None
    check_outputs([output])
    instance = generate(family, stations, seed, trains)
    text = write_certificate(Certificate(instance))
    if output or not as_json:
        write(output or STREAM, text)
    if as_json:
        sizes = {"stations": stations, "trains": len(instance.trains)}
        terminal.say([records.made(output, (), **sizes, certificate=None if output else text)])
    return 0
