"""The statements in a user's code. This runs that code, so it belongs in a worker."""

from collections.abc import Iterator
from functools import lru_cache
from types import GeneratorType, ModuleType
from typing import TypeVar

from certcheck.conjectures.births import kept, let_go
from certcheck.conjectures.statement import Statement
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.workers.scripts import Code

Kind = TypeVar("Kind")


def held(value: object, kind: type[Kind]) -> Iterator[Kind]:
    """The value if it is of this kind, or those inside it at any depth, each once and in order."""
    seen: set[int] = set()
    todo = [value]
    while todo:
        item = todo.pop()
        if id(item) in seen:
            continue
        seen.add(id(item))
        if issubclass(type(item), kind):  # isinstance would wake a lazy proxy
            yield item  # type: ignore[misc]
        elif issubclass(type(item), dict):
            todo += reversed(dict.values(item))  # type: ignore[arg-type]
        elif issubclass(type(item), list | tuple | set | frozenset):
            todo += reversed(list(item))  # type: ignore[call-overload]


def _in_module(module: ModuleType) -> Iterator[Statement]:
    """All that the module holds or made. A generator of statements is run to its end."""
    values = list(vars(module).values())
    for lazy in [value for value in values if isinstance(value, GeneratorType | map)]:
        if isinstance(first := next(lazy, None), Statement):
            values += [first, *lazy]
    return held([values, kept(module), let_go(module)], Statement)


@lru_cache(maxsize=1)
def statements(code: Code) -> dict[str, Statement]:
    """Each statement of a file by its name, or the one that was sent as an object."""
    loaded = code.load()
    if not isinstance(loaded, ModuleType):
        return {loaded.name: loaded}
    found: dict[str, Statement] = {}
    with code.blaming():
        for statement in _in_module(loaded):
            if found.setdefault(statement.name, statement) is not statement:
                why = f"two statements are named {statement.name}"
                hint = 'give each a name of its own, such as f"at-most-{k}"'
                raise MalformedError(Problem(Rule.PYTHON, why, code.name, hint=hint))
    if not found:
        hint = 'add a line such as statement = Statement("my-bound", conclusion)'
        raise MalformedError(
            Problem(Rule.PYTHON, "the file defines no Statement", code.name, hint=hint)
        )
    return found
