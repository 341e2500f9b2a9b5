"""Compiling an expression for the engine, so that only live, occupied labels get an axis."""

from __future__ import annotations

import math
from itertools import count

import numpy as np

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.program import CLOSE, EDGE, ENTER, MERGE, START, UNION, Program
from cyclecut.runtime.graphs.expression import JOIN, RELABEL, UNITE, VERTEX, Expression
from cyclecut.spec import Spec

Instruction = tuple[int, int, int, int]
#: For each live label, its slot.
Slots = dict[int, int]

# Nominal nanoseconds and bytes per entry, for the usual few layers a block.
STEP_WORK, UNION_WORK, NODE_WORK, ENTRY_BYTES = 20.0, 40.0, 2000.0, 32.0
UNION_GROWTH = 1.5  # Terms per entry, for each label on both sides.


def _free_slot(slots: Slots) -> int:
    used = set(slots.values())
    return next(slot for slot in count() if slot not in used)


def _sides(operations: list[list[int]]) -> list[tuple[int, int, int, int]]:
    """Per operation, the occupied labels of its operands, and their only vertices or else -1."""
    stack: list[tuple[int, int]] = []
    sides = []
    for code, i, j in operations:
        if code == VERTEX:
            stack.append((1 << j, i))
        left, left_vertex = right, right_vertex = stack[-1]
        if code == UNITE:
            stack.pop()
            left, left_vertex = stack[-1]
            stack[-1] = (left | right, -1)
        elif code == RELABEL:
            stack[-1] = (left & ~(1 << i) | 1 << j, left_vertex)
        sides.append((left, left_vertex, right, right_vertex))
    return sides


def _entering(vertex: int, label: int, slots: Slots, present: int) -> list[Instruction]:
    """Add one vertex to a table that has the labels `present`: a local operation."""
    if label in slots and not present >> label & 1:
        return [(ENTER, slots[label], 0, vertex)]
    spare = _free_slot(slots)
    after = (MERGE, spare, slots[label], 0) if label in slots else (CLOSE, spare, 0, 0)
    return [(ENTER, spare, 0, vertex), after]


def _instructions(expression: Expression, budget: Budget) -> list[Instruction]:
    """Go down from the root, which is backwards, giving a label its slot at its last join."""
    operations = expression.essential
    backwards: list[Instruction] = [] if operations else [(START, 0, 0, 0)]
    stack: list[Slots | None] = [{}]  # None stands for a lone vertex that has been dealt with.
    for (code, i, j), sides in zip(operations[::-1], _sides(operations)[::-1], strict=True):
        budget.check()
        left, left_vertex, right, right_vertex = sides
        slots = stack.pop() if code in (VERTEX, UNITE) else stack[-1]
        if slots is None:
            continue
        if code == VERTEX:
            backwards += [*_entering(i, j, slots, 0)[::-1], (START, 0, 0, 0)]
        elif code == JOIN:
            for label in (i, j):
                if label not in slots:
                    slots[label] = _free_slot(slots)
                    backwards.append((CLOSE, slots[label], 0, 0))
            backwards.append((EDGE, slots[i], slots[j], 0))
        elif code == RELABEL and j in slots:
            if left >> j & 1:
                slots[i] = _free_slot(slots)
                backwards.append((MERGE, slots[i], slots[j], 0))
            else:
                slots[i] = slots.pop(j)
        elif code == UNITE:
            below: list[Slots | None] = [
                {label: slot for label, slot in slots.items() if side >> label & 1}
                for side in (left, right)
            ]
            if right_vertex >= 0:
                backwards += _entering(right_vertex, right.bit_length() - 1, slots, left)[::-1]
                below[1] = None
            elif left_vertex >= 0:
                backwards += _entering(left_vertex, left.bit_length() - 1, slots, right)[::-1]
                below[0] = None
            else:
                backwards.append((UNION, 0, 0, 0))
            stack += below
    return backwards[::-1]


def compile_expression(spec: Spec, expression: Expression, budget: Budget) -> Program:
    instructions = _instructions(expression, budget)
    full = float(len(spec.states))
    lone = math.ceil(full / 2)  # A label of one vertex reaches about half of the states.
    works, table_bytes = np.zeros((2, len(instructions)))
    stack: list[dict[int, float]] = []  # For each slot, the states that it can reach.
    width = 0
    for index, (code, slot, other, _) in enumerate(instructions):
        entry_work = STEP_WORK
        if code == START:
            stack.append({})
        elif code == ENTER:
            stack[-1][slot] = lone
        elif code in (MERGE, CLOSE):
            del stack[-1][slot]
            stack[-1].update({other: full} if code == MERGE else {})
        elif code == UNION:
            right = stack.pop()
            shared = stack[-1].keys() & right.keys()
            stack[-1].update(right | dict.fromkeys(shared, full))
            entry_work = UNION_WORK * UNION_GROWTH ** min(len(shared), 100)
        if code in (ENTER, UNION):
            entries = min(math.prod(stack[-1].values()), 1e200)
            works[index], table_bytes[index] = (
                NODE_WORK + entry_work * entries,
                ENTRY_BYTES * entries,
            )
        if code == EDGE:
            width = max(width, len(stack[-1]))
    return Program(spec, np.array(instructions, dtype=np.int32), width, works, table_bytes)
