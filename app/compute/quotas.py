"""What this process may really use: a container's quota can be far below what its host reports."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from app.settings import MB

# Version 1 of control groups writes "no limit" as a number near 2**63.
_UNLIMITED = 2**60


@dataclass(frozen=True)
class MemoryQuota:
    mb: float
    group: Path

    def used_mb(self) -> float:
        """By all processes under the quota, without the cached files that the kernel can drop."""
        words = _words(self.group / "memory.stat")
        held = dict(zip(words[::2], words[1::2], strict=True))
        names = ("total_rss", "total_shmem") if "total_rss" in held else ("anon", "shmem")
        return sum(int(held.get(name, 0)) for name in names) / MB


class Quotas:
    """Read when asked for, since a running container can be resized."""

    def __init__(self, process: Path = Path("/proc/self")) -> None:
        self._cpu_groups = list(_groups(process, "cpu"))
        self._memory_groups = list(_groups(process, "memory"))

    def processors(self) -> float:
        allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        shares: list[float] = [allowed]
        for group in self._cpu_groups:
            match _words(group / "cpu.max", group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us"):
                case [quota, period] if quota.isdigit():
                    shares.append(int(quota) / int(period))
        return min(shares)

    def memory(self) -> MemoryQuota | None:
        quotas = [
            MemoryQuota(int(limit) / MB, group)
            for group in self._memory_groups
            for limit in _words(group / "memory.max", group / "memory.limit_in_bytes")
            if limit.isdigit() and int(limit) < _UNLIMITED
        ]
        return min(quotas, key=lambda quota: quota.mb, default=None)


@cache
def own() -> Quotas:
    return Quotas()


def _groups(process: Path, controller: str) -> Iterator[Path]:
    """The folders of the process's control group and of those above it, in versions 1 and 2."""
    places = {}
    for line in _lines(process / "cgroup"):
        _, controllers, place = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            places["cgroup" if controllers else "cgroup2"] = PurePosixPath(place)
    for line in _lines(process / "mountinfo"):
        fields = line.split()
        root, mount, kind, options = fields[3], Path(fields[4]), fields[-3], fields[-1]
        if kind in places and (kind == "cgroup2" or controller in options.split(",")):
            # A container has its own group mounted as the top, and may still be told the host's name for it.
            steps = places[kind].relative_to(root).parts if places[kind].is_relative_to(root) else ()
            yield from (mount.joinpath(*steps[:depth]) for depth in range(len(steps) + 1))


def _lines(file: Path) -> list[str]:
    with suppress(OSError):
        return file.read_text(errors="replace").splitlines()
    return []


def _words(*files: Path) -> list[str]:
    return [word for file in files for line in _lines(file) for word in line.split()]
