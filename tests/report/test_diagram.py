from xml.etree import ElementTree

import pytest

import certcheck
from certcheck.kernel.rules import violations
from certcheck.report.scene import compose
from tests.support import BEST, DATA, LINE, cert, parse, run, saved


def scene_of(text, chains=False, stations=None, times=None):
    document = parse(text)
    instance, schedule, *_ = document.certificate
    return compose(document, schedule, violations(instance, schedule), chains, stations, times)


def test_the_scene_has_waits_entries_the_worst_train_and_holes():
    scene = scene_of(cert(LINE, BEST), chains=True)
    a, b = scene.tracks
    assert (a.points, a.stressed) == ([(1, 0), (1, 1), (4, 4)], True)
    assert (b.points, b.stressed, b.chain) == ([(2, 1), (3, 2)], False, 0)
    assert scene.holes == [(0, ((0, 0), (2, 1)))]


def test_a_long_line_is_shown_around_its_first_problem():
    text = cert("stations 0..9000\ninternal A 0 -> 9000\ninternal B 7000 -> 9000\n")
    text = text.replace("end", "move A 1..9000\nmove B 8001..10000\nend")
    scene = scene_of(text)
    assert (scene.stations, scene.times) == ((6980, 7020), (6980, 7020))
    assert [(fault.station, fault.time) for fault in scene.faults] == [(7000, 7000)]
    assert [track.name for track in scene_of(text, stations=(0, 9), times=(0, 9)).tracks] == ["A"]


def test_names_stay_text_in_svg(tmp_path):
    file = saved(tmp_path / "<b>.cert", cert(LINE, BEST).replace(" A ", ' "<a>$\\\\x$\\u0001" '))
    assert run("draw", file, "--chains", "-o", tmp_path / "a.svg").returncode == 0
    tree = ElementTree.parse(tmp_path / "a.svg")
    assert "<a>$\\x$\\x01" in {text.strip() for text in tree.getroot().itertext()}


@pytest.mark.parametrize(
    "name", ["long-wait", "eager-blocked", "train-left-out", "overshoots", "stops-short"]
)
def test_unusual_schedules_become_png(name, tmp_path):
    broken = certcheck.draw(DATA / f"verdicts/{name}.cert", tmp_path / "a.png", chains=True)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert bool(broken) == (name != "long-wait")


def test_what_cannot_be_drawn_or_converted_is_refused(tmp_path):
    for arguments in (
        ("draw", "optimal.cert", "-o", tmp_path / "a.gif"),
        ("draw", "optimal.cert", "-o", tmp_path / "a.svg", "--times", "9..1"),
        ("draw", "instance-only.cert", "-o", tmp_path / "a.svg"),
        ("convert", "long-wait.cert", "--to", "csv", "-o", tmp_path / "a.csv"),
        ("convert", "long-wait.cert", "--to", "displib", "-o", tmp_path / "a"),
    ):
        assert run(*arguments, cwd=DATA / "verdicts").returncode == 2
    assert list(tmp_path.iterdir()) == []
