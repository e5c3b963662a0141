"""Where the grammar and the proofs are: inside an installed package, or beside it in a checkout."""

from pathlib import Path


def folder(name: str) -> Path:
    """The shipped folder `grammar` or `proofs`."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
