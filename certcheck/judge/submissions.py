"""The first step: the files that the user's paths stand for."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from certcheck.files import skipping
from certcheck.files.inputs import PathLike
from certcheck.files.nodes import Kind, Node
from certcheck.files.streams import STREAM, is_plain_file
from certcheck.files.tree import Tree, head_of
from certcheck.outcomes import Rule


class Submission(NamedTuple):
    """A file to judge, and its `path` in what the `sender` sent. Either may name its instance."""

    node: Node
    path: str
    sender: str = ""

    @staticmethod
    def of(node: Node) -> "Submission":
        """A file that belongs to no team. The folder or zip that holds it is its sender."""
        inner = "/".join(node.parts) or os.path.basename(node.name)
        return Submission(node, inner, os.path.basename(node.name[: -len(inner)].rstrip("/\\")))


def submissions(tree: Tree, paths: Iterable[PathLike]) -> list[Node]:
    """The files named, and those in the folders and zips named, each once."""
    paths, files = list(paths), []
    for path in paths:
        if len(paths) > 1 and (why := _swept_in(path)):
            tree.skipped.add(why, os.fspath(path))
        elif not tree.is_repeated(path):
            repeats = tree.skipped.count(skipping.REPEATED)
            top = tree.top(path)
            found = list(top.files())
            if not found and tree.skipped.count(skipping.REPEATED) == repeats:
                found = [top.refused(Rule.EMPTY, f"the {top.kind.value} has no files to check")]
            files += found
    if paths and not files:  # all were skipped; but to judge nothing would be to pass
        return [file for path in paths for file in tree.top(path).files()]
    return files


def _swept_in(path: PathLike) -> str | None:
    """Why a named file is no submission, though a pattern such as `subs/*` names it."""
    if not is_plain_file(path):
        return None
    if skipping.is_system_file(os.path.basename(path)):
        return skipping.SYSTEM
    return skipping.REPORT if skipping.is_report(head_of(path)) else None


def lone_submission(tree: Tree, path: PathLike) -> Node:
    """The file itself, or the one file that is in a zip."""
    if path != STREAM and os.path.isdir(path):
        top = Node(os.fspath(path), (), Kind.FOLDER)
        return top.refused(Rule.UNREADABLE, "this is a folder, which check_all takes")
    top = tree.top(path)
    files = list(top.files())
    if len(files) == 1:
        return files[0]
    return top.refused(
        Rule.UNREADABLE, f"the zip holds {len(files):,} files, which check_all takes"
    )
