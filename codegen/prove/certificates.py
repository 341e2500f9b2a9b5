"""The proof of any convolution. It is bilinear, so the coefficients on one position settle it."""

from __future__ import annotations

import numpy as np

from cyclecut.codegen.derive import linear, subfield
from cyclecut.codegen.derive.certificate import Certificate, certificate_of
from cyclecut.codegen.derive.convolution import Convolution, Part
from cyclecut.codegen.derive.linear import Matrix
from cyclecut.errors import ProofError
from cyclecut.spec import Spec


def holds(certificate: Certificate, table: Matrix) -> bool:
    """Whether its product is the table plus positive powers of t."""
    lowest = certificate.lowest_powers
    depth, size = 1 - sum(lowest), len(table)
    total = np.zeros((size, depth, size, size), dtype=np.uint8)  # The last power is t^0.
    for left, right, back in zip(*certificate, strict=True):
        powers = left[:, 1, None] + right[:, 1] - lowest[0] - lowest[1]
        i, j = np.nonzero(powers < depth)
        product = np.zeros_like(total[0])
        terms = subfield.BYTE_TIMES[left[i, 2], right[j, 2]]
        np.bitwise_xor.at(product, (powers[i, j], left[i, 0], right[j, 0]), terms)
        scaled = {c: subfield.BYTE_TIMES[c].take(product) for c in {*back[:, 2].tolist()}}
        for z, exponent, coefficient in back.tolist():
            shift = exponent - lowest[2]
            total[z, shift:] ^= scaled[coefficient][: max(depth - shift, 0)]
    return np.array_equal(total[:, -1], table) and not total[:, :-1].any()


def proved(
    name: str, spec: Spec, plan: Convolution, weights: tuple[int, ...] = (1,)
) -> Certificate:
    """From the very matrices and terms that the kernels are generated from. Those may also multiply
    a ranked part term by term, so that is proved too."""
    plain = Convolution(plan.basis, tuple(Part(x.members, x.tensor) for x in plan.parts))
    certificate, table = certificate_of(plan, weights), linear.structure(spec)
    if not (holds(certificate, table) and holds(certificate_of(plain), table)):
        raise ProofError(f"{name} differs from the join table's, which is a bug")
    return certificate


def described(split: Convolution) -> str:
    sizes = " + ".join(str(len(part.members)) for part in split.parts)
    slow = [part for part in split.parts if part.cost > len(part.members)]
    methods = ["ranked by their monomials"] * any(part.levels for part in split.parts)
    methods += [f"{len(slow)} of them multiplied term by term"] * bool(slow)
    method = " and ".join(methods) or "multiplied pointwise"
    fact = (
        f"the split into algebras of dimensions {sizes}, {method}, "
        f"equals the join table's convolution, for every k, in {split.cost} "
        f"({split.terms}^k term by term)"
    )
    return fact + "; it uses constants of the field, and so does counting" * split.needs_field
