"""Print the tables of docs/benchmarks.md: python -m tests.benchmarks [SECTION...]

A section is a module here with a function of its own name.
"""

import argparse
import tempfile
from importlib import import_module
from pathlib import Path

SUPPORT = {"__init__", "__main__", "cpsat", "inputs", "measure", "network_cpsat", "tables"}
SUPPORT |= {"certificate_shapes", "table_shapes"}
SECTIONS = sorted({path.stem for path in Path(__file__).parent.glob("*.py")} - SUPPORT)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1001, 1002, 1003])
    parser.add_argument("--triples", nargs="+", type=int, default=[2, 3, 4, 6, 8, 12])
    parser.add_argument("--race-seconds", type=int, default=60)
    parser.add_argument("--hard-seconds", type=int, default=600)
    parser.add_argument("--displib-verifier", metavar="PATH")
    parser.add_argument("--displib-library", metavar="DIR", help="with problems/ and solutions/")
    parser.add_argument("--displib-ranks", nargs=2, type=int, default=[1, 1000], help="by size")
    parser.add_argument("--trains", nargs="*", type=int, default=[20, 30, 60])
    parser.add_argument("--network-seconds", type=int, default=60)
    parser.add_argument(
        "--baseline", metavar="DIR", help="another checkout, such as the last release"
    )
    parser.add_argument("--only", nargs="+", default=[""], help="how `baseline`'s jobs start")
    import_module("tests.benchmarks.survey").add_options(parser)
    given = parser.parse_args()
    for section in given.sections or SECTIONS:
        print(f"\n## {section}")
        with tempfile.TemporaryDirectory() as scratch:
            run = getattr(import_module(f"tests.benchmarks.{section}"), section)
            run(Path(scratch), given)
