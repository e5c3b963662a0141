"""A formula as text for a person, with the definitions that it mentions."""

from collections.abc import Iterator, Sequence

import z3

from certcheck.logic.notation import AGGREGATES, DEFINITIONS, SHORTHANDS
from certcheck.logic.terms import Term, substitute, subterms

# How tightly each form binds.
_CHOICE, _IMPLIES, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _ATOM = range(10)
_INFIX = {
    z3.Z3_OP_IMPLIES: ("implies", _IMPLIES),
    z3.Z3_OP_OR: ("or", _OR),
    z3.Z3_OP_AND: ("and", _AND),
    z3.Z3_OP_EQ: ("=", _COMPARISON),
    z3.Z3_OP_DISTINCT: ("!=", _COMPARISON),
    z3.Z3_OP_LE: ("<=", _COMPARISON),
    z3.Z3_OP_LT: ("<", _COMPARISON),
    z3.Z3_OP_GE: (">=", _COMPARISON),
    z3.Z3_OP_GT: (">", _COMPARISON),
    z3.Z3_OP_ADD: ("+", _SUM),
    z3.Z3_OP_SUB: ("-", _SUM),
    z3.Z3_OP_MUL: ("*", _PRODUCT),
    z3.Z3_OP_IDIV: ("//", _PRODUCT),
    z3.Z3_OP_MOD: ("%", _PRODUCT),
}
_TAKEN = {"N", "n", "origin", "destination", "external", "place", "finish", "max", "min"}


def _matches(pattern: Term, term: Term, values: dict[int, Term | None]) -> bool:
    """Whether the term is the pattern for some `values` of its variables, which are filled in."""
    if (key := pattern.get_id()) in values:
        if values[key] is None:
            values[key] = term
        return bool(term.eq(values[key]))
    if not pattern.decl().eq(term.decl()) or pattern.num_args() != term.num_args():
        return False
    pairs = zip(pattern.children(), term.children(), strict=True)
    return all(_matches(part, other, values) for part, other in pairs)


def _extreme(term: Term) -> str | None:
    """`max` or `min`, if that is what a choice between two numbers comes to."""
    condition, first, second = term.children()
    if z3.is_ge(condition) or z3.is_le(condition):
        left, right = condition.children()
        if left.eq(first) and right.eq(second):
            return "max" if z3.is_ge(condition) else "min"
        if left.eq(second) and right.eq(first):
            return "min" if z3.is_ge(condition) else "max"
    return None


class Printer:
    """Prints the formulas of one result, so that a name means one thing in all of them."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}
        self._unexplained: list[str] = []
        self._plain = _TAKEN | {each.name for each in SHORTHANDS}

    def lines(self, variables: Sequence[Term], formula: Term) -> list[str]:
        """The formula for all values of its variables, and the definitions not given before."""
        self._plain |= {part.decl().name() for part in subterms(formula)}
        prefix = f"for all {', '.join(map(self.text, variables))}: " if variables else ""
        return [prefix + self.text(formula), *self.definitions()]

    def definitions(self) -> Iterator[str]:
        """A line for each defined function that has been printed, and is not yet explained.

        Its recursive calls are without the checker's guards, which the manual explains.
        """
        while self._unexplained:
            name = self._unexplained.pop(0)
            [draft] = (each for each in DEFINITIONS[name].family if each.symbol.name() == name)
            call = draft.symbol(*draft.variables)
            meaning = self._aggregate(name, call) if name in AGGREGATES else self.text(draft.body)
            yield f"where {self.text(call)} = {meaning}"

    def _aggregate(self, name: str, call: Term) -> str:
        operation, index, term = AGGREGATES[name]
        if any(index.eq(end) for end in call.children()):
            term, index = substitute(term, [index], [other := z3.Int("k_")]), other
        span = f"{self.text(index)} in {self.text(call.arg(0))}..{self.text(call.arg(1))}"
        if operation == "max":
            return f"the largest of 0 and {self.text(term, _SUM)} for {span}"
        if z3.is_app_of(term, z3.Z3_OP_ITE) and term.eq(z3.If(term.arg(0), 1, 0)):
            return f"the number of {span} with {self.text(term.arg(0))}"
        return f"the sum of {self.text(term, _SUM)} for {span}"

    def text(self, term: Term, within: int = _CHOICE) -> str:
        """The term, in brackets if it binds less tightly than the place that it stands in."""
        text, binding = self._form(term)
        return f"({text})" if binding < within else text

    def _call(self, name: str, values: Sequence[Term]) -> tuple[str, int]:
        return f"{name}({', '.join(map(self.text, values))})" if values else name, _ATOM

    def _form(self, term: Term) -> tuple[str, int]:
        for name, variables, pattern in reversed(SHORTHANDS):
            values: dict[int, Term | None] = dict.fromkeys(each.get_id() for each in variables)
            if _matches(pattern, term, values):
                return self._call(name, list(values.values()))
        kind, parts = term.decl().kind(), term.children()
        if kind == z3.Z3_OP_UNINTERPRETED:
            return self._call(self._name(term.decl().name()), parts)
        if kind == z3.Z3_OP_ITE:
            if extreme := _extreme(term):
                return self._call(extreme, parts[1:])
            condition, first, second = (self.text(part, _IMPLIES) for part in parts)
            return f"{first} if {condition} else {second}", _CHOICE
        if kind == z3.Z3_OP_NOT:
            return f"not {self.text(parts[0], _ATOM)}", _NOT
        if kind == z3.Z3_OP_UMINUS:
            return f"-{self.text(parts[0], _ATOM)}", _SIGN
        if not parts:
            return str(term), _ATOM
        if kind == z3.Z3_OP_DISTINCT and len(parts) != 2:
            return self._call("distinct", parts)
        sign, binding = _INFIX[kind]
        if binding == _COMPARISON and z3.is_int_value(parts[0]):  # Z3 turns x == 1 round
            sign, parts = sign.translate(str.maketrans("<>", "><")), parts[::-1]
        tighter = _NOT if binding == _OR else binding + 1
        left = binding if binding in (_AND, _SUM, _PRODUCT) else tighter
        right = binding if binding == _AND else tighter
        texts = [self.text(parts[0], left), *(self.text(part, right) for part in parts[1:])]
        return f" {sign} ".join(texts), binding

    def _name(self, symbol: str) -> str:
        """A defined function loses its number, unless that tells it from another symbol."""
        if symbol in DEFINITIONS and symbol not in self._names:
            bare, _, _ = symbol.rpartition(".")
            self._names[symbol] = symbol if bare in self._plain else bare
            self._plain.add(bare)
            self._unexplained.append(symbol)
        return self._names.get(symbol, symbol)
