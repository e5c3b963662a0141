"""The language of proofs: Z3's terms over integers and Booleans, without quantifiers."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import z3

Term = Any  # Z3 has no type annotations

_OPERATORS = {
    *(z3.Z3_OP_TRUE, z3.Z3_OP_FALSE, z3.Z3_OP_NOT, z3.Z3_OP_AND, z3.Z3_OP_OR, z3.Z3_OP_IMPLIES),
    *(z3.Z3_OP_EQ, z3.Z3_OP_DISTINCT, z3.Z3_OP_LE, z3.Z3_OP_LT, z3.Z3_OP_GE, z3.Z3_OP_GT),
    *(z3.Z3_OP_ANUM, z3.Z3_OP_ADD, z3.Z3_OP_SUB, z3.Z3_OP_UMINUS, z3.Z3_OP_MUL),
    *(z3.Z3_OP_IDIV, z3.Z3_OP_MOD, z3.Z3_OP_ITE, z3.Z3_OP_UNINTERPRETED),
}
# The checker tells symbols apart by name. Z3's fresh and numbered ones, whose names have a "!",
# can look like others that they are not.
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*")


def plain(name: str) -> str:
    """The name, if a symbol may have it."""
    if not _NAME.fullmatch(name):
        raise ValueError(
            f"found the name {name!r}, expected a letter, then letters, digits, _ or ."
        )
    return name


def subterms(term: Term) -> Iterator[Term]:
    """The term and all its parts, each once."""
    seen, todo = set(), [term]
    while todo:
        part = todo.pop()
        if part.get_id() not in seen:
            seen.add(part.get_id())
            yield part
            todo += part.children()


def symbols(term: Term) -> frozenset[str]:
    """The names of the term's constants and functions. A term outside the language is refused."""
    if not z3.is_expr(term):
        raise ValueError(f"found {term!r}, expected a term of Z3")
    if term.ctx is not z3.main_ctx():
        raise ValueError(f"found {term}, expected a term of Z3's main context")
    names = set()
    for part in subterms(term):
        if not z3.is_app(part):
            raise ValueError("found a quantifier, which no step may hold")
        operator = part.decl()
        if operator.kind() not in _OPERATORS or not isinstance(part, z3.BoolRef | z3.ArithRef):
            raise ValueError(f"found {operator.name()}, expected integer arithmetic and logic")
        if z3.is_real(part):
            raise ValueError(f"found {part}, expected a whole number")
        if operator.kind() == z3.Z3_OP_UNINTERPRETED:
            names.add(plain(operator.name()))
    return frozenset(names)


def names_of(variables: Sequence[Term]) -> frozenset[str]:
    """The names of some variables, which must be different integer constants."""
    for variable in variables:
        if not (z3.is_const(variable) and z3.is_int(variable) and symbols(variable)):
            raise ValueError(f"found {variable}, expected an integer variable")
    names = frozenset(variable.decl().name() for variable in variables)
    if len(names) < len(variables):
        raise ValueError(f"the variables {list(variables)} are not all different")
    return names


def integer(value: Term | int) -> Term:
    """An integer term of the language, from one or from a Python integer."""
    term = z3.IntVal(value) if type(value) is int else value
    if not z3.is_int(term):
        raise ValueError(f"found {value!r}, expected an integer term")
    symbols(term)
    return term


def substitute(term: Term, variables: Sequence[Term], values: Sequence[Term | int]) -> Term:
    """The term with each variable replaced by its value, all at once."""
    if len(values) != len(variables):
        raise ValueError(f"found {len(values)} values for the variables {list(variables)}")
    return z3.substitute(term, *zip(variables, map(integer, values), strict=True))


def rename(term: Term, pairs: Sequence[tuple[z3.FuncDeclRef, z3.FuncDeclRef]]) -> Term:
    """The term with the second symbol of each pair put for the first, all at once."""
    calls = []
    for old, new in pairs:
        if any(symbol.kind() != z3.Z3_OP_UNINTERPRETED for symbol in (old, new)):
            raise ValueError(f"found {old} and {new}, expected two symbols that are not Z3's own")
        if _sorts(old) != _sorts(new):
            raise ValueError(f"{new} does not take and give what {old} does")
        calls.append((old, new(*(z3.Var(k, new.domain(k)) for k in range(new.arity())))))
    if len({old.name() for old, _ in pairs}) < len(pairs):
        raise ValueError("a symbol is renamed twice")
    renamed = z3.substitute_funs(term, *calls) if calls else term
    symbols(renamed)
    return renamed


def _sorts(symbol: z3.FuncDeclRef) -> list[z3.SortRef]:
    return [*map(symbol.domain, range(symbol.arity())), symbol.range()]
