"""`certcheck bounds`."""

from collections.abc import Iterator, Sequence
from typing import Any

import click

from certcheck.api.bounds import BoundsResult
from certcheck.cli import flags, records, terminal
from certcheck.paper.classes import ClassBounds


@click.command(short_help="Compute the paper's lower bounds.")
@click.argument("file")
@click.option("--against-optimum", is_flag=True, help="Set each bound beside Z3's optimum.")
@flags.as_json
@flags.timeout
@flags.jobs
@flags.encoding
def bounds(file: str, as_json: bool, **options: Any) -> int:
    """Compute the paper's lower bounds on the makespan of each class of external trains.

    \b
    Example:
      certcheck bounds line.cert --against-optimum
    """
    from certcheck.api.bounds import bounds

    def compute() -> BoundsResult:
        with terminal.progress() as progress:
            return bounds(file, progress=progress, **options)

    def deliver(result: BoundsResult) -> int:
        if as_json:
            terminal.say([records.line(result, file=file)])
        else:
            if result.classes:
                terminal.table(bounds_table(result, with_optima=options["against_optimum"]))
            terminal.say(bounds_lines(result))
        return result.verdict.exit_code

    return terminal.conclude(compute, deliver)


def _on(bound: int | None, region: tuple[int, int] | None) -> str | None:
    return region and "{} on {}..{}".format(bound, *region)


def _column(c: ClassBounds) -> dict[str, object]:
    return {
        "": f"class {c.number}",
        "external trains": c.trains,
        "Lemma 1 as printed": _on(c.lemma1_printed, c.region_printed),
        "Lemma 1 repaired": _on(c.lemma1, c.region),
        "grain size": c.grain,
        "Theorem 1": c.theorem1,
        "Algorithm 1: J, w, h": f"{c.J}, {c.w}, {c.h}",
        "poorest segment": c.segment and "{}..{}, holes: {}".format(*c.segment),
        "Lemma 3": c.lemma3,
        "optimum": c.optimum,
    }


def bounds_table(result: BoundsResult, *, with_optima: bool) -> list[Sequence[object]]:
    """A column for each class. There must be one."""
    columns = [_column(c) for c in result.classes]
    labels = [label for label in columns[0] if with_optima or label != "optimum"]
    return [(label, *(column[label] for column in columns)) for label in labels]


def bounds_lines(result: BoundsResult) -> Iterator[str]:
    """What follows the table."""
    best = result.max_stretch_optimum
    yield f"so max-stretch >= {result.max_stretch_lower}" + (
        f"; the optimum is {best}" if best else ""
    )
    if result.verdict == "refuted":
        yield "refuted: a bound exceeds the optimum"
    yield from (f"note: {note}" for note in result.notes)
