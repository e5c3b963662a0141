"""The program in a handout's check.pyz: `check --no-solver` for the instances beside it."""

import argparse
import sys
from zipfile import ZipFile

from certcheck.files.inputs import File
from certcheck.files.tree import Tree
from certcheck.formats.workbook import is_workbook
from certcheck.judge.claims import settle_without_solver
from certcheck.judge.examine import Received, examine
from certcheck.judge.failures import rejected
from certcheck.judge.instances import Instances
from certcheck.judge.results import CheckResult, check_lines
from certcheck.judge.settings import Settings
from certcheck.judge.submissions import Submission, submissions
from certcheck.messages import printable
from certcheck.outcomes import Problem, Rule, Verdict
from certcheck.workers.child import tune
from certcheck.workers.pool import Inline

INSTANCES = "instances/"


def main(archive: str) -> int:
    """The exit code is that of the first file that is not verified."""
    tune()
    with ZipFile(archive) as own:
        names = [name for name in own.namelist() if name.startswith(INSTANCES)]
        files = {n[len(INSTANCES) : -len(".cert")]: File(n, own.read(n)) for n in names}
    parser = argparse.ArgumentParser(
        description=f"Check schedules for: {', '.join(files)}.".replace("%", "%%")
    )
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, a folder or a zip")
    parser.add_argument("--encoding", metavar="NAME", help="of files not in UTF-8, such as cp1250")
    options = parser.parse_args()
    settings = Settings(encoding=options.encoding, instances=Instances(files, options.encoding))
    results = []
    with Tree(options.encoding) as tree:
        for node, path, sender in map(Submission.of, submissions(tree, options.paths)):
            for result in _results(settings, Received(tree.read(node), path, sender)):
                if node.parts and any(problem.rule is Rule.NO_ENTRY for problem in result.problems):
                    tree.skipped.add("no schedule", result.file)
                else:
                    _say(list(check_lines(result)))
                    results.append(result)
        _say([f"note: {note}" for note in tree.notes()])
    if not results:
        _say(["found no schedule to check"])
        return Verdict.MALFORMED.exit_code
    legal = {result.instance for result in results if result.max_stretch is not None}
    if len(results) > 1 and (lacking := [name for name in files if name not in legal]):
        _say([f"note: found no legal schedule for {', '.join(lacking)}"])
    return next((code for result in results if (code := result.verdict.exit_code)), 0)


def _results(settings: Settings, job: Received) -> list[CheckResult]:
    try:
        if not (isinstance(job.file, File) and is_workbook(job.file.data)):
            return list(map(settle_without_solver, examine(settings, job, Inline())))
    except ImportError:  # of the readers of DISPLIB's JSON, which need a compiled library
        pass
    why = "this checker reads certificates and text timetables, so it cannot judge this file"
    name = job.file.name if isinstance(job.file, File) else job.path
    problem = Problem(
        Rule.UNDECIDED, why, name, hint="the judge can; to check it here, save it as CSV"
    )
    return [rejected(Verdict.UNDECIDED, problem)]


def _say(lines: list[str]) -> None:
    encoding = sys.stdout.encoding or "ascii"
    for line in lines:
        print(printable(line).encode(encoding, "backslashreplace").decode(encoding))
