"""Branch and reduce, for cores that are too wide for tables.

`explore` is a function of its arguments alone, so a subtree can be searched anywhere, and early.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np
from numpy.typing import NDArray

from cyclecut.errors import MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest import connected as connected_sets
from cyclecut.runtime.forest.counting import linking_of
from cyclecut.runtime.forest.reduction import RULES, rule_bits
from cyclecut.runtime.graphs.graph import Graph, Indices, Mask
from cyclecut.runtime.graphs.native import c_graph
from cyclecut.runtime.tables.partitions.driver import linking_for_c

COUNTED = "draws", "nodes", "orbits", "doll_runs", "partition_runs", "summaries"


@dataclass(frozen=True, eq=False)
class Root:
    """What to branch on."""

    graph: Graph
    #: A typical weight of a solution's vertices.
    unit: float
    connected: bool = False
    kept: Mask | None = None
    #: Whether nodes are reduced by the rules, and not only rid of low degrees.
    has_rules: bool = True


@dataclass(frozen=True, eq=False)
class Subtree:
    """Open nodes, the deepest last, and what the search that left them had learnt."""

    nodes: tuple[bytes, ...]
    seed: int
    gains: NDArray[np.float32]
    work: float = 0
    grid_like: bool = False

    @classmethod
    def unprepared(cls, root: Root, seed: int) -> Subtree:
        return cls((), seed, np.zeros((root.graph.size + 1, 4), dtype=np.float32))


@dataclass(frozen=True, eq=False)
class Outcome:
    #: What is still open.
    rest: Subtree
    solution: Mask | None
    work: float
    #: Of the report's counts, and of each kind of row.
    counts: Counter[str | int]


def branching_rules(connected: bool, budget: Budget) -> int:
    rules = rule_bits(connected_sets.RULES if connected else RULES)
    return rules & ~int(budget.tuning.skipped_rules)


class Brancher:
    """One search in C. It begins by preparing the root, unless it is given a subtree."""

    def __init__(self, root: Root, start: Subtree, budget: Budget) -> None:
        self._budget, self._control = budget, budget.control(memory=budget.free_memory())
        graph = root.graph
        masks = graph.loops, np.zeros_like(graph.loops) if root.kept is None else root.kept
        self._held = c_graph(graph), *(bridge.pointer("uint8_t", mask) for mask in masks)
        fields = (
            self._held[0][0],
            *self._held[1:],
            root.connected,
            branching_rules(root.connected, budget) * root.has_rules,
            root.unit,
        )
        made = lib.cc_brancher_new(self._control, ffi.new("cc_instance *", fields), start.seed)
        if not made:
            raise MemoryLimitError("there is no memory left to branch in")
        self._brancher = ffi.gc(made, lib.cc_brancher_free)
        self._start, self._gains = start, start.gains.copy()
        #: A `cc_branch_report`, which stays up to date even if a limit ends a call.
        self.report = ffi.new("cc_branch_report *", {"is_prepared": bool(start.nodes)})
        self.report.work, self.report.grid_like = start.work, start.grid_like
        self.solution = np.ones(graph.size, dtype=np.bool_)

    @property
    def lower_bound(self) -> int:
        return bridge.cost_of(self.report.lower_bound)

    def search(self, limit: int, work: float, node: bytes | None = None) -> None:
        """Look for a solution within `limit`."""
        if node:
            lib.cc_push_node(self._brancher, node, len(node))
        arrays = bridge.pointer("cc_gains", self._gains), bridge.pointer("uint8_t", self.solution)
        status = lib.cc_branch(self._brancher, bridge.cost_words(limit), work, self.report, *arrays)
        bridge.require_ok(status, self._control, self._budget)

    def outcome(self, untouched: tuple[bytes, ...] = ()) -> Outcome:
        report, size = self.report, ffi.new("size_t *")
        places = takewhile(bool, (lib.cc_open_node_at(self._brancher, i, size) for i in count()))
        nodes = untouched + tuple(ffi.unpack(place, size[0]) for place in places)
        rest = Subtree(
            nodes, next_seed(self._start.seed), self._gains, report.work, report.grid_like
        )
        counts = Counter[str | int]({name: int(getattr(report, name)) for name in COUNTED})
        counts.update(dict(enumerate(map(int, report.rows))))
        solution = self.solution if report.improved else None
        return Outcome(rest, solution, report.work - self._start.work, counts)


def next_seed(seed: int) -> int:
    return (seed * 6364136223846793005 + 1442695040888963407) & bridge.WORD


def rising_bounds(root: Root, limit: int, work: float, budget: Budget) -> Iterator[int]:
    """Lower bounds from the root's relaxation, one for each temperature, for about `work`."""
    brancher = Brancher(root, Subtree.unprepared(root, 0), budget)
    report = brancher.report
    while report.work < work and not (report.is_prepared or report.finished):
        brancher.search(limit, 1)
        yield brancher.lower_bound


def tabulate(
    root: Root, prepared: Subtree, order: Indices, limit: int, work: float, budget: Budget
) -> tuple[Outcome, bool]:
    """Let tables of partitions try the root. Also returns whether they settled the limit."""
    brancher = Brancher(root, prepared, budget)
    brancher.report.order = bridge.pointer("int32_t", order)
    brancher.report.spec, _ = _held = linking_for_c(linking_of(False))
    brancher.search(limit, work, *prepared.nodes)
    return brancher.outcome(), brancher.report.finished


def explore(root: Root, subtree: Subtree, limit: int, work: float, budget: Budget) -> Outcome:
    """Search for about `work`, or until a solution within `limit` turns up."""
    brancher, (*nodes, node) = Brancher(root, subtree, budget), subtree.nodes
    report, end = brancher.report, subtree.work + work
    brancher.search(limit, work, node)
    while nodes and report.finished and not report.improved and report.work < end:
        brancher.search(limit, end - report.work, nodes.pop())
    return brancher.outcome(tuple(nodes))
