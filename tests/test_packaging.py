"""A wheel, an editable install and a git URL each work, in the checkout's root and outside it."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import DATA, ROOT

USE = (
    "import certcheck, sys; from certcheck.shipped import folder;"
    "print(certcheck.check(sys.argv[1]).verdict, len(list(folder('proofs').rglob('*.py'))))"
)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["wheel", "editable", "git"])
def test_an_install_finds_its_grammar_and_proofs(how, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for name in ("certcheck", "grammar", "proofs"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    if how == "git":
        identity = "-c", "user.name=test", "-c", "user.email=test@example.invalid"
        for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
            subprocess.run(["git", *identity, *command], cwd=source, check=True)
    what = {"wheel": [source], "editable": ["-e", source], "git": [f"git+{source.as_uri()}"]}[how]
    install = ["install", "-q", "--no-deps", "--no-build-isolation", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", *install, *what], check=True)
    env = os.environ | {"PYTHONPATH": str(source if how == "editable" else site)}
    for folder in (tmp_path, source):
        command = [sys.executable, "-c", USE, DATA / "verdicts/optimal.cert"]
        printed = subprocess.check_output(command, cwd=folder, env=env, text=True)
        assert printed == f"verified {len(list(ROOT.glob('proofs/**/*.py')))}\n"
