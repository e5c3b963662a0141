import gzip
import os
from pathlib import Path

import pytest

import certcheck
from certcheck.files.tree import Tree
from certcheck.messages import printable
from tests.files.zips import zipped
from tests.support import BEST, LINE, TWO, cert, saved

GOOD, CRASH = cert(BEST), cert("move A 1..3\nmove B 1..2\n")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(Path("subs/good.cert"), GOOD)


def checked(*paths, instance=TWO, **options):
    results = certcheck.check_all(paths, instance=instance, jobs=1, **options)
    return [(result.file, result.verdict) for result in results], "\n".join(results.notes)


def test_linked_folders_are_judged_and_loops_end():
    saved(Path("elsewhere/crash.cert"), CRASH)
    links = {"subs/team": "../elsewhere", "elsewhere/back": "../subs", "subs/up": ".."}
    links |= {"subs/knot": "knot", "subs/broken": "nowhere", "subs/alias": "good.cert"}
    for link, target in links.items():
        os.symlink(target, link)
    verdicts, notes = checked("subs")
    assert verdicts == [
        ("subs/broken", "malformed"),
        ("subs/good.cert", "verified"),
        ("subs/knot", "malformed"),
        ("subs/team/crash.cert", "refuted"),
    ]
    assert all(name in notes for name in ("subs/up", "subs/team/back", "subs/alias"))


def test_links_that_fork_at_every_level_are_followed_once_each():
    for level in range(40):
        os.mkdir(str(level))
        for name in "ab":
            os.symlink(f"../{level + 1}" if level < 39 else "../subs", f"{level}/{name}")
    with Tree(once=False) as tree:
        assert len(list(tree.top("0").files())) == 2


def test_all_that_is_skipped_is_noted(caplog):
    debris = ["Thumbs.db", "Desktop.ini", "~$x.xlsx", ".hidden", "__MACOSX/a", "d/problem.json"]
    for name in debris:
        saved(Path("subs", name), "junk")
    saved(Path("subs/d/solution.json"), "junk")
    saved(Path("subs/old.csv"), "rank,file,verdict,max_stretch,makespan\n")
    os.mkdir("subs/vacant")
    verdicts, notes = checked("subs", instance=saved(Path("subs/task.cert"), cert(LINE)))
    assert verdicts == [("subs/good.cert", "verified"), ("subs/d/solution.json", "malformed")]
    for name in ("skipped 5", "Thumbs.db", "problem.json", "old.csv", "vacant", "task.cert"):
        assert name in notes
    assert "\n".join(caplog.messages) == notes


def test_a_file_is_judged_once_however_it_is_named():
    os.link("subs/good.cert", "hard")
    verdicts, notes = checked("subs/good.cert", "./subs/good.cert", "hard", "subs", "subs/")
    assert (verdicts, "skipped 4" in notes) == ([("subs/good.cert", "verified")], True)


def test_debris_that_a_pattern_names_is_skipped_but_never_passes_alone():
    junk = [saved(Path(name), "junk") for name in ("Thumbs.db", "desktop.ini")]
    assert checked(*junk, "subs/good.cert")[0] == [("subs/good.cert", "verified")]
    assert [verdict for _, verdict in checked(*junk)[0]] == ["malformed"] * 2


def test_zips_and_gzip_are_judged():
    inner = zipped({"crash.cert.gz": gzip.compress(CRASH.encode())})
    saved(Path("subs/all.zip"), zipped({"a/good.cert": GOOD, "b.zip": inner, "c.zip": inner[:50]}))
    task = saved(Path("task.cert.gz"), gzip.compress(cert(LINE).encode()))
    assert checked("subs", instance=task)[0] == [
        ("subs/all.zip/b.zip/crash.cert.gz", "refuted"),
        ("subs/all.zip/c.zip", "malformed"),
        ("subs/all.zip/a/good.cert", "verified"),
        ("subs/good.cert", "verified"),
    ]
    assert certcheck.check(saved(Path("one.zip"), inner), instance=TWO).verdict == "refuted"
    assert "holds 3 files" in certcheck.check("subs/all.zip").problems[0].message


@pytest.mark.parametrize("body", ["claim best max-stretch >= 1\n", ""])
def test_a_schedule_can_be_required(body):
    result = certcheck.check(saved(Path("a"), cert(LINE, body)), require_schedule=True)
    assert (result.verdict, result.problems[0].rule) == ("refuted", "no-schedule")
    assert certcheck.check("subs/good.cert", instance=TWO, require_schedule=True).max_delay == 1


def test_names_are_shown_as_typed_but_cannot_steer_the_terminal():
    typed = "山田\u3000太郎 می\u200cخواهم 👩\u200d🔬 1\u202f000 \U0001fae8"
    assert printable(typed) == typed
    steering = "\x1b\n\x85\u2028\u202e\u2066\u200f\udcff\uffff"
    assert printable(steering) == ascii(steering)[1:-1]
