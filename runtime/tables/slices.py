"""One run of a spec's kernels over a program, in which some vertices may be fixed as taken or
kept. The whole problem is the slice that fixes none.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.codegen.derive import taking
from cyclecut.errors import MemoryLimitError
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget, format_bytes
from cyclecut.runtime.decompose.program import EDGE, Program
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.native import c_graph
from cyclecut.runtime.kernels.algebras import algebra_of, union_code
from cyclecut.runtime.tables.costs import Bits, Choices, Costs
from cyclecut.runtime.tables.dense.driver import DenseRun
from cyclecut.spec.model import TakingFactor

FIELD_SIZE = 2.0**64
ATTEMPTS = 4
#: Those that a block is first predicted to have.
USUAL_LAYERS = 2
COUNT_BITS = 32  # Coefficients in a word when counting; see carry() in blocks/table.c.


@dataclass(frozen=True, eq=False)
class Slice:
    """A program, with the choices that are open to each vertex.

    That is all that a worker needs. It never holds a table.
    """

    program: Program
    #: Without edges if the program came from an expression.
    graph: Graph
    costs: Costs
    allowed: Bits
    #: For dense tables, see `Instance`.
    starts: Bits | None = None
    union: str = "auto"
    #: Past this much work the run is given up, with `OutOfWork`.
    work_limit: float = math.inf
    #: If not 0, blocks keep only so many of their cheapest layers. That proves nothing.
    most_layers: int = 0

    @classmethod
    def of(cls, program: Program, graph: Graph, costs: Costs, allowed: Bits, **more: Any) -> Slice:
        if not (program.is_dense or program.spec.forest):  # Then no bound keeps the layers few.
            layers = max(costs.spread / USUAL_LAYERS, 1)
            works, sizes = layers * program.works, layers * program.table_bytes
            program = replace(program, works=works, table_bytes=sizes)
        return cls(program, graph, costs, allowed, **more)

    def fixing(self, vertex: int, *, taken: bool) -> Slice:
        allowed = self.allowed.copy()
        allowed[vertex] &= self.costs.bits(taken=taken)
        return replace(self, allowed=allowed)

    def dense(self, limit: int) -> DenseRun:
        """A choice above the limit is not made, so that its cost does not widen the entries."""
        cheap = np.packbits(self.costs.vertices <= limit, axis=1, bitorder="little")
        return DenseRun(self.program, self.costs, self.allowed & cheap[:, 0], self.starts)

    @property
    def edge_factor_count(self) -> int:
        edges = np.count_nonzero(self.program.instructions[:, 0] == EDGE)
        return int(edges) * len(taking.with_factors(self.program.spec).factors)

    @property
    def error(self) -> float:
        """The chance that one run misses the optimum; docs/algebra.md derives it."""
        if self.program.is_dense:
            return 0
        return (self.graph.size + self.edge_factor_count) / FIELD_SIZE


def random_words(seed: str, size: int) -> NDArray[np.uint64]:
    import hashlib  # It loads OpenSSL, and most short runs need no tables.

    return np.frombuffer(hashlib.shake_128(seed.encode()).digest(8 * size), dtype="<u8").copy()


def _run(
    slice_: Slice, budget: Budget, settings: dict[str, Any], choices: Any
) -> Iterator[tuple[int, int]]:
    """The root's nonzero values by cost."""
    program = slice_.program
    graph = c_graph(slice_.graph)
    fields = {
        "algebra": algebra_of(program.spec, budget),
        "program": bridge.pointer("cc_instruction", program.instructions),
        "length": len(program.instructions),
        "graph": graph[0],
        "allowed": bridge.pointer("uint8_t", slice_.allowed),
        "costs": slice_.costs.for_c(program),
        "union_kernel": union_code(slice_.union),
        "most_layers": slice_.most_layers,
        **settings,
    }
    answer, control = (
        ffi.new("cc_answer *"),
        budget.control(slice_.work_limit, budget.free_memory()),
    )
    status = lib.cc_run_program(control, ffi.new("cc_problem *", fields), answer, choices)
    layers = bridge.take_array(answer.layers, 3 * answer.count, np.uint64).reshape(-1, 3)
    with naming_the_width(program, budget):
        bridge.require_ok(status, control, budget)
    return ((high << 64 | low, value) for low, high, value in layers.tolist())


