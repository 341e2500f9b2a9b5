"""A program: a decomposition in the form that the engine runs, with its predicted cost."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime.base.bridge import OutOfWork
from cyclecut.runtime.base.budget import format_bytes
from cyclecut.runtime.graphs.graph import Indices
from cyclecut.spec import Spec

START, OPEN, ENTER, EDGE, MERGE, CLOSE, LEAVE, UNION = range(8)  # cc_opcode

#: Work is counted in nominal nanoseconds.
SECOND = 1e9
#: A table is alive together with its input, and with the lists that sort its blocks.
TABLES_ALIVE = 2.5
#: What the engine keeps for each instruction, checkpoints included: on blocks, and if dense.
INSTRUCTION_BYTES = 640, 220


@dataclass(frozen=True, eq=False)
class Program:
    spec: Spec
    #: Rows of (opcode, slot, other slot, vertex); api.h explains them.
    instructions: Indices
    #: The treewidth of the decomposition, or the most labels that are live at once.
    width: int
    #: Predictions by instruction, before any pruning by bounds.
    works: NDArray[np.float64]
    table_bytes: NDArray[np.float64]
    #: Whether it runs on dense tables, and not on blocks.
    is_dense: bool = False

    @property
    def work(self) -> float:
        return float(self.works.sum())

    def rows(self) -> Iterator[list[int]]:
        """The instructions in Python's integers, which take too much memory to hold at once."""
        for start in range(0, len(self.instructions), 1 << 12):
            yield from self.instructions[start : start + (1 << 12)].tolist()

    def work_until(self, progress: int) -> float:
        """The prediction up to the next table after so many instructions of steps."""
        codes = self.instructions[:, 0]
        done = np.searchsorted(np.cumsum((codes != START) & (codes != UNION)), progress)
        ahead = np.flatnonzero(self.works[done:])[:1]
        return float(self.works[: done + ahead.sum() + 1].sum())

    def correction(self, stop: OutOfWork) -> float:
        """The work of an attempt, over the prediction for as far as it came."""
        return stop.work / max(self.work_until(stop.progress), 1)

    def edge_numbers(self) -> NDArray[np.intp]:
        """On a tree decomposition, which of the graph's edges each EDGE instruction adds."""
        codes, vertices = self.instructions[:, 0], self.instructions[:, 3].astype(np.int64)
        edges, leaves = np.flatnonzero(codes == EDGE), np.flatnonzero(codes == LEAVE)
        ends = vertices[edges], vertices[leaves[np.searchsorted(leaves, edges)]]
        keys = np.minimum(*ends) << 32 | np.maximum(*ends)
        return np.argsort(keys.argsort(kind="stable"))

    @property
    def peak_bytes(self) -> float:
        return TABLES_ALIVE * float(self.table_bytes.max(initial=0))

    @property
    def all_bytes(self) -> float:
        """With what does not depend on the width, and so cannot be sliced away."""
        return self.peak_bytes + INSTRUCTION_BYTES[self.is_dense] * len(self.instructions)

    def describe(self, work_limit: float = math.inf) -> str:
        kind = "Tree decomposition" if self.spec.method == "treewidth" else "Expression"
        cost = (
            f"predicted to take {self.work / SECOND:.2g} s and {format_bytes(self.all_bytes)}"
            if work_limit >= self.work
            else f"tried for {work_limit / SECOND:.2g} s"
        )
        return f"{kind} of width {self.width}, {'dense, ' * self.is_dense}{cost}"
