"""`certcheck handout`."""

from typing import Any

import click

from certcheck.cli import flags, records, terminal


@click.command(short_help="Write the problem, the instances and a checker for students.")
@click.argument("instances")
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder to hand out.")
@click.option("--rank", type=flags.METRICS, default="max-stretch", help="What students minimise.")
@click.option("--title", metavar="TEXT", default="Scheduling trains", help="Of the page.")
@flags.as_json
@flags.encoding
def handout(instances: str, output: str, as_json: bool, **options: Any) -> int:
    """Write a handout for INSTANCES, which is an instance file or a folder of them.

    It has each instance as NAME.cert and NAME.json, problem.html, and check.pyz, which needs
    nothing but Python. It has none of your schedules, claims, evidence or comments.

    \b
    Example:
      certcheck handout instances -o handout --title "Assignment 3"
    """
    from certcheck.api.handout import handout

    names = handout(instances, output, **options)
    if as_json:
        terminal.say([records.made(output, (), files=names)])
    else:
        terminal.say([f"wrote {len(names):,} files to {output}; students start at problem.html"])
    return 0
