"""The output folder. Only files that an earlier contest wrote are ever replaced or removed."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from certcheck.files.outputs import check_folder, write_folder
from certcheck.judge.contest.naming import page_names
from certcheck.judge.contest.session import Meter
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.report import marks, pages
from certcheck.results.contest import ContestResult, Feedback

FEEDBACK, CSV, XLSX = "feedback", "marks.csv", "marks.xlsx"


def check_apart(output: str, submissions: str) -> None:
    """A folder among the submissions is passed over, so it must not be a team's."""
    folder = Path(output)
    if not Path(os.path.realpath(folder / FEEDBACK)).is_relative_to(os.path.realpath(submissions)):
        return
    if os.path.isdir(output) and os.listdir(output) and not pages.is_ours(folder / pages.INDEX):
        raise _refusal(folder, "the results would be mixed with the submissions")


class Publisher:
    """Writes a contest's results. It refuses a folder that will not do as soon as it is made."""

    def __init__(self, output: str, teams: Sequence[str]) -> None:
        self._folder, self._feedback = Path(output), Path(output, FEEDBACK)
        self._pages = page_names(teams)
        check_folder(output, [pages.INDEX, CSV, XLSX])
        check_folder(self._feedback, self._pages.values())
        tests: dict[Path, Callable[[Path], bool]] = {
            self._folder / pages.INDEX: pages.is_ours,
            self._folder / CSV: marks.is_our_csv,
            self._folder / XLSX: marks.is_our_xlsx,
        }
        tests |= {self._feedback / name: pages.is_ours for name in self._pages.values()}
        for path, is_ours in tests.items():
            if os.path.lexists(path) and not (os.path.isfile(path) and is_ours(path)):
                raise _refusal(path, "that would destroy a file that is not as a contest wrote it")

    def publish(
        self, result: ContestResult, feedback: Callable[[str], list[Feedback]], progress: Meter
    ) -> None:
        """Write the marks and the leaderboard, and then a page at a time."""
        places = {team: f"{FEEDBACK}/{name}" for team, name in self._pages.items()}
        reports: dict[str, str | bytes] = {
            pages.INDEX: pages.index_page(result),
            CSV: marks.marks_csv(result, places),
            XLSX: marks.marks_xlsx(result, places),
        }
        write_folder(self._folder, reports)
        # All earlier pages go first: whatever stops the writing, none outlives its marks.
        for path in list(self._feedback.glob("*.html")):
            if path.is_file() and pages.is_ours(path):
                _remove(path)
        for done, team in enumerate(result.teams, 1):
            name = self._pages[team.team]
            page = pages.team_page(result, team, feedback(team.team), name)
            write_folder(self._feedback, {name: page})
            progress("pages", done, len(result.teams))


def _remove(path: Path) -> None:
    try:
        path.unlink()
    except OSError as error:
        raise _refusal(path, error.strerror or "the earlier page stays") from None


def _refusal(path: Path, why: str) -> MalformedError:
    hint = "move what is in the way, or give -o another folder"
    return MalformedError(Problem(Rule.UNWRITABLE, f"cannot write: {why}", str(path), hint=hint))
