"""A decomposition's tree, laid out by when each table is computed and how wide it is."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from cyclecut.drawing.canvas import ACCENT, FAINT, Canvas
from cyclecut.runtime.decompose.program import (
    CLOSE,
    ENTER,
    LEAVE,
    MERGE,
    OPEN,
    SECOND,
    START,
    UNION,
    Program,
)

MOST_NODES, LABELLED_UP_TO = 500, 30
WIDTH, HEIGHT, LEFT, TOP = 720.0, 260.0, 48.0, 70.0


@dataclass
class _Node:
    caption: str
    positions: int
    work: float
    #: Whether tables are multiplied there.
    unites: bool
    parent: int | None = None


def _tree(program: Program, names: Sequence[Hashable]) -> list[_Node]:
    """One node for each instruction that has a predicted cost, children first."""
    nodes: list[_Node] = []
    stack: list[tuple[set[int], list[_Node]]] = []  # A table's slots, and the nodes that feed it.
    for (code, slot, _, vertex), work in zip(
        program.instructions.tolist(), program.works, strict=True
    ):
        if code == START:
            stack.append((set(), []))
        elif code == UNION:
            (slots, feeding), (more_slots, more_feeding) = stack.pop(), stack.pop()
            stack.append((slots | more_slots, feeding + more_feeding))
        slots, feeding = stack[-1]
        if code in (OPEN, ENTER):
            slots.add(slot)
        if work:
            for child in feeding:
                child.parent = len(nodes)
            caption = "∪" if code == UNION else str(names[vertex])
            nodes.append(_Node(caption, len(slots), work, len(feeding) > 1))
            feeding[:] = nodes[-1:]
        if code in (MERGE, CLOSE, LEAVE):
            slots.remove(slot)
    return nodes


def draw_program(canvas: Canvas, program: Program, names: Sequence[Hashable]) -> str:
    nodes = _tree(program, names)
    shown = set(sorted(range(len(nodes)), key=lambda i: -nodes[i].work)[:MOST_NODES])
    highest = max((node.positions for node in nodes), default=1)
    heaviest = max((node.work for node in nodes), default=1)

    def at(index: int) -> tuple[float, float]:
        x = LEFT + 16 + (WIDTH - 32) * (index + 0.5) / len(nodes)
        return x, TOP + HEIGHT * (1 - nodes[index].positions / highest)

    what = "bag size" if program.spec.method == "treewidth" else "labels in use"
    for level in range(0, highest + 1, 1 + highest // 12):
        y = TOP + HEIGHT * (1 - level / highest)
        canvas.line((LEFT, y), (LEFT + WIDTH, y), "#e2e8f0")
        canvas.text((LEFT - 8, y), level, size=11, anchor="end")
    above: dict[int | None, int | None] = {None: None}  # The nearest node shown, at or above each.
    for index in reversed(range(len(nodes))):
        parent = above[nodes[index].parent]
        above[index] = index if index in shown else parent
        if index in shown and parent is not None:
            canvas.line(at(index), at(parent), FAINT)
    for index in sorted(shown):
        node, (x, y) = nodes[index], at(index)
        radius = 2 + 9 * math.sqrt(node.work / heaviest)
        canvas.circle(
            (x, y),
            radius,
            ACCENT if node.unites else "white",
            ACCENT,
            f"{node.caption}: {node.work / SECOND:.2g} s",
        )
        if len(nodes) <= LABELLED_UP_TO:
            canvas.text((x, y - radius - 8), node.caption, size=11)
    legend = f"Left to right: the order of evaluation. Height: {what}. Area: predicted time."
    canvas.text((LEFT, 24), program.describe(), size=15, anchor="start")
    canvas.text((LEFT, TOP + HEIGHT + 24), legend, size=12, anchor="start")
    right = canvas.legend(LEFT, TOP + HEIGHT + 46, "filled: branches are joined", ACCENT)
    canvas.legend(right + 16, TOP + HEIGHT + 46, "hollow: one branch goes on", "white")
    return canvas.finish(LEFT + WIDTH + 24, TOP + HEIGHT + 66, program.describe())
