"""Which statements have a proof for all instances.

A theorem cannot be attached to a statement, since nothing would tie it to the statement's Python.
A shipped statement has the theorem that our tests tie to it. A user's has one only if its
conclusion is a `Weighing`, which is that theorem's own formula.
"""

from typing import NamedTuple

from certcheck.conjectures.statement import Statement
from certcheck.conjectures.weighing import Weighing, replay_weighing
from certcheck.logic.library import Replay, Step, run, theorems

__all__ = ["Replay", "Step", "provable", "replay"]


class Proved(NamedTuple):
    """What a module of proofs/theorems proves, and whether that is its `whole` statement.

    No theorem is about Python code. Where the words are, `tie` says what links the two.
    """

    words: str
    whole: bool = True
    tie: str | None = None


PROVED = {
    "conservation": Proved(
        "a region's external trains weigh no more than its holes, and those from upstream, can"
        " collect by φ"
    ),
    "weights": Proved(
        "no schedule meets deadlines that the kernel's check of weights refutes",
        tie="kernel/weights.py computes the theorem's φ and its two sums",
    ),
    "counts": Proved(
        "no schedule meets deadlines that the kernel's count of entries refutes",
        tie="kernel/counting.py computes the theorem's two numbers",
    ),
    "arrivals": Proved(
        "no schedule meets deadlines that the kernel's count of arrivals refutes",
        tie="kernel/arrivals.py computes the theorem's number of trains",
    ),
    "clauses": Proved(
        "a schedule that meets the deadlines satisfies each kind of the kernel's clauses",
        whole=False,
        tie="kernel/clauses.py writes only clauses of these kinds, and numbers them rightly",
    ),
    "lemma1": Proved(
        "if some consecutive stations have w of the class's external trains and h holes,"
        " F >= max(d, min(wd/2h, sqrt(wd))), with 1/2 off the root if d = 1"
    ),
    "theorem1": Proved("the lower bound, F >= max(d, sqrt(wd)/4)", whole=False),
    "lemma3": Proved("F >= max(2^(J-1), d, sqrt(w(J) d)/4)"),
    "lemma5": Proved("part 2, as repaired: the B chains give a partition of U", whole=False),
    "lemma6": Proved("part 2: no hole leaves the widget in the first τ steps", whole=False),
    "theorem3": Proved("if a schedule meets X_U, then U has a partition", whole=False),
}

# The function, in the same module, that tries to prove a control. Theorem 3's tight target has
# none: it breaks the direction that is only tested.
CONTROLS = {
    **{f"{name}-too-strong": "too_strong" for name in PROVED if name != "theorem3"},
    "lemma1-printed": "as_printed",
    "theorem3-no-blocker": "no_blocker",
    "theorem3-short-blocker": "short_blocker",
    "theorem3-loose-target": "loose_target",
}


def provable(statement: Statement, shipped: bool) -> bool:
    """Whether there is a proof to replay. A statement is `shipped` if we loaded it from proofs/."""
    if shipped and (statement.name in PROVED or statement.name in CONTROLS):
        return True
    return type(statement.conclusion) is Weighing


def replay(statement: Statement, shipped: bool) -> Replay:
    """Check the statement's proof, if it has one."""
    name = statement.name
    if shipped and name in PROVED:
        return run(lambda: theorems(name).theorem, *PROVED[name])
    if shipped and name in CONTROLS:
        module, _, _ = name.partition("-")
        return run(lambda: getattr(theorems(module), CONTROLS[name])(), name, whole=False)
    if type(statement.conclusion) is Weighing:
        return replay_weighing(statement.conclusion)
    return Replay()
