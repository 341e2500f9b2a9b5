"""`--each`: a line of output for each graph of a stream, in order.

One thread reads, and solves the small graphs in batches. Every other graph gets a thread of its
own. The outcomes wait in a short queue, from which the main thread prints.
"""

from __future__ import annotations

import json
import threading
import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any

from cyclecut import small
from cyclecut.cli.console import ANSWERED, Console
from cyclecut.cli.signals import interruptible
from cyclecut.errors import InputError, LimitError
from cyclecut.runtime.base.arguments import checked_error, chosen_seed
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.base.threads import Background, start_thread
from cyclecut.runtime.formats.streams import batches, format_of

if TYPE_CHECKING:
    from cyclecut.cli.questions import Outcome, Questions

    #: Lines to print, or a graph in the works.
    Item = list[str] | Background[Outcome]

#: They name one graph's vertices, print several lines, or are for other formats.
REFUSED = (
    "td weights weight_attribute keep take allowed edge_weights start all sample roles scheduler "
    "header columns comments names sheet delimiter decimal"
)
#: For each thread, how many outcomes may wait for an earlier one.
AHEAD = 32
#: Seconds before the next graph begins. A quicker one is all Python, which threads only slow down.
HEAD_START = 0.005
NAMES = list(map(str, range(small.LARGEST)))


def _require_fitting(options: Namespace) -> None:
    for name in REFUSED.split():
        value = getattr(options, name, None)
        if value is not None and value is not False:
            raise InputError(f"--each does not go with --{name.replace('_', '-')}")
    if options.format not in (None, "graph6", "sparse6"):
        raise InputError("--each reads only graph6 and sparse6")


@lru_cache(1 << 12)
def _row(taken: int) -> str:
    return " ".join(map(str, small.members(taken)))


@dataclass
class Stream:
    options: Namespace
    console: Console
    budget: Budget
    #: Whether the question is one that `small` answers.
    is_plain: bool

    count: int = 0
    #: It ends with None, or with the error that ended the reading.
    _queue: SimpleQueue[Item | BaseException | None] = field(default_factory=SimpleQueue)
    _running: set[Budget] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._room = threading.Semaphore(AHEAD * self.budget.threads)
        self._idle = threading.Semaphore(self.budget.threads)

    @cached_property
    def _share(self) -> int:
        return self.budget.free_memory() // self.budget.threads

    @cached_property
    def questions(self) -> Questions:
        from cyclecut.cli.questions import Questions

        return Questions(self.options, self.console)

    def _line(self, line: int, code: str, answer: Any, seconds: float) -> str:
        if not self.console.json:
            return _row(answer.taken)
        solution = small.solution_of(answer, NAMES, format_of(code), self.options.seed, seconds)
        return json.dumps(vars(solution) | {"line": line})

    def _begin(self, line: int, code: str) -> Background[Outcome]:
        questions, budget = self.questions, self.budget.share(self._share)

        def work() -> Outcome:
            try:
                budget.start_clock(self.options.time_limit)
                return questions.answer(line, code, budget)
            finally:
                self._running.discard(budget)
                self._idle.release()

        self._idle.acquire()
        self._running.add(budget)
        self.budget.check()
        (call := Background(work)).is_running(HEAD_START)
        return call

    def _items(self, batch: list[tuple[int, str]]) -> Iterator[Item]:
        answers, lines, started = [None] * len(batch), list[str](), time.monotonic()
        if self.is_plain:
            answers = small.solve_codes(
                [code for _, code in batch], self.options.multigraph, self.budget
            )
        seconds = (time.monotonic() - started) / max(len(batch), 1)
        for (line, code), answer in zip(batch, answers, strict=True):
            if answer is not None and small.is_solved(answer):
                lines.append(self._line(line, code, answer, seconds))
                continue
            if lines:
                yield lines
                lines = []
            yield self._begin(line, code)
        yield lines

    def _read(self) -> None:
        try:
            for batch in batches(self.options.graph, self.options.encoding):
                for item in self._items(batch):
                    self._queue.put(item)
                    self._room.acquire()
                    self.budget.check()
            self._queue.put(None)
        except BaseException as error:
            self._queue.put(error)

    def _print(self) -> int:
        status = ANSWERED
        for item in iter(self._queue.get, None):
            if isinstance(item, BaseException):
                raise item
            if isinstance(item, Background):
                outcome = item.result()
                item, status = [outcome.text], max(status, outcome.status)
                if outcome.warning:
                    self.console.warn(outcome.warning)
            self.console.write(item)
            self.count += len(item)
            self._room.release()
        return status

    def _stop(self, reason: str) -> None:
        self.budget.interrupt(reason)
        for budget in list(self._running):
            budget.interrupt(reason)
        self._queue.put(LimitError(reason))

    def run(self) -> int:
        if not self.is_plain:
            _ = self.questions  # A faulty spec is reported even if no graph comes.
        try:
            with interruptible(self._stop):
                if not start_thread(self._read):
                    raise LimitError("the system has no thread to spare")
                return self._print()
        finally:
            self._stop("the run has ended")
            self._room.release()


def _each(options: Namespace, console: Console, is_plain: bool) -> int:
    _require_fitting(options)
    budget = Budget(options.time_limit, options.memory_limit, options.threads).endless()
    stream = Stream(options, console, budget, is_plain)
    with console.progress(lambda: (0, f"{stream.count:,} graphs, {budget.elapsed:.0f} s")):
        status = stream.run()
    console.say(f"{stream.count:,} graph{'s' * (stream.count != 1)} in {budget.elapsed:.2f} s")
    return status


def solve(options: Namespace, console: Console) -> int:
    options.seed, options.error = chosen_seed(options.seed), checked_error(options.error)
    is_plain = options.method == options.union == "auto" and options.max_size is None
    is_plain &= not (options.exactly or options.at_most)
    return _each(
        options, console, is_plain and not (options.connected or options.spec or options.no_reduce)
    )


def count(options: Namespace, console: Console) -> int:
    return _each(options, console, is_plain=False)
