"""How many processes can work at once."""

import os
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path, PurePosixPath


def cores(root: Path = Path("/")) -> int:
    """The cores that this process may use, within the CPU quota of its container or service."""
    affinity = getattr(os, "sched_getaffinity", None)
    allowed = len(affinity(0)) if affinity else os.cpu_count() or 1
    quotas = [quota for group in _control_groups(root) if (quota := _quota(group))]
    return min([allowed, *quotas])


def _control_groups(root: Path) -> Iterator[Path]:
    """The folders of this process's Linux control groups, and of the groups that hold those."""
    try:
        memberships = (root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        if controllers == "":  # version 2
            mount = root / "sys/fs/cgroup"
        elif "cpu" in controllers.split(","):
            mount = root / "sys/fs/cgroup/cpu"
        else:
            continue
        group = PurePosixPath(path.lstrip("/"))
        for folder in (group, *group.parents):  # a container sees its own group as the topmost
            yield mount / folder


def _quota(group: Path) -> int | None:
    """The cores' worth of time that a group may use, rounded up, if it has a limit."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such file, or the word "max"
            text = " ".join((group / name).read_text(encoding="ascii") for name in names)
            quota, period = map(int, text.split())
            if quota > 0 and period > 0:
                return ceil(quota / period)
    return None
