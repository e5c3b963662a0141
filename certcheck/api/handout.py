"""Write what a course's students need."""

import os
from typing import Any

from certcheck.files.inputs import PathLike, read
from certcheck.files.outputs import check_folder, unwritable, write_folder
from certcheck.judge.course import handout as contents
from certcheck.judge.instances import instances_at
from certcheck.kernel.metrics import Metric
from certcheck.messages import listed, log_note
from certcheck.models.recognition import Clues
from certcheck.models.registry import model_of
from certcheck.options import one_of


def handout(
    instances: PathLike,
    output: PathLike,
    *,
    rank: str = "max-stretch",
    title: str = "Scheduling trains",
    encoding: str | None = None,
) -> tuple[str, ...]:
    """Write the instances, `problem.html` and `check.pyz` into a folder. Returns the files' names.

    `rank` is the metric that the page asks students to minimise. Notes are logged.
    """
    one_of("rank", rank, list(Metric))
    given = instances_at(os.fspath(instances), encoding)
    ours, problems = dict[str, Any](), dict[str, bytes]()
    for name in given.names:
        if model_of(instance := given.load(name)).has_certificates:
            ours[name] = instance
        else:
            problems[name] = given.document(name).text.text.encode()
    files = dict(contents.files(ours, problems, rank, title))
    check_folder(output, files, [instances])
    for path in (os.path.join(output, name) for name in files if name.endswith((".cert", ".json"))):
        if os.path.isfile(path) and not Clues(read(path), encoding).is_bare_instance:
            raise unwritable(path, "that would destroy a file that is not just an instance")
    write_folder(output, files)
    for note in given.notes:
        log_note(f"note: {note}")
    if problems:
        why = "DISPLIB's own verifier is one file of Python, which serves students as well"
        log_note(f"note: {contents.CHECKER} does not judge {listed(problems)}; {why}")
    return tuple(files)
