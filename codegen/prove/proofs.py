"""Symbolic proofs of a spec's identities.

Tables hold SymPy indeterminates, so one polynomial identity covers every table there is. Each
function yields a sentence for what it proved, or raises `ProofError` with the offending states.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations, combinations_with_replacement, product
from typing import Any, NoReturn

import numpy as np
import sympy

from cyclecut.codegen.derive import cancelling, convolution, linear, subfield
from cyclecut.codegen.derive.certificate import Certificate, certificate_of, least_products
from cyclecut.codegen.derive.classes import classes
from cyclecut.codegen.derive.convolution import RankedZeta
from cyclecut.codegen.derive.linear import Matrix
from cyclecut.codegen.prove import patterns
from cyclecut.codegen.prove.certificates import described, proved
from cyclecut.codegen.prove.merging import prove_edge_merges
from cyclecut.codegen.prove.transitions import prove_transitions
from cyclecut.codegen.prove.wellformed import check_wellformed
from cyclecut.errors import ProofError
from cyclecut.spec import Order, Spec

Polynomial = Any  # An element of a SymPy polynomial ring.
Table = list[Polynomial]
#: For the states (x, y, z), the powers of the rank counters with which f(x)·g(y) reaches z.
Powers = dict[tuple[int, int, int], set[tuple[int, ...]]]

COUNTEREXAMPLE_LABELS = 4


@contextmanager
def _about(spec: Spec) -> Iterator[None]:
    """Check that the spec is well formed, and name it if a proof fails."""
    check_wellformed(spec)
    try:
        yield
    except ProofError as error:
        hint = ""
        if spec.introduce and spec.method != "treewidth":
            hint = '. It has `introduce` but is read as a clique-width spec: add method="treewidth"'
        raise ProofError(f"{spec.name}: {error}{hint}") from None


def verify(spec: Spec) -> list[str]:
    """Prove everything that the spec claims, and return the list of what was proved."""
    with _about(spec):
        return [*_prove_table(spec), *convolutions(spec)[0], *_prove_solver(spec)]


def best_certificate(spec: Spec) -> Certificate:
    """It needs only the join table to be right, and any declared convolution."""
    with _about(table := Spec(spec.name, spec.states, spec.join, spec.order, spec.levels)):
        list(_prove_table(table))
        return convolutions(table)[1]


def _prove_table(spec: Spec) -> Iterator[str]:
    yield from _prove_monoid(spec)
    orders = [level.order for level in spec.levels]
    for order in orders + ([spec.order] if spec.order and spec.order not in orders else []):
        yield from _prove_order(spec.states, order)
    if spec.order and spec.levels:
        yield _prove_composition(spec, spec.order)


def _prove_solver(spec: Spec) -> Iterator[str]:
    if spec.choices:
        yield from prove_transitions(spec, classes(spec))
    if spec.patterns:
        yield from patterns.prove_patterns(spec, spec.patterns)
    if spec.choices and spec.method == "cliquewidth" and not spec.factors:
        yield prove_edge_merges(spec)
    if cancelling.never_cancels(spec):
        yield cancelling.FACT


def convolutions(spec: Spec) -> tuple[list[str], Certificate]:
    """What is proved of the declared and the derived one, and the certificate of the best."""
    facts, table, size = [], linear.structure(spec), len(spec.states)
    found: list[Certificate] = []
    if own := convolution.declared(spec):
        name = f"the {len(spec.levels)}-level convolution"
        found.insert(0, proved(name, spec, own, _prove_levels(name, spec)))
        facts.append(f"{name} equals the join table's, for every k, in {own.cost}")
    if split := convolution.split(spec):
        found.insert(0, proved("the derived convolution", spec, split))
        facts.append(described(split))
    elif table.sum() <= size:
        facts.append(f"the direct product is optimal: it is the convolution in {size}^k·poly(k)")
    elif not own:
        how = f"the kernel is the direct product, in {table.sum()}^k"
        facts.append(f"no faster convolution was found, so {how}")
    if all(table.sum() < one.products for one in found):
        found.append(certificate_of(convolution.direct(spec)))
    best, least = min(found, key=lambda one: one.products), least_products(table)
    quality = (
        f"the base {least} is optimal: no certificate has fewer products"
        if best.products == least
        else f"the base is {best.products}, and no certificate has fewer than {least} products"
    )
    return [quality, *facts], best


def _tables(size: int, count: int, counters: int = 0) -> tuple[list[Table], Table]:
    """`count` tables of indeterminates over GF(2), and some more to serve as rank counters."""
    _, *symbols = sympy.ring(sympy.symbols(f"x:{size * count + counters}"), sympy.GF(2))
    return [symbols[i * size : (i + 1) * size] for i in range(count)], symbols[size * count :]


def _apply(matrix: Matrix, table: Table) -> Table:
    return [sum((table[i] for i in np.flatnonzero(row)), table[0] * 0) for row in matrix]


def _multiply(tensor: Matrix, f: Table, g: Table) -> Table:
    return [sum((f[x] * g[y] for x, y in np.argwhere(plane)), f[0] * 0) for plane in tensor]


def _require_equal(identity: str, states: Sequence[str], left: Table, right: Table) -> None:
    for state, a, b in zip(states, left, right, strict=True):
        if a != b:
            monomial = np.flatnonzero(max((a - b).monoms())).tolist()
            inputs = ", ".join(states[i % len(states)] for i in monomial)
            raise ProofError(f"{identity} fails for the states ({inputs}), at the result {state}")


def _prove_monoid(spec: Spec) -> Iterator[str]:
    tensor = linear.structure(spec)
    (f, g, h), _ = _tables(len(spec.states), 3)
    fg = _multiply(tensor, f, g)
    _require_equal("commutativity of the join table", spec.states, fg, _multiply(tensor, g, f))
    _require_equal(
        "associativity of the join table",
        spec.states,
        _multiply(tensor, fg, h),
        _multiply(tensor, f, _multiply(tensor, g, h)),
    )
    yield "the join table is commutative and associative"


def _prove_order(states: Sequence[str], order: Order) -> Iterator[str]:
    zeta = linear.zeta(states, order)
    for lower, upper in order.covers:
        low, high = states.index(lower), states.index(upper)
        if zeta[low, high]:
            raise ProofError(f"{order.name} is no order: {lower} and {upper} lie on a cycle")
        for via in set(np.flatnonzero(zeta[high] & zeta[:, low]).tolist()) - {low, high}:
            raise ProofError(
                f"{order.name} is no Hasse diagram: {states[via]} lies between {lower} and {upper}"
            )
    if order.lattice:
        for a, b in combinations(range(len(states)), 2):
            for bound, above in (("least upper", zeta), ("greatest lower", zeta.T)):
                common = np.flatnonzero(above[:, a] & above[:, b])
                if not any(above[common, best].all() for best in common):
                    raise ProofError(
                        f"{order.name} is no lattice: {states[a]} and {states[b]} "
                        f"have no {bound} bound"
                    )
    kind = "lattice" if order.lattice else "partial order"
    yield f"{order.name} is the Hasse diagram of a {kind}"

    _, *f = sympy.ring(sympy.symbols(f"f:{len(states)}"), sympy.ZZ)
    transformed = _apply(zeta, f)
    restored = [
        sum(int(m) * x for m, x in zip(row, transformed, strict=True))
        for row in linear.mobius(zeta)
    ]
    _require_equal(f"Möbius inversion on {order.name}", states, restored, f)
    yield f"Möbius inverts zeta on {order.name}"


def _prove_composition(spec: Spec, order: Order) -> str:
    (f,), _ = _tables(len(spec.states), 1)
    composed = f
    for level in spec.levels:
        composed = _apply(linear.zeta(spec.states, level.order), composed)
    claim = f"the levels' zeta transforms compose to that of {order.name}"
    whole = _apply(linear.zeta(spec.states, order), f)
    _require_equal(f"the claim that {claim}", spec.states, composed, whole)
    return claim


def _prove_levels(name: str, spec: Spec) -> tuple[int, ...]:
    """Find the powers of t that can stand for the filters' counters, or else a counterexample."""
    states, tensor = spec.states, linear.structure(spec)
    levels = [
        RankedZeta(tuple(int(s in x.filter) for s in states), linear.zeta(states, x.order))
        for x in spec.levels
    ]
    powers = _one_label(len(states), levels)
    constant = (0,) * len(levels)

    def refute(*cells: tuple[int, int, int]) -> NoReturn:
        x, y, z = (f"({', '.join(states[cell[i]] for cell in cells)})" for i in range(3))
        raise ProofError(
            f"{name} differs from the join table's for k = {len(cells)}: "
            f"the states {x} and {y} give the wrong coefficient at {z}"
        )

    for x, y, z in product(range(len(states)), repeat=3):
        if (constant in powers.get((x, y, z), ())) != tensor[z, x, y]:
            refute((x, y, z))
    if weights := _weights({power for cell in powers.values() for power in cell}, len(levels)):
        return weights

    kinds = {frozenset(cell_powers): cell for cell, cell_powers in powers.items()}
    for k in range(2, COUNTEREXAMPLE_LABELS + 1):
        for chosen in combinations_with_replacement(kinds, k):
            hits = sum(not any(map(sum, zip(*pick, strict=True))) for pick in product(*chosen))
            if hits % 2 != all(constant in kind for kind in chosen):
                refute(*(kinds[kind] for kind in chosen))
    raise ProofError(
        f"{name} is not proved: it holds up to k = {COUNTEREXAMPLE_LABELS}, "
        "but its filters' errors on different labels might offset each other beyond that"
    )


