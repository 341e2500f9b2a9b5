"""A spec that never cancels and its instances, as the C of this room reads them."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from cyclecut.codegen.derive.local import Local
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base.bridge import pointer
from cyclecut.runtime.problems.instance import Instance
from cyclecut.runtime.tables.costs import Bits
from cyclecut.spec import Choice, Spec
from cyclecut.spec.model import MAX_CHOICES, MAX_STATES
from cyclecut.spec.reach import trimmed


def _powers(local: Local, letter: int) -> tuple[list[int], int]:
    powers = [local.units[letter]]
    while len(powers) <= lib.CC_POWERS:
        powers.append(local.join[powers[-1]][letter])
    half = lib.CC_POWERS // 2
    return powers[:-1], powers[half + 1 :].index(powers[half]) + 1


def _packed(local: Local) -> bytes:
    """A `cc_local_spec`."""
    choices, everything = range(len(local.firsts)), range(local.dead + 1)
    powers = [_powers(local, letter) for letter in local.letters]
    cells = [[local.outcomes(c, d) for d in choices] for c in choices]
    fields = {
        "dead": local.dead,
        "choice_count": len(choices),
        "letter_count": len(local.letters),
        "most_outcomes": local.most_outcomes,
        "is_plain": local.is_plain,
        "join": local.join,
        "as_good": [[(x, y) in local.as_good for y in everything] for x in everything],
        "accepts": local.accepts,
        "is_sated": [*map(local.is_sated, local.states)],
        "is_settled": [*map(local.is_settled, local.states)],
        "tops": [*map(local.top, local.states)],
        "letters": [[*local.letters, x].index(x) for x in everything],
        "powers": [row for row, _ in powers],
        "periods": [period for _, period in powers],
        "outcome_counts": [[*map(len, row)] for row in cells],
        "outcomes": cells,
    }
    return bytes(ffi.buffer(ffi.new("cc_local_spec *", fields)))


class LocalSpec:
    def __init__(self, spec: Spec) -> None:
        self.spec, self.local = spec, Local(spec)

    @cached_property
    def _packed(self) -> bytes:
        return _packed(self.local)

    def starts(self, instance: Instance) -> Bits:
        """A copy."""
        if instance.starts is not None:
            return instance.starts.copy()
        return np.tile(np.array(self.local.firsts, np.uint8), (instance.size, 1))

    def for_c(self, instance: Instance, allowed: Bits, starts: Bits) -> dict[str, Any]:
        """A `cc_local_instance`. Whoever holds this keeps its arrays alive."""
        edges = np.ascontiguousarray(instance.graph.edges)
        return {
            "spec": ffi.from_buffer("cc_local_spec *", self._packed),
            "size": instance.size,
            "edge_count": len(edges),
            "ends": pointer("int32_t", edges),
            "allowed": pointer("uint8_t", allowed),
            "starts": pointer("uint8_t", starts),
        }

    @cached_property
    def relaxed(self) -> LocalSpec | None:
        """With one more choice, to be *absent*: the vertex asks nothing, and its edges do nothing.

        Any assignment can be mended that way. None if there is no room for another choice or state.
        """
        spec = trimmed(self.spec)
        if len(spec.choices) == MAX_CHOICES or len(spec.states) == MAX_STATES:
            return None
        absent = f"not {max(spec.states, key=len)}"
        join = {x: [*spec.join[x], None] for x in spec.states}
        return LocalSpec(
            replace(
                spec.without_predicates(),
                states=(*spec.states, absent),
                join=join | {absent: [*[None] * len(spec.states), absent]},
                choices=[*spec.choices, Choice(absent, [absent], taken=False)],
                introduce=[*spec.introduce, absent],
                accept=[*spec.accept, absent],
                order=None,
                levels=(),
                patterns=None,
            )
        )
