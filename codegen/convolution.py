"""Fast convolutions for a join table: the declared one, and the split into local algebras.

Both have one shape. A change of basis makes the product fall into independent parts. Each part is
multiplied term by term, or, if it has stages, by counting, transforming and multiplying pointwise.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from itertools import takewhile

import numpy as np

from cyclecut.codegen import linear
from cyclecut.codegen.linear import Matrix
from cyclecut.spec import Spec


@dataclass(frozen=True, eq=False)
class Stage:
    """A level within one part, in the part's own coordinates."""

    filter: tuple[int, ...]
    zeta: Matrix


@dataclass(frozen=True, eq=False)
class Part:
    members: tuple[int, ...]
    #: The part's product, `[z, x, y]`.
    tensor: Matrix
    stages: tuple[Stage, ...] = ()

    @property
    def terms(self) -> int:
        return int(self.tensor.sum())

    @property
    def cost(self) -> int:
        """This part's share of the base of the running time."""
        return len(self.members) if self.stages else max(self.terms, len(self.members))


@dataclass(frozen=True, eq=False)
class Convolution:
    basis: Matrix
    parts: tuple[Part, ...]

    @property
    def cost(self) -> str:
        """The best running time on k positions."""
        poly = "·poly(k)" if any(part.stages for part in self.parts) else ""
        return f"{sum(part.cost for part in self.parts)}^k{poly}"

    @property
    def terms(self) -> int:
        return sum(part.terms for part in self.parts)


def _restricted(spec: Spec, basis: Matrix, members: tuple[int, ...]) -> Matrix:
    """The product, in the given basis, among the given coordinates."""
    back = linear.inverse(basis)[:, members]
    tensor: Matrix = np.einsum(
        "zc,cab,ax,by->zxy", basis[members, :], linear.structure(spec), back, back, optimize=True
    )
    return tensor % 2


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
        stages = tuple(
            Stage(
                tuple(i for i, state in enumerate(members) if spec.states[state] in level.filter),
                zeta[np.ix_(members, members)],
            )
            for level, zeta in zip(spec.levels[plain:], zetas[plain:], strict=True)
        )
        tensor = _restricted(spec, basis, members)
        parts.append(Part(members, tensor, stages if len(members) > 1 else ()))
    return Convolution(basis, tuple(parts))


def split(spec: Spec) -> Convolution | None:
    """Split the algebra along its idempotents; None if that beats no direct product.

    A state's *home* is the least idempotent that fixes it. For each idempotent e, the map that
    sends s to s ⊔ e, and to 0 unless that has home e, is a homomorphism. Together these maps are
    unitriangular, hence a change of basis. States that no idempotent fixes form one more part.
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
        stages = () if unit is None else _star(tensor, members.index(states.index(unit)))
        parts.append(Part(members, tensor, stages))
    direct = int(linear.structure(spec).sum())
    return Convolution(basis, tuple(parts)) if sum(part.cost for part in parts) < direct else None


def _star(tensor: Matrix, unit: int) -> tuple[Stage, ...]:
    """One rank counter suffices where every product of two non-units vanishes."""
    others = tuple(i for i in range(len(tensor)) if i != unit)
    if not others or tensor[:, others][:, :, others].any():
        return ()
    zeta = linear.identity(len(tensor))
    zeta[:, unit] = 1
    return (Stage(others, zeta),)
