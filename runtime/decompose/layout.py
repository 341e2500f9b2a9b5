"""The tables that a decomposition is planned for, as far as the search for one needs to know."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.codegen.derive.linking import Linking
from cyclecut.codegen.derive.rings import Ring, min_plus_rings
from cyclecut.runtime._native import ffi
from cyclecut.runtime.base.bridge import pointer
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.kernels.algebras import algebra_of
from cyclecut.spec import Spec

#: The width that a ring is chosen for while the true one is not known.
USUAL_WIDTH = 14


def rings_for(dearest: int, width: int) -> tuple[Ring, ...]:
    """Entries mostly differ by no more than a vertex for each position. The engine checks it."""
    return min_plus_rings(dearest * (width + 2))


@dataclass(frozen=True, eq=False)
class Layout:
    """A spec's blocks, its dense tables, or its tables of partitions."""

    spec: Spec
    is_dense: bool = False
    #: For dense tables: the largest cost.
    dearest: int = 1
    #: The share of the states that each vertex can have.
    shares: NDArray[np.float32] | None = None
    #: For partitions: by about what factor a position multiplies the entries, and a union's pairs.
    growth: tuple[int, int] | None = None

    @classmethod
    def of_partitions(cls, linking: Linking, is_open: NDArray[np.bool_]) -> Layout:
        """`is_open` is by vertex and choice."""
        sizes, units = np.array(linking.sizes()), np.array(linking.units)
        is_alive = np.reshape(linking.join, (linking.dead, -1)) != linking.dead
        entries = sum(sizes @ is_alive[u] * is_open[:, units == u].any(axis=1) for u in {*units})
        shares = (np.maximum(entries, 1) / sizes.sum()).astype(np.float32)
        return cls(
            linking.spec, shares=shares, growth=(int(sizes.sum()), int(sizes @ is_alive @ sizes))
        )

    def within(self, vertices: NDArray[Any]) -> Layout:
        return self if self.shares is None else replace(self, shares=self.shares[vertices])

    def for_c(self, budget: Budget) -> dict[str, Any]:
        """A `cc_table_kind`. Whoever holds this keeps its arrays alive."""
        shares = ffi.NULL if self.shares is None else pointer("float", self.shares)
        if self.growth:
            return {"states": self.growth[0], "terms": self.growth[1], "shares": shares}
        if not self.is_dense:
            return {"algebra": algebra_of(self.spec, budget)}
        ring = rings_for(self.dearest, USUAL_WIDTH)[0]
        spec = ring.tables(self.spec)
        return {
            "states": len(spec.states),
            "terms": sum(cell is not None for row in spec.join.values() for cell in row),
            "entry_bytes": ring.bits // 8,
            "shares": shares,
        }
