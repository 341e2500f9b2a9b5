"""A spec's Hasse diagrams and join table."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import permutations
from statistics import fmean

from cyclecut.codegen.derive import linear
from cyclecut.drawing.canvas import ACCENT, FAINT, INK, TINT, Canvas, text_width
from cyclecut.errors import SpecError
from cyclecut.spec import Level, Order, Spec, product

ROW, MARGIN, NODE_HEIGHT = 52.0, 24.0, 24.0


def _layers(states: Sequence[str], order: Order) -> list[list[str | tuple[str, str]]]:
    """States by height, each near those it covers. A cover that skips a layer gets a gap there."""
    below = linear.zeta(states, order).sum(axis=1)
    heights: dict[str, int] = {}
    for state in sorted(states, key=lambda state: below[states.index(state)]):
        lower = [heights[a] for a, b in order.covers if b == state and a in heights]
        heights[state] = max(lower, default=-1) + 1
    layers: list[list[str | tuple[str, str]]] = []
    places: dict[str, float] = {}

    def pull(item: str | tuple[str, str]) -> float:
        lower = [a for a, b in order.covers if item in (b, (a, b)) and a in places]
        return fmean(places[a] for a in lower) if lower else 0

    for height in range(max(heights.values()) + 1):
        layer: list[str | tuple[str, str]] = [state for state in states if heights[state] == height]
        layer += [(a, b) for a, b in order.covers if heights[a] < height < heights[b]]
        layer.sort(key=pull)
        places |= {
            item: i - len(layer) / 2 for i, item in enumerate(layer) if isinstance(item, str)
        }
        layers.append(layer)
    return layers


def _derived_order(spec: Spec) -> Order | None:
    """If every state is idempotent, x lies below y where x ⊔ y = y."""
    if any(spec.joined(x, x) != x for x in spec.states):
        return None
    below = {(x, y) for x, y in permutations(spec.states, 2) if spec.joined(x, y) == y}
    covers = [
        (x, y)
        for x, y in permutations(spec.states, 2)
        if (x, y) in below and not any((x, z) in below and (z, y) in below for z in spec.states)
    ]
    return Order("x ⊔ y = y", covers)


def _diagrams(spec: Spec) -> list[tuple[Spec, Level]]:
    """The whole order and each level's. A product has those of its halves."""
    if spec.halves and spec.join == product(spec.name, *spec.halves).join:
        with suppress(SpecError):
            return [diagram for half in spec.halves for diagram in _diagrams(half)]
    levels = list(spec.levels)
    order = spec.order or (None if levels else _derived_order(spec))
    if order and [order] != [level.order for level in levels]:
        levels.insert(0, Level(order))
    if not levels:
        raise SpecError(
            f"the spec {spec.name} declares no order, and its join table is not idempotent, "
            "so it has no Hasse diagram"
        )
    return [(spec, level) for level in levels]


def draw_hasse(canvas: Canvas, spec: Spec) -> str:
    """The diagrams side by side. A level's filter is shaded."""
    panels = [(own, level, _layers(own.states, level.order)) for own, level in _diagrams(spec)]
    floor = MARGIN + ROW * (max(len(layers) for *_, layers in panels) - 1)
    left = MARGIN
    for own, level, layers in panels:
        node = max(map(text_width, own.states)) + 16
        caption = f"{own.name}: " * (own is not spec) + level.order.name
        width = max((node + 10) * max(map(len, layers)), text_width(caption, 12))
        at = {
            item: (
                left + width / 2 + (i - (len(layer) - 1) / 2) * (node + 10),
                floor - ROW * height,
            )
            for height, layer in enumerate(layers)
            for i, item in enumerate(layer)
        }
        for lower, upper in level.order.covers:
            (x0, y0), (x1, y1) = at[lower], at[upper]
            gap = at.get((lower, upper), ((x0 + x1) / 2, 0))[0]
            canvas.arc(at[lower], (2 * gap - (x0 + x1) / 2, (y0 + y1) / 2), at[upper])
        for state in own.states:
            fill, stroke = (TINT, ACCENT) if state in level.filter else ("white", INK)
            canvas.box(at[state], node, NODE_HEIGHT, fill, stroke, NODE_HEIGHT / 2)
            canvas.text(at[state], state)
        canvas.text((left + width / 2, floor + 34), caption, size=12)
        left += width + MARGIN
    if any(level.filter for _, level, _ in panels):
        floor += 26
        left = max(left, canvas.legend(MARGIN, floor + 34, "counted by the level's filter"))
    return canvas.finish(left, floor + 52, f"Hasse diagrams of {spec.name}")


def draw_table(canvas: Canvas, spec: Spec) -> str:
    """The join table, with its idempotents shaded."""
    width, height = max(map(text_width, spec.states)) + 18, 28.0
    rows = [["⊔", *spec.states]] + [[state, *spec.join[state]] for state in spec.states]
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            centre = (8 + width * (x + 0.5), 8 + height * (y + 0.5))
            fill = "#f1f5f9" if not (x and y) else TINT if x == y and cell == row[0] else "white"
            canvas.box(centre, width, height, fill, FAINT)
            canvas.text(centre, cell or "⊥", INK if cell else FAINT)
    right, bottom = 16 + width * len(rows), 16 + height * len(rows)
    if any(spec.joined(state, state) == state for state in spec.states):
        right = max(right, canvas.legend(8, bottom + 8, "idempotent: x ⊔ x = x") + 8)
        bottom += 24
    if any(None in row for row in rows):
        meaning = "⊥: the two states contradict"
        canvas.text((8, bottom + 8), meaning, size=12, anchor="start")
        right, bottom = max(right, 16 + text_width(meaning, 11)), bottom + 24
    return canvas.finish(right, bottom, f"Join table of {spec.name}")
