"""Where the grammar and the proofs are: inside an installed package, or beside it in a checkout."""

from pathlib import Path


def folder(name: str) -> Path:
    """The shipped folder `grammar` or `proofs`."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def grammar_file(name: str) -> str:
    """The text of a file in `grammar`, also where the package is in a zip."""
    package = Path(__file__).parent
    path = (folder("grammar") if package.is_dir() else package / "grammar") / name
    data: bytes = __spec__.loader.get_data(str(path))  # type: ignore[union-attr]
    return data.decode().replace("\r\n", "\n")
