"""`python -m certcheck`."""

from certcheck.cli.main import run

run()
