"""The open pieces of one search, as tasks whose outcomes make further tasks.

Outcomes are taken depth first, as one thread would get them. What workers have done ahead is
thrown away if the limit changes first, so it never affects the answer.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest.brancher import Outcome, Root
from cyclecut.runtime.forest.pieces import Piece, work_through
from cyclecut.runtime.graphs.graph import Mask
from cyclecut.runtime.workers.pool import Workers
from cyclecut.runtime.workers.queue import Queue, Task


@dataclass
class _Entry:
    """A piece, and how far it has got."""

    piece: Piece
    outcome: Outcome | None = None
    children: list[_Entry] = field(default_factory=list)
    task: _Task | None = None


@dataclass(order=True)
class _Task(Task[list[Outcome]]):
    entry: _Entry = field(compare=False, kw_only=True)


def _bytes(outcome: Outcome) -> int:
    return outcome.rest.gains.nbytes + sum(map(len, outcome.rest.nodes))


class _Lookahead:
    """The work on some pieces under one limit."""

    def __init__(self, root: Root, limit: int, workers: Workers, pieces: list[Piece]) -> None:
        self.root, self.limit, self.workers = root, limit, workers
        self.stack = [_Entry(piece) for piece in pieces]
        self.solutions: list[Mask] = []
        self._room = workers.budget.tuning.ahead_share * workers.budget.free_memory()
        #: The place of the first solution. The limit will change before anything later is taken.
        self._horizon: tuple[float, ...] = (math.inf,)
        self.queue = Queue(workers, self._absorb, self._may_start)
        self._offer(self.stack)

    def _may_start(self, task: Task[list[Outcome]]) -> bool:
        return self._room > 0 and task.place <= self._horizon

    def _prepare(self, piece: Piece) -> Callable[[Budget], list[Outcome]]:
        """A task grows with the pieces that wait, so that workers are neither idle nor pestered."""
        workers = self.workers
        waiting = max(len(self.queue.waiting) + 1 - workers.room, 0)
        work = min(waiting / max(workers.capacity, 1), 1) * workers.task_work
        return partial(work_through, self.root, self.limit, piece, work)

    def _offer(self, entries: list[_Entry]) -> None:
        """A piece that is still growing has nothing beside it, so the caller does it."""
        for entry in entries:
            entry.task = _Task(entry.piece.place, partial(self._prepare, entry.piece), entry=entry)
        grown = (entry for entry in entries if entry.piece.work == entry.piece.largest)
        self.queue.put(entry.task for entry in grown if entry.task)

    def _absorb(self, task: Task[list[Outcome]], outcomes: list[Outcome]) -> None:
        """Retrace `work_through`, and offer what it has left."""
        stack = [cast("_Task", task).entry]
        for outcome in outcomes:
            entry = stack.pop()
            entry.children = [*map(_Entry, entry.piece.children(outcome))]
            entry.outcome, entry.task = outcome, None
            self._room -= _bytes(outcome)
            if outcome.solution is None:
                stack += entry.children
            else:
                self.solutions.append(outcome.solution)
                self._horizon = min(self._horizon, entry.piece.place)
        self._offer(stack)

    def take(self) -> Outcome:
        entry = self.stack[-1]
        with self.queue.lock:
            if not entry.outcome and not entry.task:  # It follows a solution.
                self._offer([entry])
            task = entry.task
        if task:
            try:
                self.queue.take(task)
            except MemoryLimitError:
                self.queue.do_here(task)
        assert entry.outcome
        with self.queue.lock:
            self.stack[-1:] = entry.children
            self._room += _bytes(entry.outcome)
            self.queue.put([])
        return entry.outcome


class Frontier:
    """Workers run ahead for as long as it lives. What they have done is not pickled with it."""

    def __init__(self, root: Root, pieces: list[Piece]) -> None:
        self.root, self._pieces = root, pieces
        self._ahead: _Lookahead | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Frontier, (self.root, self.pieces)

    def __del__(self) -> None:
        self._abandon()

    @property
    def pieces(self) -> list[Piece]:
        """Those that are open, the next one last."""
        return [entry.piece for entry in self._ahead.stack] if self._ahead else self._pieces

    @property
    def solutions(self) -> list[Mask]:
        """Those that workers have found, whether or not their turn has come."""
        return self._ahead.solutions.copy() if self._ahead else []

    def _abandon(self) -> None:
        """Throw away all that was done ahead."""
        if self._ahead:
            self._ahead.queue.close()
            self._pieces = self.pieces
            self._ahead.stack.clear()  # Its queue refers back to it, so it may linger.
            self._ahead = None

    def take(self, limit: int, workers: Workers) -> Outcome:
        """The outcome of the next piece."""
        if not self._ahead or self._ahead.limit != limit:
            self._abandon()
            self._ahead = _Lookahead(self.root, limit, workers, self._pieces)
        return self._ahead.take()
