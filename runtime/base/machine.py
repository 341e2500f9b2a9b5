"""What the machine, its container and `ulimit` leave to this process."""

from __future__ import annotations

import math
import os
import resource
import sys
import time
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from cyclecut.runtime.base.threads import STACK_BYTES

PROC, CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")
#: The address space that a thread takes, with its stack and the allocator's arena.
THREAD_SPACE = STACK_BYTES + (72 << 20)
FRESH_SECONDS = 0.1


class Usage(NamedTuple):
    mapped: int
    resident: int


def usage(pid: int | None = None) -> Usage:
    """Of this process or another, now."""
    with suppress(OSError):
        mapped, resident, *_ = (PROC / str(pid or "self") / "statm").read_text().split()
        return Usage(int(mapped) * resource.getpagesize(), int(resident) * resource.getpagesize())
    with suppress(Exception):  # psutil may be missing, and has errors of its own.
        import psutil

        info = psutil.Process(pid).memory_info()
        return Usage(info.vms, info.rss)
    return Usage(0, 0)


def _cgroups(controller: str) -> set[Path]:
    """The folders of the cgroups that may hold this process."""
    folders = {CGROUPS, CGROUPS / controller}
    with suppress(OSError):
        for line in (PROC / "self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(controllers, name.lstrip("/"))
                folders.update(CGROUPS / above for above in (group, *group.parents))
    return folders


def _words(folder: Path, *names: str) -> list[str]:
    """Those in the files that are there."""
    words = []
    for name in names:
        with suppress(OSError):
            words += (folder / name).read_text().split()
    return words


def _cgroup_room(folder: Path) -> float:
    """Its limit, less what other processes hold. The kernel gives up cached files when it must."""
    limits = _words(folder, "memory.max", "memory.high", "memory.limit_in_bytes")
    if (limit := min(map(int, filter(str.isdigit, limits)), default=math.inf)) >= 1 << 62:
        return math.inf
    held = sum(map(int, _words(folder, "memory.current", "memory.usage_in_bytes")))
    counts = dict(pairwise(_words(folder, "memory.stat")))
    for kind in ("active_file", "inactive_file"):
        held -= int(counts.get(f"total_{kind}") or counts.get(kind, "0"))
    return limit - max(held - usage().resident, 0)


def _available() -> int:
    with suppress(OSError, IndexError):
        kilobytes = (PROC / "meminfo").read_text().split("MemAvailable:")[1].split()[0]
        return (int(kilobytes) << 10) + usage().resident
    with suppress(ImportError, OSError):
        import psutil

        return int(psutil.virtual_memory().available) + usage().resident
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _memory() -> int:
    """What this process can grow to before the system or its container steps in."""
    return int(0.85 * max(min(_available(), *map(_cgroup_room, _cgroups("memory"))), 1 << 20))


def address_space() -> float:
    """What `ulimit -v` still allows. macOS does not enforce it."""
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY or sys.platform == "darwin":
        return math.inf
    return limit - usage().mapped


def _cores() -> int:
    """Those that this process may run on, or as many as its cgroup's quota is worth."""
    count = os.cpu_count() or 1
    if sys.platform == "linux":
        count = len(os.sched_getaffinity(0))
    names = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
    quotas = (_words(folder, *names) for folder in _cgroups("cpu"))
    shares = (int(words[0]) / int(words[1]) for words in quotas if words and words[0].isdigit())
    return math.ceil(min([count, *shares]))


@lru_cache(1)
def _means_at(_tick: int) -> tuple[int, int]:
    return _memory(), _cores()


def means() -> tuple[int, int]:
    """Memory and cores. To read them takes longer than an easy graph, so it is done seldom."""
    return _means_at(int(time.monotonic() / FRESH_SECONDS))
