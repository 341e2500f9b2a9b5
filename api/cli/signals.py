"""Ctrl-C and SIGTERM end the work rather than the process, so that its results are printed."""

from __future__ import annotations

import os
import select
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from cyclecut.cli.console import LIMITED

#: For how long after a signal the output may stay full.
PATIENCE_SECONDS = 0.5


def _leave_if_output_is_stuck(done: threading.Event) -> None:
    """Work that waits for its reader never sees the signal, and could print no more anyway."""
    with suppress(OSError, ValueError):  # The output may be no file.
        while not done.wait(PATIENCE_SECONDS / 10):
            _, writable, _ = select.select([], [sys.stdout], [], PATIENCE_SECONDS)
            if not writable and not done.is_set():
                os._exit(LIMITED)


@contextmanager
def interruptible(interrupt: Callable[[str], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    done = threading.Event()

    def handle(number: int, _: object) -> None:
        interrupt(f"{signal.Signals(number).name} ended the run")
        with suppress(RuntimeError):  # The system has no thread to spare.
            threading.Thread(target=_leave_if_output_is_stuck, args=[done], daemon=True).start()

    before = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        done.set()
        for number, handler in before.items():
            signal.signal(number, handler)