def _one_label(size: int, levels: Sequence[RankedZeta]) -> Powers:
    """Run the convolution on one label, with a formal counter in place of each filter."""
    (f, g), counters = _tables(size, 2, len(levels))
    for level, t in zip(levels, counters, strict=True):
        f, g = (
            _apply(level.zeta, [x * t**rank for x, rank in zip(side, level.ranks, strict=True)])
            for side in (f, g)
        )
    h = [x * y for x, y in zip(f, g, strict=True)]
    for level, t in zip(levels[::-1], counters[::-1], strict=True):
        # Dividing the filtered states by t would leave the ring, so the others are multiplied.
        h = _apply(subfield.inverse(level.zeta), h)
        h = [x * t ** (1 - rank) for x, rank in zip(h, level.ranks, strict=True)]
    powers: Powers = defaultdict(set)
    for z, polynomial in enumerate(h):
        for monomial in polynomial.monoms():
            x, y = monomial.index(1), monomial.index(1, size) - size
            powers[x, y, z].add(tuple(power - 1 for power in monomial[2 * size :]))
    return powers


def _weights(powers: set[tuple[int, ...]], count: int) -> tuple[int, ...] | None:
    """Weights under which these exponent vectors stay apart, and all but zero are positive.

    A counter whose powers all have one sign settles every vector in which it is nonzero, if it
    outweighs the counters that settle the rest.
    """
    rest, signs = powers | {(0,) * count}, dict[int, int]()
    while len(signs) < count:
        columns = (
            (i, column) for i, column in enumerate(zip(*rest, strict=True)) if i not in signs
        )
        signed = {i: 1 if min(c) == 0 else -1 for i, c in columns if 0 in (min(c), max(c))}
        if not signed:
            return None
        signs |= signed
        rest = {power for power in rest if not any(power[i] for i in signed)}
    weights, vectors = np.zeros(count, dtype=np.int64), np.array([*powers, (0,) * count])
    for i in reversed(signs):
        weights[i] = signs[i] * (np.ptp(vectors @ weights) + 1)
    return tuple(weights.tolist())