def _run_dense(slice_: Slice, limit: int, choices: Any, budget: Budget) -> int | None:
    with naming_the_width(slice_.program, budget):
        return slice_.dense(limit).least_weight(limit, choices, budget)


def too_large(program: Program, available: float) -> str:
    """A prediction that the run has just disproved is not repeated."""
    predicted = f" (about {format_bytes(program.all_bytes)} predicted)"
    cause = f"the tables at width {program.width} do not fit in memory"
    return cause + predicted * (program.all_bytes > available)


@contextmanager
def naming_the_width(program: Program, budget: Budget) -> Iterator[None]:
    try:
        yield
    except MemoryLimitError as error:
        raise MemoryLimitError(f"{too_large(program, budget.free_memory())}; {error}") from None


def _draw(slice_: Slice, limit: int, seed: str) -> dict[str, Any]:
    """The settings of a run at a random point."""
    choices = slice_.program.spec.choices
    words = random_words(seed, slice_.graph.size * len(choices) + slice_.edge_factor_count)
    factors, edge_factors = np.split(words, [slice_.graph.size * len(choices)])
    cheapest = min(range(len(choices)), key=lambda i: choices[i].taken)
    factors[cheapest :: len(choices)] = 1  # Only the ratios between choices matter.
    settings = {}
    if (spec := slice_.program.spec).takes_edges:
        takes = np.array(
            [isinstance(name, TakingFactor) for name in taking.with_factors(spec).factors]
        )
        edge_factors = edge_factors.reshape(-1, 1, len(takes)) * np.array([~takes, takes])
        settings["edge_options"] = ffi.new("uint8_t[]", taking.edge_options(spec))
    return {
        "factors": bridge.pointer("uint64_t", factors),
        "edge_factors": bridge.pointer("uint64_t", edge_factors),
        "limit": bridge.cost_words(limit),
        **settings,
    }


def least_weight(slice_: Slice, limit: int, seed: str, budget: Budget) -> int | None:
    """As `minimise`, but without the checkpoints that the solution itself would need."""
    if slice_.program.is_dense:
        return _run_dense(slice_, limit, ffi.NULL, budget)
    return next(
        (cost for cost, _ in _run(slice_, budget, _draw(slice_, limit, seed), ffi.NULL)), None
    )


def _minimise(slice_: Slice, limit: int, seed: str, choices: Any, budget: Budget) -> bool:
    if slice_.program.is_dense:
        return _run_dense(slice_, limit, choices, budget) is not None
    for attempt in range(ATTEMPTS):
        with suppress(bridge.Unlucky):
            return any(_run(slice_, budget, _draw(slice_, limit, f"{seed}/{attempt}"), choices))
        if slice_.most_layers:  # Recomputed tables may keep other layers.
            return False
    raise RuntimeError(f"recovery failed at {ATTEMPTS} random points, which is a bug")


def minimise(slice_: Slice, limit: int, seed: str, budget: Budget) -> Choices | None:
    """A cheapest solution of cost at most `limit`, except with probability `slice_.error`."""
    choices = np.zeros(slice_.graph.size + len(slice_.costs.edges), dtype=np.uint8)
    if not _minimise(slice_, limit, seed, bridge.pointer("uint8_t", choices), budget):
        return None
    slice_.costs.sort_edges(choices, slice_.program)
    return choices


def odd_weights(slice_: Slice, budget: Budget) -> set[int]:
    """The total weights at which there is an odd number of solutions."""
    costs = slice_.costs
    factors = np.uint64(1) << (costs.vertices % COUNT_BITS).astype(np.uint64)
    settings = {
        "factors": bridge.pointer("uint64_t", factors),
        "edge_factors": bridge.pointer("uint64_t", np.zeros(1, dtype=np.uint64)),
        "limit": bridge.cost_words(bridge.UNLIMITED),
        "counting": True,
    }
    in_words = replace(slice_, costs=replace(costs, vertices=costs.vertices // COUNT_BITS))
    return {
        costs.weight(cost * COUNT_BITS + bit)
        for cost, value in _run(in_words, budget, settings, ffi.NULL)
        for bit in range(COUNT_BITS)
        if value >> bit & 1
    }
