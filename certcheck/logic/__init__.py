"""What a proof for all instances is written with. The manual's page on proofs explains each name.

The names in `__all__` are public, and the modules inside are not. They load on first use, and so
does Z3.

>>> from z3 import Implies
>>> from certcheck.logic import i, length, paths, prove, train
>>> theorem = prove("each train has a move to make", [i], Implies(train(i), length(i) > 0), [paths])
>>> [premise.words for premise in theorem.premises]
["rule: a train's path lies on the line, and has at least one move"]
"""

from importlib import import_module

TYPE_CHECKING = False
if TYPE_CHECKING:  # a test holds these equal to __all__
    from certcheck.logic.checker import Induction as Induction
    from certcheck.logic.checker import Theorem as _Theorem
    from certcheck.logic.checker import assume as assume
    from certcheck.logic.checker import prove as prove
    from certcheck.logic.construction import exists as exists
    from certcheck.logic.notation import largest as largest
    from certcheck.logic.notation import number as number
    from certcheck.logic.notation import recursive as recursive
    from certcheck.logic.notation import termwise as termwise
    from certcheck.logic.notation import total as total
    from certcheck.logic.notation import unfold as unfold
    from certcheck.logic.rules import N as N
    from certcheck.logic.rules import apart as apart
    from certcheck.logic.rules import destination as destination
    from certcheck.logic.rules import ends as ends
    from certcheck.logic.rules import external as external
    from certcheck.logic.rules import finish as finish
    from certcheck.logic.rules import i as i
    from certcheck.logic.rules import j as j
    from certcheck.logic.rules import length as length
    from certcheck.logic.rules import n as n
    from certcheck.logic.rules import nodes as nodes
    from certcheck.logic.rules import on_line as on_line
    from certcheck.logic.rules import origin as origin
    from certcheck.logic.rules import paths as paths
    from certcheck.logic.rules import place as place
    from certcheck.logic.rules import start as start
    from certcheck.logic.rules import starts as starts
    from certcheck.logic.rules import steps as steps
    from certcheck.logic.rules import t as t
    from certcheck.logic.rules import train as train
    from certcheck.logic.slots import pigeonhole as pigeonhole
    from certcheck.logic.terms import Term as _Term

    arrival: _Term
    arrives: _Theorem
    journey: _Theorem
    speed: _Theorem

_HOMES = {
    "checker": ("Induction", "assume", "prove"),
    "construction": ("exists",),
    "notation": ("largest", "number", "recursive", "termwise", "total", "unfold"),
    "rules": (
        *("N", "n", "i", "j", "t"),
        *("train", "origin", "destination", "external", "start", "length"),
        *("place", "finish", "on_line"),
        *("paths", "nodes", "starts", "steps", "ends", "apart"),
    ),
    "slots": ("pigeonhole",),
}
_LEMMAS = ("arrival", "arrives", "journey", "speed")  # of proofs/theorems/motion.py

if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name
    __all__ = [*(name for names in _HOMES.values() for name in names), *_LEMMAS]

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'certcheck.logic' has no attribute {name!r}")
        import_module("certcheck.logic.truth")
        if name in _LEMMAS:
            home = import_module("certcheck.logic.library").theorems("motion")
        else:
            [module] = (module for module, names in _HOMES.items() if name in names)
            home = import_module(f"certcheck.logic.{module}")
        return globals().setdefault(name, getattr(home, name))

    def __dir__() -> list[str]:
        return __all__
