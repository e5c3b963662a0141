"""A user's Python as data: the parent packs it without running it, and a worker loads it."""

import ast
import hashlib
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_loader
from pathlib import Path
from types import ModuleType
from typing import Any

from certcheck.files.inputs import File, PathLike, read
from certcheck.workers import blame

_SCRIPT = "_certcheck_script"  # the name of the module that a user's file becomes


@dataclass(frozen=True)
class Code:
    """A file with the modules beside it, or a live object. It can travel to any worker."""

    name: str  # for messages
    sources: tuple[File, ...]  # the user's files: a script comes first
    pickled: bytes | None = None  # the live object
    python: str = f"{sys.version_info.major}.{sys.version_info.minor}"  # which packed it

    @staticmethod
    def of_file(path: PathLike) -> "Code":
        """A Python file, and the modules in its folder that it imports, directly or not."""
        script = read(path)
        folder = Path(script.name).parent
        sources = [script]
        seen = {Path(script.name)}
        for source in sources:  # which grows meanwhile
            for module in _imported(source, folder):
                if module not in seen and os.path.isfile(module):
                    seen.add(module)
                    sources.append(read(module))
        return Code(script.name, tuple(sources))

    @staticmethod
    def of_object(value: object, name: str) -> "Code":
        """A live object, with its lambdas and closures. `name` stands for it in messages."""
        from certcheck.workers.live import pack

        packed = pack(value, name)
        return Code(name, packed.sources, packed.pickled)

    @property
    def digest(self) -> str:
        """Changes whenever the code does."""
        contents = [source.data for source in self.sources]
        return hashlib.sha256(repr((contents, self.pickled)).encode()).hexdigest()

    def load(self) -> Any:
        """The file as a module, or the object. It runs the user's code: call it in a worker."""
        return _loaded(self)

    def blaming(self) -> AbstractContextManager[None]:
        """A block in which the user's errors become `MalformedError`, and ours `FaultError`."""
        return blame.blaming(self.name, self.sources)


def users_modules() -> tuple[str, ...]:
    """The files of the user's own modules that this process has imported, by whatever way."""
    modules = (module for module in list(sys.modules.values()) if type(module) is ModuleType)
    files = (vars(module).get("__file__") for module in modules)
    return tuple(os.path.abspath(f) for f in files if isinstance(f, str) and blame.is_users(f))


def _imported(source: File, folder: Path) -> Iterator[Path]:
    """The paths under `folder` that the import statements of `source` could mean."""
    statements: list[ast.AST] = []
    with suppress(SyntaxError, ValueError, RecursionError, MemoryError):  # `load` reports these
        statements = list(ast.walk(ast.parse(source.data)))
    for statement in statements:
        if isinstance(statement, ast.Import):
            for alias in statement.names:
                yield from _files_of(alias.name, folder)
        elif isinstance(statement, ast.ImportFrom):
            start = folder
            if statement.level > 0:
                start = Path(source.name).parent
                for _ in range(statement.level - 1):
                    start = start.parent
            for alias in statement.names:
                yield from _files_of(f"{statement.module or ''}.{alias.name}", start)


def _files_of(dotted_name: str, folder: Path) -> Iterator[Path]:
    for part in dotted_name.strip(".").split("."):
        yield folder / f"{part}.py"
        folder = folder / part
        yield folder / "__init__.py"


class _Beside(MetaPathFinder, SourceLoader):  # type: ignore[misc]
    """Imports the modules that came with a script, since a cluster's worker lacks its folder."""

    def __init__(self, code: Code) -> None:
        folder = Path(code.name).parent
        self.data = {source.name: source.data for source in code.sources[1:]}
        self.files: dict[str, str] = {}  # by the name of the module
        for name in self.data:
            if Path(name).is_relative_to(folder):
                parts = Path(name).relative_to(folder).with_suffix("").parts
                self.files[".".join(parts).removesuffix(".__init__")] = name

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        if fullname in self.files:
            return spec_from_loader(fullname, self)
        if any(name.startswith(f"{fullname}.") for name in self.files):  # it has no __init__.py
            return ModuleSpec(fullname, None, is_package=True)
        return None

    def get_filename(self, fullname: str) -> str:
        return self.files[fullname]

    def get_data(self, path: str) -> bytes:
        if path in self.data:
            return self.data[path]
        return Path(path).read_bytes()


def _forget_neighbours() -> None:
    """Two scripts in different folders may each have a module of the same name beside them."""
    for finder in list(sys.meta_path):
        if isinstance(finder, _Beside):
            sys.meta_path.remove(finder)
            for name in finder.files:
                if getattr(sys.modules.get(name), "__loader__", None) is finder:
                    del sys.modules[name]


@lru_cache(maxsize=1)
def _loaded(code: Code) -> Any:
    if code.pickled is not None:
        with blame.unpacking(code.name):
            if code.python != Code.python:  # its bytecode would crash this interpreter
                raise ValueError(f"it is for Python {code.python}, and this is {Code.python}")
            return pickle.loads(code.pickled)
    _forget_neighbours()
    sys.meta_path.insert(0, _Beside(code))
    sys.path.append(os.path.abspath(Path(code.name).parent))  # for imports by a computed name
    module = sys.modules[_SCRIPT] = ModuleType(_SCRIPT)
    module.__file__ = code.name
    with code.blaming():
        script = compile(code.sources[0].data, code.name, "exec", dont_inherit=True)
        exec(script, module.__dict__)
    return module
