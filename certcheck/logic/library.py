"""The shipped theorems."""

import importlib
import importlib.util
import sys
from types import ModuleType

from certcheck.shipped import folder

_PACKAGE = "certcheck_theorems"


def theorems(name: str) -> ModuleType:
    """A module of proofs/theorems. Its first import checks its proofs."""
    if _PACKAGE not in sys.modules:
        file = folder("proofs") / "theorems" / "__init__.py"
        spec = importlib.util.spec_from_file_location(_PACKAGE, file)
        if spec is None:
            raise ImportError(f"cannot load {file}")
        sys.modules[_PACKAGE] = importlib.util.module_from_spec(spec)
    return importlib.import_module(f"{_PACKAGE}.{name}")
