"""Make the fast path's patterns from the grammar: `python -m certcheck.formats.derive`.

No rule refers to itself, so each statement is a regular expression. One that has no pattern yet is
read by Lark, so the patterns need renewing only when a statement changes.
"""

import json
import re
from typing import Any

from lark import Tree
from lark.grammar import Symbol

from certcheck.formats import fastpath
from certcheck.formats.grammar import parser
from certcheck.shipped import folder


class _Deriver:
    """Builds one pattern. Its groups are the words and lists that Lark would keep in the tree."""

    def __init__(self) -> None:
        self.rules = {str(name): tree for name, _, tree, _ in parser().grammar.rule_defs}
        self.groups = 0
        self.lists: list[tuple[int, str]] = []

    def parts(self, rule: Tree[Any]) -> list[str]:
        """A pattern for each of the things that follow one another in a rule."""
        forms = rule.children
        nodes = forms[0].children if len(forms) == 1 else [rule]
        return [self.pattern(node, keeping=True) for node in nodes]

    def pattern(self, node: Any, keeping: bool) -> str:
        """The pattern for a part of a rule, with groups if `keeping`."""
        if isinstance(node, Symbol):
            return self._symbol(node, keeping)
        if node.data == "literal":
            [literal] = node.children
            text, _, flags = literal[1:].rpartition('"')
            return f"(?{flags}:{re.escape(text)})"
        if node.data == "expr":
            repeated, operator = node.children
            possessive = "" if operator == "?" else "+"  # else each item would take memory
            return f"(?:{self.pattern(repeated, keeping)}){operator}{possessive}"
        parts = [self.pattern(child, keeping) for child in node.children]
        if node.data == "expansions":
            return parts[0] if len(parts) == 1 else f"(?:{'|'.join(parts)})"
        return f"(?:{''.join(parts)})?" if node.data == "maybe" else "".join(parts)

    def _symbol(self, symbol: Symbol, keeping: bool) -> str:
        kept = keeping and not symbol.name.startswith("_")
        if symbol.is_term:
            inner = parser().get_terminal(symbol.name).pattern.to_regexp()
        else:
            inner = self.pattern(self.rules[symbol.name], keeping and not kept)
        if not kept:
            return f"(?:{inner})"
        if not symbol.is_term:
            self.lists.append((self.groups, self._item(self.rules[symbol.name])))
        self.groups += 1
        return f"({inner})"

    def _item(self, rule: Tree[Any]) -> str:
        """The pattern for the one kind of item that a list holds."""
        [item] = {symbol for symbol in _symbols(rule) if not symbol.name.startswith("_")}
        return _Deriver().pattern(item if item.is_term else self.rules[item.name], keeping=True)


def _symbols(rule: Tree[Any]) -> list[Symbol]:
    return list(rule.scan_values(lambda value: isinstance(value, Symbol)))


def derive() -> str:
    """The content of grammar/fastpath.json: each statement, with the end of its line."""
    statements = [str(symbol.name) for symbol in _symbols(_Deriver().rules["_statement"])]
    space, line_end = (parser().get_terminal(name).pattern.to_regexp() for name in ("_S", "_EOL"))
    stored = {}
    for name in ("header", *statements, "end"):
        deriver = _Deriver()
        parts = [*deriver.parts(deriver.rules[name]), line_end]
        if name == "header":
            parts.insert(0, f"(?:{line_end}|{space})?")
        if re.compile("".join(parts)).groups != deriver.groups:
            raise ValueError(f"a terminal in '{name}' has a group; write it as (?:...)")
        stored[name] = {"parts": parts, "lists": deriver.lists}
    return json.dumps(stored, indent=1) + "\n"


if __name__ == "__main__":
    (folder("grammar") / fastpath.STORED).write_text(derive(), encoding="utf-8", newline="\n")
