"""The proof of a derived convolution. It is bilinear, so its coefficients settle it."""

from __future__ import annotations

import numpy as np

from cyclecut.codegen.derive import linear, subfield
from cyclecut.codegen.derive.convolution import Convolution, Part
from cyclecut.codegen.derive.linear import Matrix
from cyclecut.errors import ProofError
from cyclecut.spec import Spec


def _pulled_back(tensor: Matrix, transform: Matrix) -> Matrix:
    """Transform both factors, multiply, and transform back."""
    return subfield.in_basis(tensor, subfield.inverse(transform), transform)


def _counts_rightly(part: Part) -> bool:
    """A term is the product's and keeps the rank, or lowers it. So none can offset another."""
    (level,) = part.levels
    ranks, one = np.array(level.ranks), linear.identity(len(part.members))
    excess = ranks[:, None, None] - ranks[:, None] - ranks
    terms = _pulled_back(one[:, :, None] * one, level.zeta)
    return np.array_equal(terms * (excess >= 0), part.tensor) and not terms[excess > 0].any()


def prove_split(spec: Spec, split: Convolution) -> str:
    """Prove the very matrices and terms that the kernels are generated from."""
    table = linear.structure(spec)
    parts = np.zeros_like(table)
    for part in split.parts:
        parts[np.ix_(*[part.members] * 3)] = part.tensor != 0
    ranked = [part for part in split.parts if part.levels]
    if not np.array_equal(_pulled_back(parts, split.basis), table) or not all(
        map(_counts_rightly, ranked)
    ):
        raise ProofError("the derived convolution differs from the join table's, which is a bug")

    sizes = " + ".join(str(len(part.members)) for part in split.parts)
    slow = [part for part in split.parts if part.cost > len(part.members)]
    methods = ["ranked by their monomials"] * bool(ranked)
    methods += [f"{len(slow)} of them multiplied term by term"] * bool(slow)
    method = " and ".join(methods) or "multiplied pointwise"
    fact = (
        f"the split into algebras of dimensions {sizes}, {method}, "
        f"equals the join table's convolution, for every k, in {split.cost} "
        f"({split.terms}^k term by term)"
    )
    return fact + "; it uses constants of the field, and so does counting" * split.needs_field
