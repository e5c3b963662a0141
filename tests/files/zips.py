"""Zips as people and programs make them."""

import io
import warnings
import zipfile


def zipped(members, method=zipfile.ZIP_DEFLATED):
    """`members` maps names to contents, or lists such pairs."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive, warnings.catch_warnings(action="ignore"):
        for name, content in members.items() if isinstance(members, dict) else members:
            archive.writestr(name, content)
    return out.getvalue()


def old_zip(name, page, content):
    """A zip with one name in a code page, and no flag that says so."""
    raw = name.encode(page)
    return zipped({"Q" * len(raw): content}).replace(b"Q" * len(raw), raw)


def patched(data, offset, value):
    """The zip, with bytes of its first directory entry changed."""
    at = data.index(b"PK\1\2") + offset
    return data[:at] + value + data[at + len(value) :]
