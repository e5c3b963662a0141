"""Coverage-guided fuzzing: python -m tests.fuzz TARGET RUNS [libFuzzer options]

TARGET is readers, workbooks, archives or evidence.
"""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(
    include=["certcheck.files", "certcheck.formats", "certcheck.kernel"]
):
    from tests.fuzz import targets

LONGEST = {"readers": 2_500, "workbooks": 16_000, "archives": 1_500, "evidence": 64}
WORDS = r"""certcheck stations internal external move schedule eager enter claim best optimal end
max-stretch makespan max-delay evidence step from until trains -> .. >= <= \x22 \\u # \x0d
\xc2\xa0 \xef\xbb\xbf \xcc\x81 train station time operation events 1000000000000 .0 ;
weight arrival departure t0 / | start_lb release_time successors"""

name, runs, *options = sys.argv[1:]
target, outcomes = getattr(targets, name), Counter()
folder = Path(tempfile.mkdtemp(prefix="certcheck-fuzz-"))
(corpus := folder / "corpus").mkdir()
for number, seed in enumerate(targets.seeds(name)):
    (corpus / str(number)).write_bytes(seed)
(folder / "words").write_text("".join(f'"{word}"\n' for word in WORDS.split()))


def one(data):
    outcomes[str(target(data))] += 1
    if outcomes.total() == int(runs):
        print(f"{name}: {int(runs):,} inputs, no fault: {dict(outcomes)}", flush=True)


def overwritten(data, random):
    """A binary file is full of offsets, so most bytes that are put in or taken out just end it."""
    changed = bytearray(data)
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(data))
        changed[at] = random.choice((0, 1, 0xFF, data[at] ^ 1, random.randrange(256)))
    return bytes(changed)


def mutate(data, most, seed):
    """Patterns hide their insides from coverage, so most changes are made to words and lines."""
    random = Random(seed)
    is_xml = name == "workbooks" and data[1:2] == b"<"
    if not (name == "readers" or is_xml) or len(data) < 9 or random.random() < 0.2:
        return overwritten(data, random) if data.count(0) > 50 else atheris.Mutate(data, most)
    lines = re.split(rb"(?=<)", data[1:]) if is_xml else data[1:].splitlines(keepends=True)
    other = data[1:] + b" x" if is_xml else random.choice(targets.seeds())[1:]
    at, kind = random.randrange(len(lines)), random.randrange(8)
    if kind < 2:
        lines[at : at + kind] = random.choice(
            ([], [random.choice(lines if is_xml else other.splitlines(True))])
        )
    elif found := list(re.finditer(rb"[0-9]+" if kind < 7 else rb"[<>=]+|[\w-]+", lines[at])):
        word = random.choice(found)
        new = random.choice(re.findall(rb"[<>=]+|[\w-]+", other))
        if word[0].isdigit() and len(word[0]) < 20:
            new = b"%d" % abs(int(word[0]) + random.choice((-2, -1, 1, 2)))
        lines[at] = lines[at][: word.start()] + new + lines[at][word.end() :]
    return (data[:1] + b"".join(lines))[:most]


fixed = [f"-runs={runs}", "-seed=1", "-timeout=30", f"-artifact_prefix={folder}/"]
fixed += [f"-max_len={LONGEST[name]}", "-mutate_depth=2"]
if name == "readers":
    fixed.append(f"-dict={folder}/words")
atheris.Setup([sys.argv[0], *fixed, *options, str(corpus)], one, custom_mutator=mutate)
atheris.Fuzz()
