import os
import re
import warnings
from itertools import combinations
from xml.etree import ElementTree

import pytest
from matplotlib.textpath import TextPath

import certcheck
from certcheck.cli.main import main
from certcheck.formats.pictures import painter
from certcheck.formats.pictures.frame import Box
from certcheck.formats.pictures.page import page
from certcheck.formats.pictures.shapes import SMALL_TEXT, Caption, flattened
from certcheck.formats.pictures.svg import svg_file
from certcheck.formats.pictures.view import Extent, View
from certcheck.formats.writer import write_certificate
from certcheck.kernel.rules import violations
from certcheck.models.incomb.diagram import diagram
from certcheck.models.incomb.pens import Pens, Prominence
from certcheck.models.incomb.scene import MAX_DRAWN, compose
from certcheck.models.pictures import fault_svg
from tests.support import BEST, DATA, LINE, cert, parse, run, saved


def scene_of(text, chains=False, stations=None, times=None):
    document = parse(text)
    instance, schedule, *_ = document.certificate
    view = View(stations and Extent(*stations), times and Extent(*times), chains=chains)
    return compose(instance, schedule, violations(instance, schedule), view)


def svg_of(scene):
    return svg_file(page(diagram(scene, small=False)))


def test_the_scene_has_waits_entries_the_worst_train_and_holes():
    scene = scene_of(cert(LINE, BEST), chains=True)
    a, b = scene.tracks
    assert (a.points, a.marked) == ([(1, 0), (1, 1), (4, 4)], True)
    assert (b.points, b.marked, b.chain) == ([(2, 1), (3, 2)], False, 0)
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
        ("draw", "optimal.cert", "-o", tmp_path / "a.svg", "--train", "nobody"),
        ("convert", "long-wait.cert", "--to", "csv", "-o", tmp_path / "a.csv"),
        ("convert", "long-wait.cert", "--to", "displib", "-o", tmp_path / "a"),
    ):
        assert run(*arguments, cwd=DATA / "verdicts").returncode == 2
    assert list(tmp_path.iterdir()) == []


def queue(stations, name="train-{}"):
    """A train at each station, and an external one that waits until they have all gone by."""
    lines = [f"stations 0..{2 * stations}\n"]
    for s in range(stations):
        train = name.format(s)
        lines.append(f"internal {train} {s} -> {s + stations}\nmove {train} 1..{stations}\n")
    middle = stations // 2
    return cert(*lines, f"external late {middle} -> {middle}\nmove late {middle + 1}\n")


@pytest.mark.parametrize("stations", [20, 60, 400])
def test_no_name_covers_another(stations):
    scene = scene_of(queue(stations), stations=(0, stations))
    boxes = {
        shape.text: TextPath(shape.baseline, shape.text, size=SMALL_TEXT).get_extents()
        for _, _, shape in flattened(diagram(scene, small=False).body.shapes)
        if isinstance(shape, Caption) and shape.size == SMALL_TEXT
    }
    boxes = {text: box.translated(-box.width / 2, 0) for text, box in boxes.items()}
    assert "late" in boxes
    assert len(boxes) > (10 if stations < 100 else 0)
    assert not any(a.overlaps(b) for a, b in combinations(boxes.values(), 2))


def test_in_a_crowd_the_worst_train_is_on_top_and_has_a_close_up():
    scene = scene_of(queue(MAX_DRAWN + 1), stations=(0, 2 * MAX_DRAWN))
    pens = Pens(scene, station_width=0.1)
    above = [
        track.name for track in scene.tracks if pens.of_track(track).prominence > Prominence.CROWD
    ]
    assert (above, "one in 2 of the 5,002 trains is drawn" in scene.remarks) == (["late"], True)
    assert "late" in [track.name for track in scene.close_up.tracks]


def test_a_reductions_partition_is_shown_whatever_the_trains_are_called():
    made = parse(certcheck.reduction([4, 4, 4, 4, 5, 5, 5, 5, 6]).certificate).certificate
    trains = [train._replace(name=f"t{n}") for n, train in enumerate(made.instance.trains)]
    renamed = made._replace(instance=certcheck.Instance(made.instance.last_station, trains))
    scene = scene_of(write_certificate(renamed), chains=True)
    alpha = 12
    rows = [sorted(t.length // alpha for t in row[:3]) for row in scene.featured.values()]
    assert sorted(rows) == [[4, 4, 6], [4, 5, 5], [4, 5, 5]]
    shown = "".join(ElementTree.fromstring(svg_of(scene)).itertext())
    for row in scene.featured.values():
        assert all(f"{track.name} ({track.length})" in shown for track in row)
        station, time = row[-1].points[-1]
        assert scene.stations.meets(station, station)
        assert scene.times.meets(time, time)


def test_ways_are_cut_to_the_window_exactly():
    far = 10**12
    window = Box(far, far, far + 4, far + 4)
    assert window.clip([(0, 1), (2 * far, 2 * far + 1)]) == [[(far, far + 1), (far + 3, far + 4)]]
    assert window.clip([(0, 9), (2 * far, 2 * far + 9)]) == []
    there_and_back = [(1, 1), (7, 1), (7, 3), (1, 3)]
    assert Box(0, 0, 4, 4).clip(there_and_back) == [[(1, 1), (4, 1)], [(4, 3), (1, 3)]]


def test_a_picture_does_not_grow_with_the_numbers():
    def size(n):
        text = cert(f"stations 0..{n}\nexternal B {n} -> {n}\nmove B {1000 * n}\n")
        return len(svg_of(scene_of(text, True, (n - 9, n), (0, 1000 * n))))

    assert size(10**9) < 2 * size(100)


def test_the_picture_of_a_fault_can_stand_in_a_page():
    crash = cert(LINE, "move A 1..3\nmove B 1..2\n").replace(" A ", ' "<b>&" ')
    svg = fault_svg(parse(crash))
    assert svg.startswith("<svg viewBox=")
    assert not re.search("<style|<b>|http| id=", svg)
    assert "<b>&" in ElementTree.fromstring(svg).itertext()


def test_a_png_has_a_font_for_each_name_or_a_note(tmp_path, capsys, monkeypatch):
    script_g = "\u210a"  # not in the main font, but in another that comes with Matplotlib
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(painter.families_for(f"A{script_g}")) == 2
    monkeypatch.setattr(painter, "_installed", list)
    file = saved(tmp_path / "a.cert", cert(LINE, BEST).replace(" A ", ' "のぞみ" '))
    assert main(["draw", str(file), "-o", str(tmp_path / "a.png")]) == 0
    assert "note: no font here has the characters ぞ の み" in capsys.readouterr().err


def test_standard_streams_and_a_backend_that_is_not_installed():
    env = os.environ | {"MPLBACKEND": "no such backend"}
    done = run("draw", "-", "-o", "-", input=cert(LINE, BEST), env=env)
    assert (done.returncode, ElementTree.fromstring(done.stdout).tag[-3:]) == (0, "svg")
    assert "B" in run("chains", "-", input=cert(LINE, BEST)).stdout


def test_a_picture_never_replaces_its_input(tmp_path):
    file = saved(tmp_path / "misnamed.svg", cert(LINE, BEST))
    with pytest.raises(certcheck.MalformedError):
        certcheck.draw(file, file)
    assert file.read_text() == cert(LINE, BEST)
