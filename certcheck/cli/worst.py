"""`certcheck worst`."""

from typing import TYPE_CHECKING, Any

import click

from certcheck.cli import flags, records, terminal
from certcheck.options import DEFAULT_TIMEOUT
from certcheck.outcomes import Verdict

if TYPE_CHECKING:
    from certcheck.conjectures.worst.results import WorstResult


@click.command(short_help="Find an algorithm's worst case.")
@click.argument("algorithm")
@click.option("--objective", type=flags.METRICS, default="max-stretch", help="What to compare.")
@click.option("--stations", type=int, default=24, metavar="N", help="The longest line to try.")
@click.option("--effort", type=int, default=40, help="The work, in about seconds of one core.")
@click.option("-o", "--output", metavar="DIR", help="Where the witness and the pictures go.")
@click.option("--title", metavar="TEXT", help="Your own title for the pictures, or '' for none.")
@flags.as_json
@click.option(
    "--timeout", type=float, metavar="S", help=f"Seconds in all.  [default: {DEFAULT_TIMEOUT}]"
)
@flags.jobs
def worst(algorithm: str, objective: str, as_json: bool, **options: Any) -> int:
    """Find the in-comb on which an algorithm's value over the optimum is largest.

    ALGORITHM is `paper`, or a Python file with a function `algorithm(instance)` that returns a
    Schedule. For max-delay, both values have 1 added. An illegal schedule ends the search with
    exit 1.

    \b
    Examples:
      certcheck worst line_first.py -o found
      certcheck worst paper --objective makespan --stations 40
    """
    from certcheck.api.worst import worst_case
    from certcheck.conjectures.worst.report import worst_lines

    def work() -> "WorstResult":
        with terminal.progress() as progress:
            return worst_case(algorithm, objective, progress=progress, **options)

    def deliver(result: "WorstResult") -> int:
        verdict = Verdict.of(None if result.unfinished else not result.illegal)
        if as_json:
            terminal.say([records.dumps(_record(result, verdict))])
        else:
            hint = [] if options["output"] else ["  -o DIR saves the witness"]
            terminal.say([*worst_lines(result), *hint])
        return verdict.exit_code

    return terminal.conclude(work, deliver)


def _record(result: "WorstResult", verdict: Verdict) -> dict[str, object]:
    worst = result.witnesses[-1] if result.witnesses else None
    own = "ratio", "stations", "sizes", "cases", "illegal", "unfinished", "notes"
    return {
        "verdict": verdict,
        "objective": result.metric,
        **{key: getattr(result, key) for key in own},
        **{key: getattr(worst, key, None) for key in ("value", "optimum", "by")},
    }
