import os
import pty
from contextlib import suppress
from fractions import Fraction

import pytest

import certcheck
from certcheck.models.load import load_instance
from tests.support import DATA, LINE, cert, run, run_json, saved, start

BENCH = DATA / "bench"
KNOWN = {"mixed-30": "3/2", "mixed-40": "16/7", "dense-30": 3, "dense-100": 3, "local-400": "9/4"}
KNOWN |= {"local-5000": 3, "mixed-80": 2}


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.slow
def test_known_optima_are_proved_within_1_gb_and_verify_with_no_solver(name, tmp_path):
    out, env = tmp_path / "out.cert", os.environ | {"CERTCHECK_MEMORY_MB": "450"}
    code, [result] = run_json(
        "solve", BENCH / f"{name}.cert", "--evidence", "-o", out, "--jobs", 2, env=env
    )
    assert (code, result["status"], result["lower"], result["upper"]) == (
        0,
        "optimal",
        *[KNOWN[name]] * 2,
    )
    code, [checked] = run_json("check", out, "--no-solver")
    assert (code, checked["max_stretch"]) == (0, KNOWN[name])


def test_z3_alone_is_a_complete_engine():
    code, [result] = run_json("solve", BENCH / "dense-30.cert", "--solver", "z3")
    assert (code, result["lower"], result["upper"], result["by"]) == (0, 3, 3, "z3")


def test_without_an_output_the_certificate_alone_is_on_standard_output(tmp_path):
    done = run("solve", saved(tmp_path / "a.cert", cert(LINE)), "--objective", "makespan")
    result = certcheck.check(saved(tmp_path / "b.cert", done.stdout))
    assert (result.verdict, result.claims[1].claim) == ("verified", "optimal makespan")


@pytest.mark.parametrize("timeout", [0.01, 2])
@pytest.mark.slow
def test_out_of_time_it_writes_its_best_schedule_and_both_bounds(timeout, tmp_path):
    out = tmp_path / "out.cert"
    code, [result] = run_json(
        "solve", BENCH / "saturated-60.cert", "--timeout", timeout, "--evidence", "-o", out
    )
    assert (code, result["status"]) == (3, "bounded")
    assert Fraction(result["lower"]) < Fraction(result["upper"])
    code, [checked] = run_json("check", out, "--no-solver")
    assert (code, checked["max_stretch"]) == (0, result["upper"])


@pytest.mark.slow
def test_the_fast_method_certifies_its_lower_bound(tmp_path):
    result = certcheck.solve(certcheck.generate("local", 3_000, 7), method="fast")
    assert (result.by, result.upper <= result.lower * Fraction(3, 2)) == ("kernel", True)
    assert (
        certcheck.check(saved(tmp_path / "a.cert", result.certificate), solver=None).verdict
        == "verified"
    )


@pytest.mark.slow
def test_an_instance_too_large_to_encode_is_undecided_with_the_reason(tmp_path):
    trains = [
        f"internal i{s} {s} -> 1000000000\nexternal e{s} {s} -> {s + 399}\n" for s in range(1, 601)
    ]
    file = saved(
        tmp_path / "a.cert",
        cert("stations 0..1000000000\n", *trains, "claim best max-delay <= 520\n"),
    )
    done = run("check", file)
    assert (done.returncode, "too large to encode" in done.stdout) == (3, True), done.stdout


@pytest.mark.parametrize("name", [*KNOWN, "saturated-60"])
def test_generate_gives_the_benchmark_instances(name):
    family, stations = name.split("-")
    assert certcheck.generate(family, int(stations), 1) == load_instance(BENCH / f"{name}.cert")


def test_an_instance_without_trains(tmp_path):
    result = certcheck.solve(certcheck.Instance(3, ()), evidence=True)
    assert certcheck.check(saved(tmp_path / "a.cert", result.certificate)).verdict == "verified"


@pytest.mark.slow
def test_long_work_shows_progress_on_a_terminal_and_not_in_the_json():
    ours, theirs = pty.openpty()
    env = os.environ | {"TERM": "xterm"}
    process = start(
        "solve", BENCH / "saturated-60.cert", "--timeout", 2, "--json", stderr=theirs, env=env
    )
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while piece := os.read(ours, 4096):
            shown += piece
    os.close(ours)
    assert b"best max-stretch is from" in shown
    assert process.communicate()[0].startswith('{"file"')


def test_bounds_gives_its_keys_and_says_what_is_outside_the_hypothesis():
    code, [result] = run_json("bounds", DATA / "optima/small-00.cert", "--against-optimum")
    keys = ("class", "trains", "lemma1", "lemma1_printed", "lemma3", "J", "w", "h", "optimum")
    assert (code, [result["classes"][0][key] for key in keys]) == (
        0,
        [1, 1, None, None, 1, 0, 1, 2, 1],
    )
    assert "internal train i0" in result["notes"][0]


@pytest.mark.parametrize(
    "command",
    [
        "",
        "check",
        "solve",
        "bounds",
        "reduction",
        "proofs",
        "draw",
        "chains",
        "convert",
        "generate",
    ],
)
def test_help_has_examples(command):
    done = run(*command.split(), "--help")
    assert (done.returncode, "Example" in done.stdout) == (0, True)


def test_the_public_api_is_all_there():
    names = [getattr(certcheck, name).__name__ for name in certcheck.__all__]
    assert [name.removeprefix("certcheck.") for name in names] == certcheck.__all__
    assert not hasattr(certcheck, "Search")


@pytest.mark.parametrize(
    ("text", "lead"),
    [
        ("train,station,time\nA,2,1\n", "a timetable does not hold its instance; "),
        ('{"events": []}', "a DISPLIB solution does not hold its instance; "),
        ("certcheck 1\nmove A 1\nend\n", "for a submission without its instance, "),
    ],
)
def test_a_schedule_alone_gets_advice_that_the_command_can_follow(text, lead, tmp_path):
    (file := tmp_path / "alone").write_text(text)
    assert f"{lead}join the two with `certcheck convert" in run("solve", file).stderr
    assert f"{lead}give --instance" in run("check", file).stdout
