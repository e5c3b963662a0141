"""A release's programs keep working, and its files open. Never record a release again."""

import json

import pytest

import certcheck
from tests import release
from tests.support import DATA, parse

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


@pytest.mark.parametrize(
    ("name", "version", "trains", "claims"),
    [
        ("release-1/clausal.cert", 1, 59, ["max-stretch = 16/7", "optimal max-stretch"]),
        ("release-2/weights.cert", 2, 1420, ["best max-stretch > 135/26"]),
        ("release-2/arrivals.cert", 2, 56, ["best max-stretch >= 3/2", "best max-delay >= 5"]),
        ("release-3/flow.cert", 3, 116, ["max-delay = 23", "best max-delay >= 20"]),
        ("release-3/deadlock.cert", 3, 5, ["infeasible"]),
        ("release-3/splits.cert", 3, 12, ["max-stretch = 25/16", "optimal max-stretch"]),
    ],
)
def test_a_stored_file_opens_whole_and_needs_no_solver(name, version, trains, claims):
    content = (DATA / name).read_bytes()
    assert content.startswith(b"certcheck %d\n" % version)
    assert len(parse(content).certificate.instance.trains) == trains
    result = certcheck.check(DATA / name, solver=None)
    assert [(claim.claim, claim.holds) for claim in result.claims] == [(c, True) for c in claims]
    assert (result.verdict, result.problems) == ("verified", ())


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


@pytest.mark.slow
@each("outcomes")
def test_a_command_line_keeps_its_exit_code_and_keys(key, promise):
    now = release.outcome(key)
    assert now["exit"] == promise["exit"]
    assert set(promise["keys"]) <= set(now["keys"])
