"""Where a run's counterexamples, witnesses of ratios and proof scripts go."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from certcheck.conjectures.results import ProofResult
from certcheck.conjectures.sweeping.choice import Chosen
from certcheck.conjectures.sweeping.sweep import Finished
from certcheck.conjectures.witness import OTHER_FILES
from certcheck.files.outputs import check_folder, write_folder

_RATIOS = "ratios"  # a folder of their own keeps these apart from the counterexamples


class Folders:
    """The folders given as `-o` and `--smtlib`. Either may be None."""

    def __init__(self, counterexamples: str | None, scripts: str | None) -> None:
        self.counterexamples, self.scripts = counterexamples, scripts
        self._stems: dict[int, str] = {}  # by the position of the job
        check_folder(counterexamples)
        check_folder(scripts)

    def prepare(self, jobs: Sequence[object], instance: str | None) -> None:
        """Give each statement a name of its own, and refuse to write over any input."""
        inputs, uses = [instance], Counter[str]()
        for position, job in enumerate(jobs):
            if isinstance(job, Chosen):
                name = job.name
                uses[name.casefold()] += 1
                repeats = uses[name.casefold()]
                self._stems[position] = name if repeats == 1 else f"{name}~{repeats}"
                inputs += [*job.outline.files, *(file.name for file in job.subject.code.sources)]
        stems = self._stems.values()
        names = [name for stem in stems for name in (f"{stem}.cert", *_other_names(stem))]
        check_folder(self.counterexamples, names, inputs)
        if self.counterexamples:
            ratios = os.path.join(self.counterexamples, _RATIOS)
            old = [path.name for stem in stems for path in Path(ratios).glob(f"{stem}.*.cert")]
            check_folder(ratios, old, inputs)
        earlier = [path.name for stem in stems for path in self._scripts_of(stem)]
        check_folder(self.scripts, earlier, inputs)
        for folder in filter(None, (self.counterexamples, self.scripts)):
            write_folder(folder, {})

    def save(self, position: int, finished: Finished) -> str | None:
        """Write what a statement has to show. The result is its counterexample's path."""
        stem = self._stems.get(position)
        if self.scripts and finished.scripts:
            files = {
                f"{stem}.{n:04}.smt2": f"; {' '.join(step.split())}\n{text}"
                for n, (step, text) in enumerate(finished.scripts, 1)
            }
            write_folder(self.scripts, files)
        if not (self.counterexamples and finished.result.certificate):
            return None
        write_folder(self.counterexamples, {f"{stem}.cert": finished.result.certificate})
        return os.path.join(self.counterexamples, f"{stem}.cert")

    def save_the_rest(self, position: int, result: ProofResult) -> ProofResult:
        """Write the other certificates, and the witness of each worst ratio.

        The result has their paths in place of their texts.
        """
        others, ways = [], []
        if self.counterexamples and result.other_certificates:
            names = _other_names(self._stems[position])
            files = dict(zip(names, result.other_certificates, strict=False))
            write_folder(self.counterexamples, files)
            others = [os.path.join(self.counterexamples, name) for name in files]
        for n, tally in enumerate(result.ways, 1):
            path = None
            if self.counterexamples and tally.witness and result.status != "fails":
                folder = os.path.join(self.counterexamples, _RATIOS)
                name = f"{self._stems[position]}.{n}.cert"
                write_folder(folder, {name: tally.witness})
                path = os.path.join(folder, name)
            ways.append(replace(tally, witness=path))
        return replace(result, ways=tuple(ways), other_certificates=tuple(others))

    def _scripts_of(self, stem: str) -> list[Path]:
        return [] if self.scripts is None else list(Path(self.scripts).glob(f"{stem}.*.smt2"))


def _other_names(stem: str) -> list[str]:
    """No statement's name has a +."""
    return [f"{stem}+{n}.cert" for n in range(1, OTHER_FILES + 1)]
