"""What a spec's tables cost in either layout, as far as the search for an order needs to know."""

from __future__ import annotations

from typing import Any

from cyclecut.codegen.derive.rings import Ring, min_plus_rings
from cyclecut.runtime._native import ffi
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Weights
from cyclecut.runtime.kernels.algebras import algebra_of
from cyclecut.spec import Spec

#: The width that a ring is chosen for while the true one is not known.
USUAL_WIDTH = 14


def rings_for(dearest: int, width: int) -> tuple[Ring, ...]:
    """Entries mostly differ by no more than a vertex for each position. The engine checks it."""
    return min_plus_rings(dearest * (width + 2))


def pricing(spec: Spec, weights: Weights, is_dense: bool, budget: Budget) -> Any:
    """A `cc_pricing *`."""
    if not is_dense:
        return ffi.new("cc_pricing *", {"algebra": algebra_of(spec, budget)})
    ring = rings_for(int(abs(weights).max(initial=0)), USUAL_WIDTH)[0]
    spec = ring.tables(spec)
    shape = {
        "states": len(spec.states),
        "terms": sum(cell is not None for row in spec.join.values() for cell in row),
        "entry_bytes": ring.bits // 8,
    }
    return ffi.new("cc_pricing *", shape)
