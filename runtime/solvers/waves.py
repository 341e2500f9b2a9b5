"""One turn for each open part of a graph. Small parts travel to the workers for theirs.

A turn has its own seeds and its own share of the error, so where it runs never affects the answer.
"""

from __future__ import annotations

import copyreg
import io
import pickle
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.problems.bounds import Bounds
from cyclecut.runtime.problems.run import Run
from cyclecut.runtime.workers.queue import Queue, Task, finished
from cyclecut.spec import COMPILED, Spec


class Solver(Protocol):
    """What works on one part. Between its turns it is plain data, if it may travel."""

    @property
    def effort(self) -> float:
        """About what its next turn takes."""

    def may_travel(self, crowd: int) -> bool:
        """Whether its next turn is best done on one thread, given how many parts are open."""

    def turn(self, run: Run, bounds: Bounds, travels: bool, crowd: int) -> None: ...


@dataclass
class OpenPart:
    solver: Solver
    bounds: Bounds


@dataclass
class _Turn:
    part: OpenPart
    run: Run
    travels: bool
    crowd: int = 0
    is_done: bool = False

    def take(self) -> None:
        self.part.solver.turn(self.run, self.part.bounds, self.travels, self.crowd)


def _compiled(name: str) -> Spec:
    spec: Spec = COMPILED[name]
    return spec


def _reduced(spec: Spec) -> tuple[Any, tuple[Any, ...]]:
    """A shipped spec goes by its name, and another without its predicates."""
    if spec is COMPILED.get(spec.name):
        return _compiled, (spec.name,)
    return Spec, tuple(vars(spec.without_predicates()).values())


def _pack(turns: list[_Turn]) -> bytes:
    """Threads get a copy too, so a turn that fails there can be taken again at home."""
    pickler = pickle.Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {**copyreg.dispatch_table, Spec: _reduced}
    pickler.dump([(t.part.solver, t.part.bounds.detached(), t.run.detached()) for t in turns])
    return stream.getvalue()


def _unpack(packed: bytes) -> list[_Turn]:
    return [
        _Turn(OpenPart(solver, bounds), run, True) for solver, bounds, run in pickle.loads(packed)
    ]


def _take_turns(packed: bytes, budget: Budget) -> bytes:
    for turn in (turns := _unpack(packed)):
        turn.run.budget = budget
        turn.take()
    return _pack(turns)


def _prepare(bundle: list[_Turn]) -> Callable[[Budget], bytes]:
    return partial(_take_turns, _pack(bundle))


def _bundles(turns: list[_Turn], run: Run) -> Iterator[list[_Turn]]:
    """Each is worth sending, and they shrink towards the end, so that workers finish together."""
    workers, least = run.workers, run.tuning.parallel_from
    left = sum(turn.part.solver.effort for turn in turns)
    if not (capacity := workers.capacity) or left < 2 * least:
        return
    bundle, effort = [], 0.0
    for turn in turns:
        bundle.append(turn)
        effort += turn.part.solver.effort
        size = max(least, min(left / (2 * capacity), workers.task_work))
        if effort >= size or turn is turns[-1]:
            yield bundle
            bundle, effort, left = [], 0, left - effort


def _bring_home(bundle: list[_Turn], packed: bytes) -> None:
    for turn, done in zip(bundle, _unpack(packed), strict=True):
        turn.part.solver, turn.is_done = done.part.solver, True
        turn.part.bounds.absorb(done.part.bounds)
        turn.run.absorb(done.run)


def _turns(run: Run, parts: list[OpenPart]) -> Iterator[_Turn]:
    """Half of the error is shared out by size, since tables need that, and half equally."""
    crowd, size = len(parts), sum(part.bounds.instance.size for part in parts)
    for part in parts:
        own = run.fork(run.error_share * (part.bounds.instance.size / size + 1 / crowd))
        yield _Turn(part, own, crowd > 1 and part.solver.may_travel(crowd), crowd)


def _send(turns: list[_Turn], run: Run) -> None:
    """A bundle that does not fit in a worker's share of the memory is left undone."""
    bundles = list(_bundles(turns, run))
    tasks = deque(Task((i,), partial(_prepare, bundle)) for i, bundle in enumerate(bundles))
    queue = Queue[bytes](run.workers)
    try:
        queue.put(tasks)
        while tasks:
            with suppress(MemoryLimitError):
                _bring_home(bundles[tasks[0].place[0]], queue.take(tasks[0]))
            tasks.popleft()
    finally:
        queue.close()
        for task, packed in finished(tasks):
            if not bundles[task.place[0]][0].is_done:
                _bring_home(bundles[task.place[0]], packed)


def wave(run: Run, parts: list[OpenPart]) -> None:
    """Give each part a turn. A limit raises, and keeps what the finished turns have found."""
    turns = list(_turns(run, parts))
    try:
        _send([turn for turn in turns if turn.travels], run)
        for turn in turns:  # Only now, since each of these may take all the memory.
            if not turn.is_done:
                turn.take()
    finally:
        for turn in turns:
            run.absorb(turn.run)
