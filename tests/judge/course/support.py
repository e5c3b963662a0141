"""Small contests to judge."""

import io
import zipfile

import certcheck
from tests.support import BEST, LINE, cert, saved

OTHER = "stations 0..5\ninternal P 0 -> 3\nexternal Q 1 -> 4\n"
INSTANCES = {"line1.cert": cert(LINE), "line10.cert": cert(OTHER)}

GOOD = cert(BEST)  # on line1: max-stretch 4/3, makespan 4, max-delay 1
SLOW = cert("move A 1..3\nmove B 2..3\n")  # on line1: 3/2, 3, 1
CRASH = cert("move A 1..3\nmove B 1..2\n")
TABLE = "train,station,time\nA,2,2\nA,3,3\nA,4,4\nB,2,1\nB,3,2\n"  # the same as GOOD
OTHER_MOVES = "move P 1..3\nmove Q 2..5\n"  # on line10: 5/4, 5, 1
OTHER_GOOD = cert(OTHER_MOVES)
NETWORK = (
    "certcheck 3\nstation West holds 2\nstation Loop holds 2\nstation East\n"
    "link West <-> Loop takes 3\nlink Loop <-> East takes 2 tracks 2\n"
    "train fast West -> Loop -> East\ntrain slow East -> Loop -> West ready 1 pace 2\nend\n"
)
NETWORK_TABLE = "train,station,time\nfast,Loop,3\nfast,East,5\nslow,Loop,5\nslow,West,11\n"


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def laid_out(folder, files, instances=INSTANCES):
    """The paths of the instances and the submissions. Bytes are a download, and None a folder."""
    for name, content in instances.items():
        saved(folder / "instances" / name, content)
    if isinstance(files, bytes):
        return folder / "instances", saved(folder / "download.zip", files)
    for name, content in files.items():
        if content is None:
            (folder / "teams" / name).mkdir(parents=True)
        else:
            saved(folder / "teams" / name, content)
    return folder / "instances", folder / "teams"


def held(folder, files, instances=INSTANCES, **options):
    return certcheck.contest(*laid_out(folder, files, instances), jobs=1, **options)


def by_name(result):
    return {team.team: team for team in result.teams}


def verdicts(result):
    return {team.team: [entry.verdict for entry in team.entries] for team in result.teams}
