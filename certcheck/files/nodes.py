"""Files, folders and zips, as the nodes of one tree."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from certcheck.files.inputs import File, PathLike
from certcheck.outcomes import Problem, Rule


class Kind(Enum):
    """What a node is. A workbook is a file, though it is stored as a zip."""

    FILE = "file"
    FOLDER = "folder"
    ZIP = "zip"


class Member(NamedTuple):
    """A file in a zip. It goes by its position, since names can repeat."""

    archive: "Location"
    position: int
    packed: int  # bytes


Location = PathLike | File | Member
"""Where a file's bytes are: on disk, in memory or in a zip."""


class Node(NamedTuple):
    """`name` is the whole path, for messages, and `parts` are its components below the top.

    A node with a `problem` could not be listed or read. A `link` is a symbolic link on disk.
    """

    name: str
    parts: tuple[str, ...]
    kind: Kind = Kind.FILE
    source: Location = ""
    children: tuple["Node", ...] = ()
    problem: Problem | None = None
    link: bool = False

    def files(self) -> Iterator["Node"]:
        """All that needs a verdict, here or below: a folder's own files before its subfolders'."""
        if self.kind is Kind.FILE or self.problem:
            yield self
        for child in sorted(self.children, key=lambda child: child.kind is Kind.FOLDER):
            yield from child.files()

    def refused(self, rule: Rule, why: str) -> "Node":
        """This node, with a problem."""
        return self._replace(problem=Problem(rule, why, self.name))
