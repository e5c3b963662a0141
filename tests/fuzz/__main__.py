"""Coverage-guided fuzzing: python -m tests.fuzz readers|evidence RUNS [libFuzzer options]"""

import re
import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["certcheck.formats", "certcheck.kernel", "certcheck.api"]):
    import certcheck.formats.explain  # noqa: F401
    from tests.fuzz import targets

WORDS = r"""certcheck stations internal external move schedule eager enter claim best optimal end
max-stretch makespan max-delay evidence step from until trains -> .. >= <= \x22 \\u # \x0d
\xc2\xa0 \xef\xbb\xbf \xcc\x81 train station time operation events 1000000000000 .0 ;"""

name, runs, *options = sys.argv[1:]
target, outcomes = getattr(targets, name), Counter()
folder = Path(tempfile.mkdtemp(prefix="certcheck-fuzz-"))
(corpus := folder / "corpus").mkdir()
for number, seed in enumerate(targets.seeds() if name == "readers" else [bytes(64)]):
    (corpus / str(number)).write_bytes(seed)
(folder / "words").write_text("".join(f'"{word}"\n' for word in WORDS.split()))


def one(data):
    outcomes[str(target(data))] += 1
    if outcomes.total() == int(runs):
        print(f"{name}: {int(runs):,} inputs, no fault: {dict(outcomes)}", flush=True)


def mutate(data, most, seed):
    """Patterns hide their insides from coverage, so most changes are made to words and lines."""
    random = Random(seed)
    if name != "readers" or len(data) < 9 or random.random() < 0.2:
        return atheris.Mutate(data, most)
    lines, other = data[1:].splitlines(keepends=True), random.choice(targets.seeds())[1:]
    at, kind = random.randrange(len(lines)), random.randrange(8)
    if kind < 2:
        lines[at : at + kind] = random.choice(([], [random.choice(other.splitlines(True))]))
    elif found := list(re.finditer(rb"[0-9]+" if kind < 7 else rb"[<>=]+|[\w-]+", lines[at])):
        word = random.choice(found)
        new = random.choice(re.findall(rb"[<>=]+|[\w-]+", other))
        if word[0].isdigit() and len(word[0]) < 20:
            new = b"%d" % abs(int(word[0]) + random.choice((-2, -1, 1, 2)))
        lines[at] = lines[at][: word.start()] + new + lines[at][word.end() :]
    return (data[:1] + b"".join(lines))[:most]


fixed = [f"-runs={runs}", "-seed=1", "-timeout=30", f"-artifact_prefix={folder}/"]
fixed += ["-max_len=1500", f"-dict={folder}/words"] if name == "readers" else ["-max_len=64"]
fixed += ["-mutate_depth=2"]
atheris.Setup([sys.argv[0], *fixed, *options, str(corpus)], one, custom_mutator=mutate)
atheris.Fuzz()
