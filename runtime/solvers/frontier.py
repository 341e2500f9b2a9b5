"""The open subtrees of one search, worked on side by side and taken in a fixed order.

Each piece of work searches a subtree for a while, and what it leaves open becomes two more.
Outcomes are taken depth first, as one thread would get them. Workers run ahead in that order, and
what they did is thrown away if the terms change first. So they never affect the answer.
"""

from __future__ import annotations

import heapq
import threading
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.graphs.graph import Mask
from cyclecut.runtime.search.brancher import Instance, Outcome, Subtree, explore, next_seed
from cyclecut.runtime.solvers.workers import Workers

#: Outcomes that wait to be taken may fill this share of the memory.
AHEAD_SHARE = 0.2


class Terms(NamedTuple):
    limit: int
    draws: float


@dataclass(order=True)
class Piece:
    #: Its place in the order: for each split that led to it, minus the number of that split.
    place: tuple[int, ...]
    subtree: Subtree = field(compare=False)
    work: float = field(compare=False)
    splits: int = field(default=0, compare=False)
    future: Future[Outcome] | None = field(default=None, compare=False)
    children: list[Piece] | None = field(default=None, compare=False)


def _bytes(outcome: Outcome) -> int:
    return outcome.rest.gains.nbytes + sum(map(len, outcome.rest.nodes))


class Frontier:
    def __init__(
        self, instance: Instance, workers: Workers, root: Subtree, first: float, largest: float
    ) -> None:
        """Pieces double in work from `first` to `largest`, and only then split."""
        self.instance, self.workers, self.largest = instance, workers, largest
        self.stack = [Piece((), root, min(first, largest))]
        self.terms: Terms | None = None
        #: Those that workers have found, whether or not their turn has come.
        self.solutions: list[Mask] = []
        self._lock = threading.RLock()
        self._ready: list[Piece] = []  # A heap.
        self._started: dict[Future[Outcome], Piece] = {}
        self._room = AHEAD_SHARE * workers.budget.free_memory()
        self._held = 0

    def _children(self, piece: Piece, outcome: Outcome) -> list[Piece]:
        """The shallowest node is often as much work as all the others."""
        rest = outcome.rest
        if not rest.nodes:
            return []
        if piece.work < self.largest or len(rest.nodes) == 1:
            return [Piece(piece.place, rest, min(2 * piece.work, self.largest), piece.splits)]
        shallow = replace(rest, nodes=rest.nodes[:1], seed=next_seed(~rest.seed))
        return [
            Piece((*piece.place, -piece.splits - 1), shallow, piece.work),
            Piece(piece.place, replace(rest, nodes=rest.nodes[1:]), piece.work, piece.splits + 1),
        ]

    def _job(self, piece: Piece) -> partial[Outcome]:
        assert self.terms
        return partial(
            explore, self.instance, piece.subtree, self.terms.limit, piece.work, self.terms.draws
        )

    def _start(self, piece: Piece) -> None:
        future = piece.future = self.workers.submit(self._job(piece))
        self._started[future] = piece
        future.add_done_callback(self._finished)

    def _finished(self, future: Future[Outcome]) -> None:
        """Called by a worker, so the search goes on while other stages take their turns."""
        with self._lock:
            piece = self._started.pop(future, None)
            if piece and not future.cancelled() and not future.exception():
                outcome = future.result()
                piece.children = self._children(piece, outcome)
                self._held += _bytes(outcome)
                if outcome.solution is not None:  # The terms will change before its children.
                    self.solutions.append(outcome.solution)
                else:
                    self._make_ready(piece.children)
                self._run_ahead()

    def _make_ready(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            heapq.heappush(self._ready, piece)

    def _run_ahead(self) -> None:
        while self._ready and self.workers.has_room and self._held < self._room:
            if (piece := heapq.heappop(self._ready)).future is None:
                self._start(piece)

    def abandon(self) -> None:
        """Throw away all that was done ahead."""
        with self._lock:
            started, self._started, self._ready, self._held = self._started, {}, [], 0
            self.stack = [replace(piece, future=None, children=None) for piece in self.stack]
            self.terms = None
        for future in started:
            future.cancel()

    def _outcome(self, piece: Piece) -> Outcome:
        if piece.future:
            while not piece.future.done():
                self.workers.wait([piece.future])
                with self._lock:
                    self._run_ahead()
            self._finished(piece.future)
            with suppress(MemoryLimitError):  # It had only a share of the memory.
                return piece.future.result()
        return self._job(piece)(self.workers.budget)

    def take(self, terms: Terms) -> Outcome:
        """The outcome of the next piece."""
        if terms != self.terms:
            self.abandon()
        with self._lock:
            if self.terms is None:
                self.terms, self._ready = terms, sorted(self.stack[:-1])
            piece = self.stack[-1]
            if not piece.future and piece.work == self.largest and self.workers.capacity:
                self._start(piece)
            self._run_ahead()
        outcome = self._outcome(piece)
        with self._lock:
            self.stack.pop()
            if piece.children is None:
                piece.children = self._children(piece, outcome)
                if piece.work == self.largest and self.workers.capacity:
                    self._make_ready(piece.children)
            else:
                self._held -= _bytes(outcome)
            self.stack += piece.children
        return outcome
