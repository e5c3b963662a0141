"""Live objects, such as a notebook's lambdas, packed so that a fresh interpreter can rebuild them.

`pickle` sends a function as its name, and a worker cannot import the user's main script, notebook
or test module. So cloudpickle sends the user's own modules by value, and libraries by name.
"""

import functools
import io
import linecache
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from certcheck.files.inputs import File
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.workers.blame import is_users

_CACHED_FUNCTION = type(functools.cache(abs))
_LOGIC = "certcheck.logic"
_NO_FILE = "<frozen code>"


class Packed(NamedTuple):
    """An object's pickle, and the user's files in which its functions were written."""

    pickled: bytes
    sources: tuple[File, ...]


def pack(value: object, name: str) -> Packed:
    """`value` for a worker. `name` stands for it in the message if it cannot travel."""
    with suppress(Exception), _users_modules_by_value():
        return _pickled(value)
    try:  # a module that holds a lock or an open file may still be one that a worker can import
        return _pickled(value)
    except Exception as error:
        why = f"it cannot be sent to a worker process: {error}"
        hint = "create that object inside the function that uses it"
        raise MalformedError(Problem(Rule.PYTHON, why, name, hint=hint)) from None


def _pickled(value: object) -> Packed:
    stream = io.BytesIO()
    pickler = _Pickler(stream)
    pickler.dump(value)
    sources = (File(name, "".join(linecache.getlines(name)).encode()) for name in pickler.files)
    return Packed(stream.getvalue(), tuple(sorted(sources, key=lambda source: source.name)))


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Adds to cloudpickle the names of the user's files, cached functions, and Z3's terms."""

    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self.files: set[str] = set()
        loaded = vars(sys.modules[_LOGIC]) if _LOGIC in sys.modules else {}
        self.vocabulary = {id(loaded[n]): n for n in loaded.get("__all__", ()) if n in loaded}

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType) and is_users(value.co_filename):
            self.files.add(value.co_filename)
            return _in_file, (value.replace(co_filename=_NO_FILE), value.co_filename)
        if isinstance(value, _CACHED_FUNCTION) and is_users(_file_of(value.__wrapped__)):
            return _cached, (value.__wrapped__, value.cache_parameters())
        z3 = sys.modules.get("z3")
        if z3 is not None and isinstance(value, z3.ExprRef):  # a pointer into this process
            return z3.deserialize, (value.serialize(),)
        if name := self.vocabulary.get(id(value)):
            return resolve_name, (f"{_LOGIC}:{name}",)  # a theorem is proved anew, never copied
        return super().reducer_override(value)


def _in_file(code: CodeType, file: str) -> CodeType:
    return code.replace(co_filename=file)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> object:
    return functools.lru_cache(**parameters)(function)


def _file_of(function: Callable[..., Any]) -> str | None:
    return function.__code__.co_filename if isinstance(function, FunctionType) else None


@contextmanager
def _users_modules_by_value() -> Iterator[None]:
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = []
    for name, module in list(sys.modules.items()):
        if type(module) is not ModuleType or module.__name__ != name or name in registered:
            continue
        file = vars(module).get("__file__")
        if isinstance(file, str) and file.endswith(".py") and is_users(file):
            modules.append(module)
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
