"""Talking to HiGHS. It overruns its own time limit, so it gets a process that can be killed."""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from cyclecut.runtime.base import machine
from cyclecut.runtime.base.budget import POLL_SECONDS, Budget
from cyclecut.runtime.base.threads import start_thread
from cyclecut.runtime.specs.integer.matrix import Numbers

#: For so long a process waits for another programme, since starting one takes a moment.
IDLE_SECONDS = 2

_idle: list[Highs] = []


class News(NamedTuple):
    """See `child.py`."""

    state: str
    bound: float = float("-inf")
    solution: Numbers | None = None


def _listen(stream: Any, inbox: queue.Queue[News]) -> None:
    with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            inbox.put(News(*pickle.load(stream)))
    inbox.put(News("failed"))


def _kill(process: subprocess.Popen[bytes], owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        with suppress(OSError):
            assert process.stdin
            process.stdin.close()
        process.wait()


class Highs:
    """The process ends with this object. Starting it may raise `OSError`."""

    def __init__(self) -> None:
        script = Path(__file__).with_name("child.py")
        settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", script],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
            process_group=0,  # Ctrl-C is for the parent to handle.
        )
        self.close = weakref.finalize(self, _kill, self._process, os.getpid())
        stream, inbox = self._process.stdout, queue.Queue[News]()
        self._inbox, self._uses = inbox, 0
        if not start_thread(lambda: _listen(stream, inbox)):
            raise OSError("there is no thread to spare")

    @classmethod
    def obtain(cls) -> Highs:
        try:
            own = _idle.pop()
        except IndexError:
            return cls()
        own._uses += 1
        return own

    def release(self) -> None:
        """It must have no programme."""
        uses = self._uses

        def expire() -> None:
            threading.Event().wait(IDLE_SECONDS)
            with suppress(ValueError):
                if self._uses == uses:
                    _idle.remove(self)

        _idle.append(self)
        start_thread(expire)

    def send(self, message: object) -> None:
        """If the process has died, the next news says so."""
        assert self._process.stdin
        self._process.send_signal(signal.SIGCONT)
        with suppress(OSError):
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def news(self, budget: Budget, seconds: float) -> Iterator[News]:
        """Until it stops running. After so many seconds it is suspended until the next call."""
        self._process.send_signal(signal.SIGCONT)
        end, room = time.monotonic() + seconds, budget.free_memory()
        while time.monotonic() < end:
            try:
                yield (latest := self._inbox.get(timeout=POLL_SECONDS))
                if latest.state != "running":
                    return
            except queue.Empty:
                if machine.usage(self._process.pid).resident > room:
                    self.close()
            if budget.reason:
                self.close()
            budget.check()
        self._process.send_signal(signal.SIGSTOP)


os.register_at_fork(after_in_child=_idle.clear)
