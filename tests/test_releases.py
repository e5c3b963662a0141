"""A program written against a release keeps working. Never record a stored release again."""

import json

import pytest

from tests import release
from tests.support import DATA

RELEASES = {
    path.parent.name: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(DATA.glob("release-*/interface.json"))
}


def each(part):
    cases = [
        pytest.param(key, promise, id=f"{name}: {key}")
        for name, recorded in RELEASES.items()
        for key, promise in recorded[part].items()
    ]
    return pytest.mark.parametrize(("key", "promise"), cases)


def assert_takes_the_same_calls(old, new):
    now = {parameter["name"]: parameter for parameter in new}
    for position, parameter in enumerate(old):
        if parameter["kind"] != "KEYWORD_ONLY":
            assert new[position]["name"] == parameter["name"]
            assert new[position]["kind"] == parameter["kind"]
        kept = now.pop(parameter["name"])
        if "default" in parameter:
            assert "default" in kept
            assert parameter["default"] in (kept["default"], "(an object)")
    assert [name for name, added in now.items() if "default" not in added] == []


@each("names")
def test_a_public_name_keeps_its_shape(key, promise):
    now = release.names()[key]
    assert_takes_the_same_calls(promise.get("parameters", []), now.get("parameters", []))
    for method, parameters in promise.get("methods", {}).items():
        assert_takes_the_same_calls(parameters, now["methods"][method])
    for part in ("attributes", "bases"):
        assert set(promise.get(part, ())) <= set(now.get(part, ()))
    assert promise.get("members", {}).items() <= now.get("members", {}).items()


@each("options")
def test_a_command_keeps_its_options(key, promise):
    now = release.options()[key]
    for flag, old in promise.items():
        assert now[flag]["flag"] == old["flag"]
        assert now[flag]["default"] == old["default"]
        assert set(old["choices"]) <= set(now[flag]["choices"])
    required = {flag for flag, option in now.items() if option["required"]}
    assert required <= {flag for flag, option in promise.items() if option["required"]}


@each("outcomes")
def test_a_command_line_keeps_its_exit_code_and_keys(key, promise):
    now = release.outcome(key)
    assert now["exit"] == promise["exit"]
    assert set(promise["keys"]) <= set(now["keys"])
