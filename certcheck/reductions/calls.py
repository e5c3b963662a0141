"""Calling a reduction's functions on one source, and refusing what they may not return."""

import inspect
import pickle
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from types import CodeType
from typing import Any

from certcheck.formats.spelling import MAX_DIGITS
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.messages import shorten
from certcheck.models.instances import CaseInstance
from certcheck.outcomes import FaultError, MalformedError, Rule, UndecidedError
from certcheck.reductions.maps import NamedChains, named_chains
from certcheck.reductions.sources import Source, pickled, plain, reduction_in, text_of
from certcheck.schedule import Schedule, from_kernel, kernel_form
from certcheck.workers import memory
from certcheck.workers.scripts import Code

_BOOLEANS = ("bool", "bool_")  # by name, so that NumPy's count too


class Solution:
    """What `solve` or `backward` returned, with its forms for JSON and for a person."""

    def __init__(self, value: object) -> None:
        self.value = value
        self.plain, self.text = plain(value), text_of(value)


class UsersFunctions:
    """The user's functions on one source. Their errors come out as `MalformedError`."""

    def __init__(self, code: Code, source: Source) -> None:
        self.code, self.source, self.reduction = code, source, reduction_in(code)
        with code.blaming():
            self._unpickle()

    def _unpickle(self) -> None:
        self._value = pickle.loads(self.source.pickled)
        self._untouched = pickled(self._value)

    @contextmanager
    def _blaming(self, name: str) -> Iterator[None]:
        """An error that has no line of its own, such as a wrong return, gets the function's."""
        try:
            with self.code.blaming():
                yield
        except MalformedError as error:
            body = getattr(inspect.unwrap(getattr(self.reduction, name)), "__code__", None)
            problem = error.problem
            if problem.rule != Rule.PYTHON or problem.line or not (body and self._is_users(body)):
                raise
            place = replace(problem, file=body.co_filename, line=body.co_firstlineno)
            raise MalformedError(place) from None

    def _is_users(self, body: CodeType) -> bool:
        return any(file.name == body.co_filename for file in self.code.sources)

    def _call(self, name: str, *arguments: object) -> Any:
        """Each function gets the same object as its source, unless an earlier one changed it."""
        if pickled(self._value) != self._untouched:
            self._unpickle()
        try:
            return getattr(self.reduction, name)(self._value, *arguments)
        except (MalformedError, UndecidedError, FaultError):
            raise
        except Exception as error:
            frames = traceback.walk_tb(error.__traceback__)
            if memory.is_exhausted(error) or any(self._is_users(f.f_code) for f, _ in frames):
                raise
            # The arguments do not fit, or it is a library's function. Neither is a fault of ours.
            raise ValueError(f"calling {name} raised {type(error).__name__}: {error}") from None

    def construct(self) -> tuple[CaseInstance, Target]:
        """The instance and its target."""
        with self._blaming("construct"):
            match returned := self._call("construct"):
                case (Instance() | Network() as instance, Fraction() | int() as value):
                    return instance, Target(Metric(self.reduction.metric), _bound(value))
            parts = returned if isinstance(returned, tuple | list) else [returned]
            found = shorten(", ".join(type(part).__name__ for part in parts))
            expected = "an Instance or a Network, and a target that is a Fraction or an int"
            raise TypeError(f"a construction must return {expected}, but returned: {found}")

    def solve(self) -> Solution | None:
        """The source's solution. What could be meant as "none" but is not None is refused."""
        with self._blaming("solve"):
            returned = self._call("solve")
            if type(returned).__name__ in _BOOLEANS and not returned:
                raise TypeError("solve must return a solution or None, but returned False")
            if isinstance(returned, Iterator) and not (returned := tuple(returned)):
                raise TypeError("solve must return a solution or None, not an empty iterator")
            return None if returned is None else Solution(returned)

    def forward(self, solution: Solution, instance: CaseInstance) -> NamedChains | Schedule:
        """The chains or the schedule for a solution."""
        with self._blaming("forward"):
            returned = self._call("forward", solution.value)
            if isinstance(returned, Mapping):
                return Schedule(instance, returned)
            if isinstance(returned, Schedule) or isinstance(instance, Network):
                return from_kernel(instance, kernel_form(instance, returned))
            return named_chains(returned)

    def backward(self, given: list[list[str]] | Schedule) -> Solution | None:
        """The solution for a schedule's chains or, on a network, for the schedule."""
        with self._blaming("backward"):
            returned = self._call("backward", given)
            if returned is None:
                return None
            return Solution(tuple(returned) if isinstance(returned, Iterator) else returned)

    def accepts(self, solution: Solution) -> bool | None:
        """None if there is no `accepts` to ask. A value that is merely truthy is no "yes"."""
        if self.reduction.accepts is None:
            return None
        with self._blaming("accepts"):
            returned = self._call("accepts", solution.value)
            if returned and type(returned).__name__ not in _BOOLEANS:
                raise TypeError(f"accepts must return True or False, not {text_of(returned)}")
            return bool(returned)


def _bound(value: Fraction | int) -> Fraction:
    if max(abs(value.numerator), value.denominator) >= 10**MAX_DIGITS:
        raise ValueError(f"the target has over {MAX_DIGITS} digits, which no certificate can hold")
    return Fraction(value)
