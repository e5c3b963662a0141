"""What `solve` returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class SolveResult:
    """Bounds on the optimum. `certificate` attains `upper`; `lower` trusts `by`."""

    status: Literal["optimal", "bounded"]
    objective: str
    lower: Fraction
    upper: Fraction
    by: str
    certificate: str
    notes: tuple[str, ...] = ()


class SolveInterrupt(KeyboardInterrupt):
    """Ctrl-C during a search. `result` holds the best schedule so far."""

    def __init__(self, result: SolveResult) -> None:
        super().__init__()
        self.result = result
