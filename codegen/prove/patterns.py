"""The paper's acyclicity patterns, from which the forest tables are derived a second time.

A pattern is a root component and a multiset of other components, each a vector that counts its
vertices per label, up to two. Two labels are enough for an edge join or a relabelling.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from cyclecut.codegen.derive.linear import odd
from cyclecut.errors import ProofError
from cyclecut.spec import Spec

Vector = tuple[int, int]
#: Per label: (vertices in the root component, vertices alone).
Meaning = tuple[Vector, Vector]

UNITS: tuple[Vector, Vector] = ((1, 0), (0, 1))


class Pattern(NamedTuple):
    root: Vector
    others: tuple[Vector, ...]


def _two_sum(vectors: Iterable[Vector]) -> Vector:
    first, second = (min(2, sum(column)) for column in zip((0, 0), *vectors, strict=True))
    return first, second


def _pattern(left: Vector, right: Vector) -> Pattern:
    return Pattern((left[0], right[0]), (UNITS[0],) * left[1] + (UNITS[1],) * right[1])


def _edge_join(pattern: Pattern) -> Pattern | None:
    """The paper's pattern join of the two labels; None is the bad pattern."""
    vectors = (pattern.root, *pattern.others)
    totals = [sum(vector[label] for vector in vectors) for label in (0, 1)]
    if not all(totals):
        return pattern
    if min(totals) > 1 or any(sum(vector) > 1 for vector in vectors):
        return None
    merged = _two_sum(vectors)
    return Pattern(merged, ()) if any(pattern.root) else Pattern(pattern.root, (merged,))


def _clean(pattern: Pattern) -> Meaning:
    """CleanPattern: drop lone vertices until each label has at most two vertices."""
    alone = Counter(pattern.others)
    left, right = (
        (n, min(alone[unit], 2 - n)) for n, unit in zip(pattern.root, UNITS, strict=True)
    )
    return left, right


def _reduce(pattern: Pattern) -> frozenset[Meaning]:
    """Reduce: split one vertex off a component that is not a unit vector, until none is left."""
    pending, nice = [pattern], []
    while pending:
        root, others = current = pending.pop()
        index = next((i for i, vector in enumerate(others) if sum(vector) > 1), None)
        if index is None:
            nice.append(_clean(current))
            continue
        vector, rest = others[index], others[:index] + others[index + 1 :]
        unit = UNITS[0 if vector[0] else 1]
        smaller = (vector[0] - unit[0], vector[1] - unit[1])
        pending += [
            Pattern(_two_sum([root, unit]), (*rest, smaller)),
            Pattern(_two_sum([root, smaller]), (*rest, unit)),
            Pattern(_two_sum([root, vector]), rest),
        ]
    return odd(nice)


def prove_patterns(spec: Spec, meanings: Mapping[str, Vector]) -> Iterator[str]:
    for x, y in product(spec.states, repeat=2):
        pattern = _pattern(meanings[x], meanings[y])
        joined = _edge_join(pattern)
        declared = odd((meanings[t.left], meanings[t.right]) for t in spec.edge_terms(x, y))
        if declared != (_reduce(joined) if joined else frozenset()):
            raise ProofError(f"the edge table differs from the pattern rules at ({x}, {y})")
        if spec.method == "cliquewidth":
            relabelled = Pattern((min(2, sum(pattern.root)), 0), (UNITS[0],) * len(pattern.others))
            if meanings.get(spec.joined(x, y) or "") != _clean(relabelled)[0]:
                raise ProofError(f"the join table differs from the relabel rule at ({x}, {y})")
    tables = "edge-join and relabel tables" if spec.method == "cliquewidth" else "edge table"
    yield f"the pattern rules (join, Reduce, CleanPattern) give the {tables}"
    if spec.method == "cliquewidth":
        yield _prove_on_forests(spec, meanings)


def _acyclic(labels: Iterable[list[int]], context: Iterable[tuple[int, ...]]) -> bool:
    """Whether a forest stays one when each context vertex is joined to the labels that it lists.

    `labels` holds, per label, the component of each of its vertices.
    """
    labels, merged = list(labels), set[frozenset[int]]()
    for neighbourhood in context:
        touched = [
            next((group for group in merged if component in group), frozenset([component]))
            for label in neighbourhood
            for component in labels[label]
        ]
        if len(set(touched)) < len(touched):
            return False
        merged = merged - set(touched) | {frozenset[int]().union(*touched)}
    return True


def _canonical(left: Vector, right: Vector) -> list[list[int]]:
    """Component 0 is the root's, and label 2 is the root itself."""
    return [
        [0] * left[0] + list(range(1, 1 + left[1])),
        [0] * right[0] + list(range(3, 3 + right[1])),
        [0],
    ]


def _prove_on_forests(spec: Spec, meanings: Mapping[str, Vector]) -> str:
    """Each table's outcome must extend to a forest as often, modulo 2, as the real graph does."""
    neighbourhoods = [(0,), (1,), (0, 1), (0, 2), (1, 2), (0, 1, 2)]
    contexts = [c for n in range(4) for c in combinations_with_replacement(neighbourhoods, n)]
    for x, y in product(spec.states, repeat=2):
        left, right, root = _canonical(meanings[x], meanings[y])
        joined, fused = [left, right, root], True
        if left and right:
            fused = min(len(left), len(right)) == 1 and (left + right).count(0) <= 1
            component = min(left + right)
            joined = [[component] * len(left), [component] * len(right), root]
        outcomes = [_canonical(meanings[t.left], meanings[t.right]) for t in spec.edge_terms(x, y)]
        relabelled = _canonical(meanings[spec.joined(x, y) or x], (0, 0))
        for context in contexts:
            parity = sum(_acyclic(outcome, context) for outcome in outcomes) % 2
            if parity != (fused and _acyclic(joined, context)):
                raise ProofError(f"the edge table misrepresents the forest of ({x}, {y})")
            if _acyclic(relabelled, context) != _acyclic([left + right, [], root], context):
                raise ProofError(f"the join table misrepresents relabelling ({x}, {y})")
    return f"both tables keep the parity of extensions to a forest, in {len(contexts)} contexts"
