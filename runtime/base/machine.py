"""What the machine, its container and `ulimit` leave to this process."""

from __future__ import annotations

import math
import os
import resource
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

PROC, CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")
#: The address space that a thread takes, with its stack and the allocator's arena.
THREAD_SPACE = 80 << 20


class Usage(NamedTuple):
    mapped: int
    resident: int


def usage() -> Usage:
    """Of this process, now."""
    with suppress(OSError):
        mapped, resident, *_ = (PROC / "self/statm").read_text().split()
        return Usage(int(mapped) * resource.getpagesize(), int(resident) * resource.getpagesize())
    with suppress(ImportError, OSError):
        import psutil

        info = psutil.Process().memory_info()
        return Usage(info.vms, info.rss)
    return Usage(0, 0)


def _settings(controller: str, *names: str) -> Iterator[list[str]]:
    """The words in these files, for each cgroup that holds this process and has them all."""
    folders = {CGROUPS, CGROUPS / controller}
    with suppress(OSError):
        for line in (PROC / "self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(controllers, name.lstrip("/"))
                folders.update(CGROUPS / above for above in (group, *group.parents))
    for folder in folders:
        with suppress(OSError):
            yield [word for name in names for word in (folder / name).read_text().split()]


def _available() -> int:
    with suppress(OSError, IndexError):
        kilobytes = (PROC / "meminfo").read_text().split("MemAvailable:")[1].split()[0]
        return (int(kilobytes) << 10) + usage().resident
    with suppress(ImportError, OSError):
        import psutil

        return int(psutil.virtual_memory().available) + usage().resident
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def memory() -> int:
    """What this process can grow to before the system or its container steps in."""
    names = "memory.max", "memory.high", "memory.limit_in_bytes"
    limits = (word for name in names for words in _settings("memory", name) for word in words)
    return int(0.85 * min([_available(), *map(int, filter(str.isdigit, limits))]))


def address_space() -> float:
    """What `ulimit -v` still allows. macOS does not enforce it."""
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY or sys.platform == "darwin":
        return math.inf
    return limit - usage().mapped


def cores() -> int:
    """Those that this process may run on, or as many as its cgroup's quota is worth."""
    count = os.cpu_count() or 1
    if sys.platform == "linux":
        count = len(os.sched_getaffinity(0))
    quotas = (
        *_settings("cpu", "cpu.max"),
        *_settings("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us"),
    )
    shares = (int(words[0]) / int(words[1]) for words in quotas if words and words[0].isdigit())
    return math.ceil(min([count, *shares]))
