"""What a run may use: time, memory, threads and instruction sets."""

from __future__ import annotations

import copy
import math
import os
import time
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from cyclecut.errors import InputError, LimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import machine
from cyclecut.runtime.base.arguments import real, whole
from cyclecut.runtime.base.threads import Background
from cyclecut.runtime.base.tuning import chosen_tuning

T = TypeVar("T")

ISAS = ("portable", "avx2", "avx512", "neon")  # In the order of algebra.h.
MAX_THREADS = 256
#: The rest is for the allocator's waste, threads' stacks, and what Python needs meanwhile.
USABLE, RESERVE = 0.94, 16 << 20
POLL_SECONDS = 0.05
#: After a limit, how long a run still waits for work that cannot be told to stop.
GRACE_SECONDS = 0.3
#: The same for the reading that comes before a start, which must not be lost.
START_GRACE_SECONDS = 10


@cache
def supported_isas() -> list[str]:
    return [name for number, name in enumerate(ISAS) if lib.cc_isa_supported(number)]


def chosen_isa() -> str:
    """The widest instruction set of this machine, unless CYCLECUT_SIMD names another."""
    supported = supported_isas()
    name = os.environ.get("CYCLECUT_SIMD") or supported[-1]
    if name not in supported:
        raise InputError(f"CYCLECUT_SIMD is {name!r}, but this machine has {', '.join(supported)}")
    return name


def format_bytes(count: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if count < 1000:
            break
        count /= 1000 if unit != "TB" else 1
    return f"{count:.3g} {unit}"


class Budget:
    """The limits of one call. Any thread may end the call's work through `interrupt`."""

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        threads: int | None = None,
    ) -> None:
        seconds = math.inf if time_limit is None else real(time_limit, "the time limit")
        memory = math.inf if memory_limit is None else real(memory_limit, "the memory limit")
        if seconds < 0:
            raise InputError(f"the time limit must not be negative, but is {time_limit}")
        if memory <= 0:
            raise InputError(f"the memory limit must be positive, but is {memory_limit}")
        self.start_clock(seconds)
        self.has_memory_limit = memory_limit is not None
        granted, cores = machine.means()
        self.memory = math.ceil(min(memory, granted))
        wanted = cores if threads is None else whole(threads, "the number of threads", 1)
        affordable = machine.address_space() / (4 * machine.THREAD_SPACE)
        self.threads = int(max(1, min(wanted, MAX_THREADS, affordable)))
        #: A fixed share of the memory, for one of several runs in a process.
        self.allowance: int | None = None
        self.isa, self.tuning = chosen_isa(), chosen_tuning()
        self.reason: str | None = None
        self._stop = ffi.new("int *")

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def interrupt(self, reason: str) -> None:
        self.reason = self.reason or reason
        lib.cc_stop(self._stop)

    def endless(self) -> Budget:
        """The same limits on memory and threads, for work that the end of the call does not end."""
        other = copy.copy(self)
        other._stop = ffi.new("int *")
        other.reason, other.deadline = None, math.inf
        return other

    def share(self, allowance: int) -> Budget:
        """For the work of one thread among several. Whoever hands that out also ends it."""
        other = self.endless()
        other.threads, other.allowance = 1, allowance
        return other

    def start_clock(self, seconds: float | None) -> None:
        self.started, self.seconds = time.monotonic(), math.inf if seconds is None else seconds
        self.deadline = self.started + self.seconds

    def check(self) -> None:
        self._seconds_left()  # The system may have refused the thread that watches the clock.
        if self.reason:
            raise LimitError(self.reason)

    def free_memory(self) -> int:
        """What tables may take: the limit is on the whole process."""
        if self.allowance is not None:
            return self.allowance
        space = machine.address_space() - (self.threads - 1) * machine.THREAD_SPACE
        free = min(USABLE * self.memory - machine.usage().resident, USABLE * space)
        return max(int(free) - RESERVE, 1 << 20)

    def control(self, work_limit: float = math.inf, memory: int | None = None) -> Any:
        """A `cc_control` for one call into C."""
        limits = {
            "stop": self._stop,
            "memory_limit": memory or self.allowance or self.memory,
            "work_limit": work_limit,
            "tuning": self.tuning.array,
            "threads": self.threads,
            "isa": ISAS.index(self.isa),
        }
        return ffi.new("cc_control *", limits)

    def watch(self, work: Callable[[], T]) -> T:
        """Do `work` on another thread, so that this one can see the deadline and signals.

        A KeyboardInterrupt stops the work and is raised again.
        """
        call = Background(work)
        try:
            while call.is_running(min(POLL_SECONDS, self._seconds_left())):
                pass
        except BaseException:
            self.interrupt("the run was interrupted")
            call.is_running(1)
            raise
        return call.result()

    def _seconds_left(self) -> float:
        left = self.deadline - time.monotonic()
        if left <= 0:
            self.interrupt("the time limit was reached")
        return left if left > 0 else math.inf

    def abandonable(self, work: Callable[[], T], grace: float = GRACE_SECONDS) -> T:
        """Do work that cannot be told to stop, and leave it behind if the run ends first."""
        call = Background(work)
        while call.is_running(min(POLL_SECONDS, self._seconds_left())):
            if self.reason and call.is_running(grace):
                self.check()
        return call.result()
