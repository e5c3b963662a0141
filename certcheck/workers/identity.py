"""Whether another machine runs the same certcheck as this one."""

import hashlib
from pathlib import Path

from certcheck.shipped import folder

_SHIPPED = ("grammar", "proofs")  # inside the package if it is installed, and else beside it
_SHIPPED_SUFFIXES = (".py", ".lark", ".json", ".cert")


def _digest() -> str:
    package = Path(__file__).parents[1]
    files = {
        path.relative_to(package).as_posix(): path
        for path in package.rglob("*.py")
        if path.relative_to(package).parts[0] not in _SHIPPED
    }
    for name in _SHIPPED:
        for path in folder(name).rglob("*"):
            if path.suffix in _SHIPPED_SUFFIXES:
                files[f"{name}/{path.relative_to(folder(name)).as_posix()}"] = path
    digest = hashlib.sha256()
    for name, path in sorted(files.items()):
        if not any(part.startswith(".") for part in name.split("/")):  # an editor's leavings
            text = path.read_bytes().replace(b"\r\n", b"\n")  # as Git checks it out on Windows
            digest.update(f"{name} {len(text)}\n".encode() + text)
    return digest.hexdigest()


_WHEN_LOADED = _digest()


def code_digest() -> str:
    """A digest of our source files. It equals no other if they changed while this process ran."""
    now = _digest()
    return now if now == _WHEN_LOADED else f"{_WHEN_LOADED}, and then {now}"
