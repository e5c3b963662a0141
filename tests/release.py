"""The promises of a release as plain data: names, signatures, options, JSON keys and exit codes.

`python -m tests.release > tests/data/release-N/interface.json` records a new release.
"""

import dataclasses
import enum
import inspect
import json
import shutil
import tempfile
from functools import cache
from pathlib import Path

import click

import certcheck
from certcheck.cli.main import command
from tests.support import ROOT, run_json

COMMAND_LINES = [
    "check optimal.cert",
    "check optimal.cert --no-solver",
    "check optimal.cert --engine both",
    "check submissions/crash.cert --instance task.cert",
    "check submissions/typo.cert --instance task.cert",
    "check submissions --instance task.cert --csv m.csv --junit m.xml",
    "check task.cert",
    "check absent.cert",
    "solve task.cert",
    "solve task.cert --method paper -o paper.cert",
    "solve absent.cert",
    "bounds lemma1-printed.cert --against-optimum",
    "chains optimal.cert",
    "reduction 3 3 4",
    "reduction 4 4 4 4 4 6 --construction loose.py",
    "reduction 1 2",
    "proofs falls.py -o found",
    "proofs lemma3 --instance task.cert",
    "convert optimal.cert --to csv -o out.csv",
    "convert submissions/crash.cert --instance task.cert --to displib -o exported",
    "draw optimal.cert -o out.svg",
    "generate mixed --stations 5",
    "contest contest/instances contest/teams -o results",
    "check lemma1-printed.cert --require-schedule",
    "reduction --construction halves.py",
    "proofs conservation --smtlib steps",
    "check displib/solutions --instance displib/problems",
    "solve displib/problems/junction.json -o solution.json",
    "solve passing.cert --evidence -o best.cert",
    "solve deadlock.cert -o none.cert",
    "handout contest/instances -o handout",
    "contest contest/instances contest/teams --roster contest/roster.csv --anonymous -o results",
    "contest contest/instances contest/teams --against reference",
    "worst line_first.py --stations 3 --effort 1 -o found",
]


def plain(default):
    """A default as JSON holds it. One that JSON cannot hold is only known to exist."""
    return default if isinstance(default, str | int | None) else "(an object)"


def signature(function):
    return [
        {"name": p.name, "kind": p.kind.name}
        | ({} if p.default is p.empty else {"default": plain(p.default)})
        for p in inspect.signature(function).parameters.values()
    ]


def public_name(value):
    if inspect.ismodule(value):
        return {"attributes": sorted(value.__all__)}
    if inspect.isfunction(value):
        return {"parameters": signature(value)}
    if issubclass(value, enum.Enum):
        return {"members": {member.name: member.value for member in value}}
    if issubclass(value, Exception):
        return {"bases": [base.__name__ for base in value.__mro__]}
    own = {name: item for name, item in vars(value).items() if not name.startswith("_")}
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    methods = [
        name for name, item in own.items() if isinstance(item, staticmethod) or callable(item)
    ]
    described = {
        "attributes": sorted({*own, *(f.name for f in fields if not f.name.startswith("_"))}),
        "methods": {name: signature(getattr(value, name)) for name in methods},
    }
    # `Cases` are made by their three methods alone.
    return described | ({} if value is certcheck.Cases else {"parameters": signature(value)})


def names():
    return {name: public_name(getattr(certcheck, name)) for name in certcheck.__all__}


def options():
    context, found = click.Context(command), {}
    for name in command.list_commands(context):
        parameters = command.get_command(context, name).params
        found[name] = {
            flag: {
                "flag": option.is_flag,
                "required": option.required,
                "default": option.default if isinstance(option.default, str) else None,
                "choices": list(getattr(option.type, "choices", ())),
            }
            for option in parameters
            if isinstance(option, click.Option)
            for flag in option.opts
        }
    return found


def keys(value, path=""):
    """The path to each key in some JSON."""
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path)}
    if isinstance(value, dict):
        return {k for key in value for k in (path + key, *keys(value[key], f"{path}{key}."))}
    return set()


@cache  # each release asks again
def outcome(line):
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(ROOT / "docs/examples", Path(scratch, "examples"))
        code, records = run_json(*line.split(), cwd=folder)
    return {"exit": code, "keys": sorted(keys(records))}


if __name__ == "__main__":
    outcomes = {line: outcome(line) for line in COMMAND_LINES}
    print(json.dumps({"names": names(), "options": options(), "outcomes": outcomes}, indent=1))
