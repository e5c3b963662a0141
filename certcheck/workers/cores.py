"""How many processes can work at once."""

import os
from collections.abc import Iterator
from contextlib import suppress
from math import ceil


def cores(root: str | os.PathLike[str] = "") -> int:
    """The cores that this process may use, within the CPU quota of its container or service."""
    affinity = getattr(os, "sched_getaffinity", None)
    allowed = len(affinity(0)) if affinity else os.cpu_count() or 1
    quotas = [quota for group in _control_groups(os.fspath(root)) if (quota := _quota(group))]
    return min([allowed, *quotas])


def _control_groups(root: str) -> Iterator[str]:
    """The folders of this process's Linux control groups, and of the groups that hold those."""
    try:
        memberships = _read(f"{root}/proc/self/cgroup").splitlines()
    except (OSError, ValueError):
        return
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        if controllers == "":  # version 2
            mount = f"{root}/sys/fs/cgroup"
        elif "cpu" in controllers.split(","):
            mount = f"{root}/sys/fs/cgroup/cpu"
        else:
            continue
        names = path.split("/")
        for depth in range(len(names)):  # a container sees its own group as the topmost
            yield mount + "/".join(names[: depth + 1])


def _quota(group: str) -> int | None:
    """The cores' worth of time that a group may use, rounded up, if it has a limit."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such file, or the word "max"
            text = " ".join(_read(f"{group}/{name}") for name in names)
            quota, period = map(int, text.split())
            if quota > 0 and period > 0:
                return ceil(quota / period)
    return None


def _read(file: str) -> str:
    with open(file, encoding="utf-8") as stream:
        return stream.read()
