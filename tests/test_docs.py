"""The commands and examples that the docs show, run in a copy of docs/examples."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

import certcheck
from tests.support import ROOT, run, saved

EXAMPLES = ROOT / "docs/examples"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def check_transcript(transcript, folder):
    """In the output shown, `...` stands for anything."""
    for step in re.split(r"(?m)^\$ ", transcript)[1:]:
        command, _, shown = step.partition("\n")
        program, *arguments = shlex.split(command, comments=True)
        done = run(*arguments, cwd=folder)
        pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n|\.\.\.", shown)))
        assert program == "certcheck"
        assert done.returncode in ((3,) if ": undecided, " in shown else (0, 1)), done
        assert re.fullmatch(pattern, done.stdout + done.stderr, re.DOTALL), done


@pytest.mark.slow
@each_page
def test_the_examples_work_as_shown(page, tmp_path):
    folder = shutil.copytree(EXAMPLES, tmp_path / "examples")
    for kind, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text()):
        if kind == "console":
            check_transcript(block, folder)
        elif kind == "cert":
            solver = None if "evidence" in block else "z3"
            assert (
                certcheck.check(saved(folder / "a.cert", block), solver=solver).verdict
                == "verified"
            )
        elif kind == "python" and block.startswith('"""'):
            assert block in [path.read_text() for path in EXAMPLES.glob("*.py")]
        elif kind == "python":
            subprocess.run([sys.executable, "-c", block], cwd=folder, check=True)
        elif kind == "text":
            assert any(block in path.read_text() for path in EXAMPLES.glob("*.*")), block
        else:  # installing, clusters and long audits have tests of their own
            assert kind == "sh"


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text().lower())
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


@each_page
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / path if path else page
        assert linked.exists()
        assert not anchor or anchor in anchors(linked)


def test_the_readmes_first_command_verifies_an_optimal_certificate():
    arguments = re.search(r"bin/certcheck (.*)", PAGES[0].read_text())[1].split()
    done = run(*arguments, cwd=ROOT)
    assert (done.returncode, "claim optimal max-stretch: holds" in done.stdout) == (0, True)


def test_every_public_name_is_in_the_manual():
    manual = "".join(page.read_text() for page in PAGES)
    missing = [name for name in certcheck.__all__ if not re.search(rf"`{name}\b", manual)]
    assert missing == []
