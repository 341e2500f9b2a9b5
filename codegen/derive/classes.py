"""Classes: the partition of a spec's states by which tables are stored sparsely.

Once every vertex has made its choice, each position's states stay within one class, whatever the
edges do. So a partial solution lives in exactly one block, which is what makes it sound to prune
blocks one by one.
"""

from __future__ import annotations

from itertools import product

from cyclecut.codegen.derive import linear
from cyclecut.spec import Spec


def classes(spec: Spec) -> list[tuple[int, ...]]:
    """The finest such partition, as tuples of state indices. Taken vertices' classes come first."""
    if not spec.choices:
        return [tuple(range(len(spec.states)))]
    index = {state: i for i, state in enumerate(spec.states)}
    ties = [[index[state] for state in choice.states] for choice in spec.choices]
    for left, right in product(spec.states, repeat=2):
        for term in spec.edge_terms(left, right):
            ties += [[index[left], index[term.left]], [index[right], index[term.right]]]
        joined = spec.joined(left, right)
        if spec.method == "treewidth" and joined is not None:
            # Both sides of a join node hold the same vertex, and so the same choice.
            ties.append([index[left], index[right], index[joined]])

    partition: list[tuple[int, ...]] = []
    while partition != (coarser := linear.groups(len(index), ties)):
        partition = coarser
        for first, second in product(partition, repeat=2):
            cells = (spec.joined(spec.states[x], spec.states[y]) for x in first for y in second)
            ties.append([index[cell] for cell in cells if cell is not None])

    taken = {index[choice.states[0]] for choice in spec.choices if choice.taken}
    return sorted(partition, key=taken.isdisjoint)
