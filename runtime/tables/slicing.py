"""Slicing: fixing a few vertices splits one dynamic program into smaller, independent ones."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cyclecut.codegen.derive.classes import classes
from cyclecut.runtime.decompose.program import (
    CLOSE,
    ENTER,
    LEAVE,
    MERGE,
    OPEN,
    SECOND,
    START,
    TABLES_ALIVE,
    UNION,
)
from cyclecut.runtime.tables.slices import Slice

#: Tables that are this much smaller than the largest never decide the peak.
NEGLIGIBLE = 1e-4
MOST_TABLES = 1000
#: A label shrinks only once all its vertices are fixed, which is too dear for a large one.
LARGEST_LABEL = 3
#: What it costs to hand out one slice and collect its result.
DISPATCH_WORK = 0.01 * SECOND

Position = tuple[int, ...]


@dataclass(frozen=True)
class Slicing:
    """Predictions for fixing `vertices` in every possible way."""

    vertices: tuple[int, ...]
    #: Of all slices together.
    work: float
    #: Of the largest slice.
    peak_bytes: float
    longest: float

    def makespan(self, threads: int) -> float:
        """Graham's bound on the time that greedy scheduling takes."""
        return (self.work + (threads - 1) * self.longest) / threads


def _positions(slice_: Slice, wanted: set[int]) -> Iterator[list[Position]]:
    """The vertices behind each position, at the wanted instructions."""
    stack: list[dict[int, Position]] = []
    for index, (code, slot, other, vertex) in enumerate(slice_.program.rows()):
        arriving: dict[int, Position] = {}
        if code == START:
            stack.append({})
        elif code in (OPEN, ENTER):
            arriving = {slot: (vertex,)}
        elif code == MERGE:
            arriving = {other: stack[-1].pop(slot)}
        elif code == UNION:
            arriving = stack.pop()
        for place, members in arriving.items():
            stack[-1][place] = tuple({*members, *stack[-1].get(place, ())})[: LARGEST_LABEL + 1]
        if index in wanted:
            yield [members for members in stack[-1].values() if len(members) <= LARGEST_LABEL]
        if code in (CLOSE, LEAVE):
            del stack[-1][slot]


def plan_slicings(slice_: Slice, most: int) -> list[Slicing]:
    """Ever finer slicings by up to `most` vertices, starting with none.

    Each step fixes the position that cuts the peak most for the least repeated work.
    """
    program, spec = slice_.program, slice_.program.spec
    largest = np.argsort(-program.table_bytes, kind="stable")[:MOST_TABLES]
    heavy = np.sort(largest[program.table_bytes[largest] > NEGLIGIBLE * program.table_bytes.max()])
    sizes, works = program.table_bytes[heavy], program.works[heavy]
    other_work = program.work - works.sum()
    tables: dict[Position, list[int]] = {}
    for row, positions in enumerate(_positions(slice_, set(heavy.tolist()))):
        for members in positions:
            tables.setdefault(members, []).append(row)

    dims = sorted(len(members) for members in classes(spec))
    shrink = dims[-1] / sum(dims)  # A fixed position keeps one class, at worst the largest.
    kinds = [slice_.allowed & slice_.costs.bits(taken=taken) != 0 for taken in (False, True)]
    free = set(np.flatnonzero(kinds[0] & kinds[1]).tolist())
    plans = [Slicing((), program.work, program.peak_bytes, program.work)]

    def after(members: Position) -> tuple[float, NDArray[np.float64], NDArray[np.float64]]:
        """A score, lower being better, and the tables' sizes and works once these are fixed."""
        copies = 2.0 ** len(free.intersection(members))
        new_sizes, new_works = sizes.copy(), works * copies
        new_sizes[tables[members]] *= shrink
        new_works[tables[members]] /= min(copies, len(dims))
        soft_peak = np.linalg.norm(new_sizes / sizes.max(), 4)  # Ties for the peak count too.
        return float(soft_peak**2 * (new_works.sum() + other_work * copies)), new_sizes, new_works

    while True:
        room = most - len(plans[-1].vertices)
        candidates = [members for members in tables if 0 < len(free.intersection(members)) <= room]
        if not candidates:
            return plans
        best = min(candidates, key=lambda members: after(members)[0])
        _, sizes, works = after(best)
        added = sorted(free.intersection(best))
        free.difference_update(added)
        other_work *= 2 ** len(added)
        vertices = (*plans[-1].vertices, *added)
        longest = (
            program.work - (program.works[heavy] * (1 - sizes / program.table_bytes[heavy])).sum()
        )
        plans.append(
            Slicing(vertices, works.sum() + other_work, TABLES_ALIVE * sizes.max(), longest)
        )


def quickest_slicing(plans: list[Slicing], threads: int, memory: float) -> Slicing:
    """Among those that have a slice for every thread and, if any does, fit in memory."""
    enough = [plan for plan in plans if 2 ** len(plan.vertices) >= threads] or plans[-1:]
    fitting = [plan for plan in enough if plan.peak_bytes <= memory] or enough
    return min(
        fitting, key=lambda plan: plan.makespan(threads) + DISPATCH_WORK * 2 ** len(plan.vertices)
    )
