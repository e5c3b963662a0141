"""Coverage-guided fuzzing: python -m tests.fuzz readers|evidence RUNS [libFuzzer options]"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import atheris

with atheris.instrument_imports(
    include=["certcheck.formats", "certcheck.kernel", "certcheck.jobs"]
):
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


fixed = [f"-runs={runs}", "-seed=1", "-timeout=30", f"-artifact_prefix={folder}/"]
fixed += ["-max_len=1500", f"-dict={folder}/words"] if name == "readers" else ["-max_len=64"]
atheris.Setup([sys.argv[0], *fixed, *options, str(corpus)], one)
atheris.Fuzz()
