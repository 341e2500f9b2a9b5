"""Fast convolutions for a join table: the declared one, and the split into local algebras.

Both have one shape. A change of basis makes the product fall into independent parts. Each part is
multiplied term by term, or, if it has levels, by counting, transforming and multiplying pointwise.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import takewhile

import numpy as np

from cyclecut.codegen.derive import linear, subfield
from cyclecut.codegen.derive.linear import Matrix
from cyclecut.codegen.derive.monomials import find_monomials
from cyclecut.spec import Spec


@dataclass(frozen=True, eq=False)
class RankedZeta:
    """A level within one part, in the part's own coordinates."""

    #: What each coordinate adds to the level's counter. A filter adds 1 for its states.
    ranks: tuple[int, ...]
    zeta: Matrix


@dataclass(frozen=True, eq=False)
class Part:
    members: tuple[int, ...]
    #: The part's product, `[z, x, y]`.
    tensor: Matrix
    levels: tuple[RankedZeta, ...] = ()

    @property
    def terms(self) -> int:
        return int(self.tensor.sum())

    @property
    def cost(self) -> int:
        """This part's share of the base of the running time."""
        return len(self.members) if self.levels else max(self.terms, len(self.members))


@dataclass(frozen=True, eq=False)
class Convolution:
    basis: Matrix
    parts: tuple[Part, ...]

    @property
    def needs_field(self) -> bool:
        """Whether it has constants other than 0 and 1."""
        zetas = (level.zeta for part in self.parts for level in part.levels)
        return any(matrix.max() > 1 for matrix in (self.basis, *zetas))

    @property
    def cost(self) -> str:
        """The best running time on k positions."""
        return f"{sum(part.cost for part in self.parts)}^k·poly(k)"

    @property
    def terms(self) -> int:
        return sum(part.terms for part in self.parts)


def _restricted(spec: Spec, basis: Matrix, members: tuple[int, ...]) -> Matrix:
    """The product, in the given basis, among the given coordinates."""
    back = subfield.inverse(basis)[:, members]
    return subfield.in_basis(linear.structure(spec), basis[members, :], back)


def direct(spec: Spec) -> Convolution:
    """A product for each cell of the join table."""
    size = len(spec.states)
    return Convolution(linear.identity(size), (Part(tuple(range(size)), linear.structure(spec)),))


def declared(spec: Spec) -> Convolution | None:
    """The spec's own levels. Those before the first filter are merely a change of basis."""
    if not spec.levels:
        return None
    size = len(spec.states)
    zetas = [linear.zeta(spec.states, level.order) for level in spec.levels]
    plain = len(list(takewhile(lambda level: not level.filter, spec.levels)))
    basis = reduce(lambda below, zeta: zeta @ below % 2, zetas[:plain], linear.identity(size))
    ties = (pair.tolist() for zeta in zetas[plain:] for pair in np.argwhere(zeta))
    parts = []
    for members in linear.groups(size, ties):
        levels = tuple(
            RankedZeta(
                tuple(int(spec.states[state] in level.filter) for state in members),
                zeta[np.ix_(members, members)],
            )
            for level, zeta in zip(spec.levels[plain:], zetas[plain:], strict=True)
        )
        tensor = _restricted(spec, basis, members)
        parts.append(Part(members, tensor, levels if len(members) > 1 else ()))
    return Convolution(basis, tuple(parts))


def split(spec: Spec) -> Convolution | None:
    """Split the algebra along its idempotents; None if that beats no direct product.

    A state's *home* is the least idempotent that fixes it. For each idempotent e, the map that
    sends s to s ⊔ e, and to 0 unless that has home e, is a homomorphism. Together these maps are
    unitriangular, hence a change of basis. States that no idempotent fixes form one more part.
    Where a part has monomials and points to evaluate them at, the change of basis includes them.
    """
    states = spec.states
    idempotents = [e for e in states if spec.joined(e, e) == e]

    def home(state: str) -> str | None:
        fixing = [e for e in idempotents if spec.joined(state, e) == state]
        return next((e for e in fixing if all(spec.joined(e, f) == e for f in fixing)), None)

    homes = {state: home(state) for state in states}
    basis = linear.identity(len(states))
    for column, state in enumerate(states):
        for e in idempotents:
            image = spec.joined(state, e)
            if image is not None and homes[image] == e:
                basis[states.index(image), column] = 1

    parts = []
    for unit in dict.fromkeys(homes.values()):
        members = tuple(i for i, state in enumerate(states) if homes[state] == unit)
        tensor = _restricted(spec, basis, members)
        found = None if unit is None else find_monomials(tensor, members.index(states.index(unit)))
        if found is None:
            parts.append(Part(members, tensor))
            continue
        inner = subfield.inverse(found.vectors)
        basis[members, :] = subfield.dot(inner, basis[members, :])
        levels = (RankedZeta(found.ranks, found.values),) if any(found.ranks) else ()
        parts.append(Part(members, subfield.in_basis(tensor, inner, found.vectors), levels))
    is_faster = sum(part.cost for part in parts) < direct(spec).parts[0].cost
    return Convolution(basis, tuple(parts)) if is_faster else None
