"""Passing arrays to the C engine, and turning its status codes into exceptions."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.errors import LimitError, MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base.budget import Budget, format_bytes

WORD = (1 << 64) - 1
#: A limit on cost that excludes nothing.
UNLIMITED = 1 << 122


class OutOfWork(Exception):
    """An attempt used up the work that it was granted."""

    def __init__(self, work: float, progress: int) -> None:
        super().__init__(work, progress)
        self.work, self.progress = work, progress


class TooWide(LimitError):
    """A decomposition has more positions than a key can hold."""


class Overflow(Exception):
    """A dense table needs wider entries."""


class Unlucky(Exception):
    """A random value happened to be a root. Another draw will do."""


def pointer(kind: str, array: NDArray[Any]) -> Any:
    """A view of a contiguous array for C. It keeps the array alive."""
    return ffi.from_buffer(f"{kind}[]", array)


def cost_words(cost: int) -> list[int]:
    return [cost & WORD, cost >> 64 & WORD]


def cost_of(words: Any) -> int:
    return int(words[1] << 64 | words[0])


def require_ok(status: int, control: Any, budget: Budget) -> None:
    if status == lib.CC_STOPPED:
        budget.check()
    if status == lib.CC_OUT_OF_MEMORY:
        if control.peak_memory <= control.memory_limit:
            raise MemoryLimitError(
                f"the system refused to give it {format_bytes(control.peak_memory)}"
            )
        raise MemoryLimitError(
            f"it needs more than the {format_bytes(control.memory_limit)} that are available"
        )
    if status == lib.CC_OUT_OF_WORK:
        raise OutOfWork(control.work, control.progress)
    if status == lib.CC_TOO_WIDE:
        raise TooWide("the decomposition has more positions than a table's key can hold")
    if status == lib.CC_OVERFLOW:
        raise Overflow
    if status == lib.CC_UNEXPLAINED:
        raise RuntimeError("the kernels gave a cost that the spec does not explain, which is a bug")
    if status == lib.CC_UNLUCKY:
        raise Unlucky


def call(function: Any, budget: Budget, *arguments: Any) -> None:
    """Call an entry point, which releases the GIL."""
    control = budget.control()
    require_ok(function(control, *arguments), control, budget)


def take_array(address: Any, count: int, dtype: type[np.generic]) -> NDArray[Any]:
    """Copy out and release an array that C allocated."""
    try:
        size = count * np.dtype(dtype).itemsize
        return np.frombuffer(ffi.buffer(address, size) if size else b"", dtype).copy()
    finally:
        lib.cc_release(address)
