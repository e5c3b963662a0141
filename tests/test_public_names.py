"""The names that type checkers see are the names that load."""

import ast
from importlib import import_module
from pathlib import Path

import certcheck


def test_the_typed_imports_are_the_public_names():
    tree = ast.parse(Path(certcheck.__file__).read_text(encoding="utf-8"))
    typed = {
        alias.asname: getattr(import_module(node.module), alias.name)
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module.startswith("certcheck")
        for alias in node.names
    }
    assert typed == {name: getattr(certcheck, name) for name in certcheck.__all__}


def test_the_vocabulary_of_proofs_is_public_and_typed():
    tree = ast.parse(Path(certcheck.logic.__file__).read_text(encoding="utf-8"))
    typed = [node.asname for node in ast.walk(tree) if isinstance(node, ast.alias)]
    typed += [node.target.id for node in ast.walk(tree) if isinstance(node, ast.AnnAssign)]
    assert {name for name in typed if name and name[0] != "_"} == set(certcheck.logic.__all__)
    assert all(hasattr(certcheck.logic, name) for name in certcheck.logic.__all__)
    assert "logic" in certcheck.__all__
