"""What a user gave us, as a tree: files, folders and zips. All that is left out is noted."""

import os
from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Self

from certcheck.files import skipping
from certcheck.files.inputs import File, PathLike, identity, is_zip, read
from certcheck.files.nodes import Kind, Member, Node
from certcheck.files.streams import STANDARD_ERROR, STANDARD_OUTPUT, STREAM, is_plain_file
from certcheck.outcomes import MalformedError, Problem, Rule

if TYPE_CHECKING:
    from certcheck.files.ziptree import ZipTree

MAX_DEPTH = 100
# The shell may have sent these to files in a folder that we are given.
_OUR_STREAMS = (STANDARD_OUTPUT, STANDARD_ERROR)


class Tree:
    """Lists paths, and reads their files on demand. Close it, to close the zips.

    Folders are searched without the files and folders in `skip`. With `once`, a file or folder
    that several paths lead to is listed under the first only.
    """

    def __init__(
        self, encoding: str | None = None, skip: Iterable[PathLike] = (), once: bool = True
    ) -> None:
        self._encoding, self._once = encoding, once
        self._skip = {identity(path) for path in skip} - {None}
        self._streams = {identity(stream) for stream in _OUR_STREAMS} - {None}
        self._seen: dict[Hashable, str] = {}
        self._followed: set[str] = set()
        self.skipped = skipping.Skipped()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the zips that are open. Reading opens them again."""
        if "_zips" in vars(self):
            self._zips.archives.close()

    @cached_property
    def _zips(self) -> "ZipTree":
        from certcheck.files.ziptree import ZipTree  # zipfile is slow to import

        return ZipTree(self._encoding, self.skipped)

    def notes(self) -> list[str]:
        """What was skipped or guessed so far."""
        return self.skipped.notes()

    def top(self, path: PathLike) -> Node:
        """All that is at a path which the user named."""
        node = Node(os.fspath(path), (), source=path)
        if path != STREAM and os.path.isdir(path):
            return self._folder(node)
        if is_plain_file(path):
            return self._file(node, head_of(path))
        try:
            return self.top_of(read(path))  # a pipe can be read only once
        except MalformedError as error:
            return node._replace(problem=error.problem)

    def top_of(self, file: File) -> Node:
        """The same for a file in memory."""
        return self._file(Node(file.name, (), source=file), file.data[: skipping.HEAD])

    def read(self, node: Node) -> File | Problem:
        """The content of one of `Node.files`, or why there is none."""
        try:
            if node.problem:
                return node.problem
            if isinstance(node.source, Member):
                return self._zips.read(node.source, node.name)
            return node.source if isinstance(node.source, File) else read(node.source)
        except MalformedError as error:
            return error.problem
        except MemoryError:
            return Problem(Rule.UNDECIDED, "memory ran out", node.name)

    def is_repeated(self, path: PathLike) -> bool:
        """Whether an earlier path led to the same file or folder. If so, that is noted."""
        name = os.fspath(path)
        key = name if path == STREAM else identity(path) or name
        if self._once and key in self._seen:
            first = self._seen[key]
            self.skipped.add(skipping.REPEATED, name if name == first else f"{name} (as {first})")
            return True
        self._seen[key] = name
        return False

    def _folder(self, node: Node) -> Node:
        node = node._replace(kind=Kind.FOLDER)
        if len(node.parts) > MAX_DEPTH:
            return node.refused(Rule.LIMIT, f"folders are nested over {MAX_DEPTH} deep")
        try:
            names = set(os.listdir(node.name))
        except OSError as error:
            return node.refused(Rule.UNREADABLE, f"cannot list the folder: {error.strerror}")
        paths = {name: os.path.join(node.name, name) for name in names}
        children = []
        # Links come last, so that a file keeps its own name if it has one here.
        for name in sorted(names, key=lambda name: (os.path.islink(paths[name]), name)):
            path = paths[name]
            if why := skipping.why_skipped(name, names):
                self.skipped.add(why, path)
            elif child := self._child(Node(path, (*node.parts, name), source=path)):
                children.append(child)
        if node.parts and not children:
            self.skipped.add(skipping.EMPTY, node.name)
        return node._replace(children=tuple(sorted(children, key=lambda child: child.name)))

    def _child(self, node: Node) -> Node | None:
        path = node.name
        node = node._replace(link=os.path.islink(path))
        try:
            os.stat(path)
        except OSError as error:
            return node.refused(Rule.UNREADABLE, f"cannot read the file: {error.strerror}")
        key = identity(path)
        if key in self._skip:
            self.skipped.add("named as an instance or an output", path)
            return None
        if os.path.isdir(path):
            if self._loops(node):
                self.skipped.add("a link that leads back", path)
                return None
            return None if self.is_repeated(path) else self._folder(node)
        if not os.path.isfile(path):  # reading a pipe would hold up the batch
            return node.refused(Rule.UNREADABLE, "not a plain file")
        head = head_of(path)
        if key in self._streams or skipping.is_report(head):
            self.skipped.add(skipping.REPORT, path)
        elif not self.is_repeated(path):
            return self._file(node, head)
        return None

    def _loops(self, folder: Node) -> bool:
        """Whether it is a link or a junction that leads upwards, or that was followed before."""
        from pathlib import Path

        above, name = os.path.split(folder.name)
        place, target = Path(os.path.realpath(above), name), Path(os.path.realpath(folder.name))
        if place == target:
            return False
        if target in place.parents or str(place) in self._followed:
            return True
        self._followed.add(str(place))
        return False

    def _file(self, node: Node, head: bytes) -> Node:
        return self._zips.listed(node) if is_zip(node.name, head) else node


def head_of(path: PathLike) -> bytes:
    """The start of a plain file. Why there is none is told when the file is read."""
    with suppress(OSError), open(path, "rb", buffering=0) as stream:
        return stream.read(skipping.HEAD)
    return b""


def is_blank(path: PathLike) -> bool:
    """Whether it is a plain file with nothing in it."""
    return is_plain_file(path) and not os.path.getsize(path)
