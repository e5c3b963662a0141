"""What `certcheck check` shows and writes. No output that fails keeps another from being made."""

import sys
from collections.abc import Callable, Iterable
from contextlib import closing, nullcontext, redirect_stdout

from certcheck.cli import records, terminal
from certcheck.files.outputs import check_writable, write
from certcheck.files.streams import STREAM
from certcheck.judge import ranking
from certcheck.judge.batch import Batch
from certcheck.judge.results import CheckResult, Judged, check_lines
from certcheck.options import refuse
from certcheck.outcomes import MalformedError, Verdict


class Reporter:
    """Takes the results of a batch. `metric` ranks them, and a `table` ends what is shown."""

    def __init__(
        self, csv: str | None, junit: str | None, as_json: bool, metric: str | None, table: bool
    ) -> None:
        self.csv, self.junit, self.as_json = csv, junit, as_json
        self.metric, self.table = metric, table and not as_json
        self.reports = [path for path in (csv, junit) if path is not None]
        self._done: set[int] = set()
        self.code = Verdict.VERIFIED.exit_code
        self._rows: list[Judged] = []
        self._notes: list[str] = []
        self._unwritable = self._has_shown = False
        self._terminal_error: OSError | None = None
        if as_json and STREAM in self.reports:
            raise refuse("--json and a report cannot both go to standard output")

    def check_reports(self) -> None:
        """Say now which report cannot be written. If none can, the work does not start."""
        for path in list(self.reports):
            try:
                check_writable(path)
            except MalformedError as error:
                self.reports.remove(path)
                if not self.reports:
                    raise
                self._complain(error)

    def note(self, notes: list[str]) -> None:
        """Say what was skipped or left undone."""
        self._notes = notes
        self._say((f"note: {note}" for note in notes), err=True)

    def take(self, batch: Batch) -> int:
        """Run the batch, and return the exit code. What an interrupted one has judged is kept."""
        try:
            with terminal.progress() as progress, closing(batch.results(progress)) as results:
                for judged in results:
                    self._keep(judged)
                    self._show_result(judged.result)
            self._write_reports(self._rows)
        except (KeyboardInterrupt, Exception) as error:
            self._cut_short(batch, interrupted=isinstance(error, KeyboardInterrupt))
            raise
        self._show_table()
        return self._exit_code()

    def _cut_short(self, batch: Batch, interrupted: bool) -> None:
        """The reports come first, since a reader such as a pager can hold up what is shown."""
        unfinished = list(batch.unfinished())
        for judged in unfinished:
            self._keep(judged)
        if not self._done and not interrupted:
            return
        partial = ranking.partial_row(len(self._done), len(batch.files))
        self._write_reports([*self._rows, partial])
        for judged in unfinished:
            self._show_result(judged.result)
        self._show_table()
        if self.reports or self.table:
            self._say([f"note: {partial.result.problems[0].message}"], err=True)

    def _keep(self, judged: Judged) -> None:
        result = judged.result
        if self.reports or self.table:
            self._rows.append(ranking.trimmed(judged))
        self._done.add(judged.number)
        self.code = self.code or result.verdict.exit_code

    def _show_result(self, result: CheckResult) -> None:
        if self.as_json:
            self._say([records.line(result)])
        elif not self.table or result.problems or result.notes or result.claims:
            self._say(check_lines(result))
            self._has_shown = True

    def _write_reports(self, rows: list[Judged]) -> None:
        if self.csv is not None:
            self._write(self.csv, lambda: ranking.as_csv(rows, self.metric))
        if self.junit is not None:
            self._write(self.junit, lambda: ranking.as_junit(rows, self._notes))

    def _show_table(self) -> None:
        if self.table and self._rows:
            self._say([""] if self._has_shown else [])
            self._show(lambda: terminal.table(ranking.as_table(self._rows, self.metric)))
            self._say([ranking.totals(self._rows, self.metric)])

    def _exit_code(self) -> int:
        """That of the first file that is not verified, unless an output has failed."""
        if self._unwritable:
            return Verdict.MALFORMED.exit_code
        if self._terminal_error:
            raise self._terminal_error
        return self.code

    def _write(self, path: str, content: Callable[[], str | bytes]) -> None:
        try:
            if path in self.reports:
                write(path, content())
        except MalformedError as error:
            self._complain(error)
        except BrokenPipeError as error:
            self._terminal_error = error

    def _complain(self, error: MalformedError) -> None:
        self._unwritable = True
        self._show(lambda: terminal.complain(Verdict.MALFORMED, error.problem, self.as_json))

    def _say(self, lines: Iterable[str], err: bool = False) -> None:
        self._show(lambda: terminal.say(lines, err=err))

    def _show(self, show: Callable[[], None]) -> None:
        """If the reader has left or the disk is full, work goes on for the sake of the reports."""
        try:
            with redirect_stdout(sys.stderr) if STREAM in self.reports else nullcontext():
                show()
        except OSError as error:
            if not self.reports:
                raise
            self._terminal_error = error
