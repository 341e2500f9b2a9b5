"""Where a run's time went, for `statistics` in the answer and for the end of `--verbose`."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass
class Statistics:
    """Each thread keeps its own. They are added up, so seconds may exceed the time on the clock."""

    #: What the reductions left of the first question, or None if they did not run.
    core: tuple[int, int] | None = None
    nodes: int = 0
    seconds: dict[str, float] = field(default_factory=dict)

    def absorb(self, other: Statistics) -> None:
        self.nodes += other.nodes
        self.seconds = dict(Counter(self.seconds) + Counter(other.seconds))

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        """Time that a stage within this one takes counts for that one alone."""
        started, before = time.perf_counter(), sum(self.seconds.values())
        try:
            yield
        finally:
            own = time.perf_counter() - started - (sum(self.seconds.values()) - before)
            self.seconds[stage] = self.seconds.get(stage, 0) + max(own, 0)
