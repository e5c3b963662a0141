"""Where the grammar and the proofs are: inside an installed package, or beside it in a checkout."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathlib import Path

_PACKAGE = os.path.dirname(__file__)


def folder(name: str) -> "Path":
    """The shipped folder `grammar` or `proofs`."""
    from pathlib import Path  # a check needs none, and it is slow to load

    return Path(_holder(name), name)


def grammar_file(name: str) -> str:
    """The text of a file in `grammar`, also where the package is in a zip."""
    path = os.path.join(_holder("grammar"), "grammar", name)
    data: bytes = __spec__.loader.get_data(path)  # type: ignore[union-attr]
    return data.decode().replace("\r\n", "\n")


def _holder(name: str) -> str:
    is_beside = os.path.isdir(_PACKAGE) and not os.path.isdir(os.path.join(_PACKAGE, name))
    return os.path.dirname(_PACKAGE) if is_beside else _PACKAGE
