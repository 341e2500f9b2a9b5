"""Finding the compiled kernels of a spec."""

from __future__ import annotations

from typing import Any

from cyclecut.codegen.derive.cancelling import never_cancels
from cyclecut.codegen.derive.rings import MIN_PLUS, Ring
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base.arguments import one_of
from cyclecut.runtime.base.budget import ISAS, Budget
from cyclecut.spec import COMPILED, Spec

#: The values of `union=`, in the order of cc_union_kernel.
UNIONS = ("auto", "direct", "split", "ranked", "levels")


def union_code(name: str) -> int:
    return UNIONS.index(one_of(name, "the union kernel", UNIONS))


def _load(spec: Spec, ring: Ring | None, budget: Budget) -> int:
    """A compiler cannot be told to stop, so a limit leaves it to finish for the next run."""
    from cyclecut.codegen.build.cache import load

    return budget.abandonable(lambda: load(spec, ISAS.index(budget.isa), ring))


def algebra_of(spec: Spec, budget: Budget) -> Any:
    """The spec's `cc_algebra *`: built in if it is a shipped one, else from the user's cache."""
    shipped = COMPILED.get(spec.name)
    if spec is shipped or spec == shipped:
        return lib.cc_shipped(spec.name.encode())
    return ffi.cast("const cc_algebra *", _load(spec, None, budget))


def dense_kernels_of(spec: Spec, ring: Ring, budget: Budget) -> Any:
    """Those of each instruction set, of which only the budget's is there."""
    return ffi.cast("const cc_dense_kernels **", _load(spec, ring, budget))


def first_ring(spec: Spec) -> Ring | None:
    """That of the kernels which `solve` needs without weights. None stands for blocks."""
    return MIN_PLUS[0] if never_cancels(spec) else None


def prepare(spec: Spec, budget: Budget) -> None:
    """Verify and compile a spec, unless the cache shows that this has been done."""
    if ring := first_ring(spec):
        dense_kernels_of(spec, ring, budget)
    else:
        algebra_of(spec, budget)
