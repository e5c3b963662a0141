"""What `chains` returns."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ChainResult:
    """External `trains` that use one hole in turn. The hole starts at `station`: at time 0, or at
    the exit of the train `internal`. A jump over waiting trains is (step, from, to)."""

    internal: str | None
    station: int
    trains: tuple[str, ...]
    jumps: tuple[tuple[int, int, int], ...]
