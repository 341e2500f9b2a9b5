"""The rings in which a dense table's entries may lie."""

from __future__ import annotations

from typing import NamedTuple

from cyclecut.codegen.derive.monotone import monotone
from cyclecut.spec import Spec
from cyclecut.spec.reach import trimmed


class Ring(NamedTuple):
    #: `runtime/kernels` has a header of this name, with the ring's arithmetic on vectors.
    kind: str
    bits: int
    #: Whether a state stands for the better ones too; see monotone.py.
    is_monotone: bool = True
    #: Whether some edges cost something if they are taken, and others if they are spared.
    is_signed: bool = False
    #: Whether a choice may start in another state than its own.
    has_starts: bool = False

    @property
    def name(self) -> str:
        return f"{self.kind}_{self.bits}"

    def tables(self, spec: Spec) -> Spec:
        """The spec as this ring runs it. Kernels and runtime number the states as it does."""
        return monotone(spec) if self.is_monotone else trimmed(spec)


#: Least costs. Narrower entries are faster, and the widest hold any total weight.
MIN_PLUS = tuple(Ring("min_plus", bits) for bits in (8, 16, 32, 64, 128))


def min_plus_rings(span: int) -> tuple[Ring, ...]:
    """Those whose entries can differ by so much, from the narrowest on."""
    return (*(ring for ring in MIN_PLUS[:-1] if span < 127 << ring.bits - 8), MIN_PLUS[-1])


#: Numbers of solutions modulo a prime, and least costs with their number, modulo one or roughly.
RESIDUES = Ring("residues", 32, is_monotone=False)
TALLY_RESIDUES = Ring("tally_residues", 128, is_monotone=False)
TALLY_FLOATS = Ring("tally_floats", 128, is_monotone=False)
