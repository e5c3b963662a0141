"""The result of `bounds` as lines for a person."""

from collections.abc import Iterator, Sequence

from certcheck.results.bounds import BoundsResult


def bounds_table(result: BoundsResult) -> list[Sequence[object]]:
    """A column for each class."""

    def on(bound: int | None, region: tuple[int, int] | None) -> str | None:
        return region and f"{bound} on {region[0]}..{region[1]}"

    rows: list[Sequence[object]] = [
        (
            f"class {c.number}",
            c.trains,
            on(c.lemma1_printed, c.region_printed),
            on(c.lemma1, c.region),
            c.grain,
            c.theorem1,
            f"{c.J}, {c.w}, {c.h}",
            c.segment and "{}..{}, holes: {}".format(*c.segment),
            c.lemma3,
            c.optimum,
        )
        for c in result.classes
    ]
    labels = ("", "external trains", "Lemma 1 as printed", "Lemma 1 repaired", "grain size")
    more = ("Theorem 1", "Algorithm 1: J, w, h", "poorest segment", "Lemma 3", "optimum")
    return list(zip((*labels, *more), *rows, strict=True))


def bounds_lines(result: BoundsResult) -> Iterator[str]:
    """What follows the table."""
    best = result.max_stretch_optimum
    yield f"so max-stretch >= {result.max_stretch_lower}" + (
        f"; the optimum is {best}" if best else ""
    )
    if result.verdict == "refuted":
        yield "refuted: a bound exceeds the optimum"
    yield from (f"note: {note}" for note in result.notes)
