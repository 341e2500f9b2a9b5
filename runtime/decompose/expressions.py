"""From a graph to a clique-width expression, through a cut tree.

A subtree's labels are its neighbourhood classes: its vertices, grouped by their neighbours outside.
"""

from __future__ import annotations

import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose.cut_trees import CutTree, find_cut_tree
from cyclecut.runtime.graphs.expression import JOIN, RELABEL, UNITE, VERTEX, Expression
from cyclecut.runtime.graphs.graph import Graph


@dataclass
class _Class:
    """`outside` has a token for each edge: v + c·n for the copy c of an edge to the vertex v."""

    example: int
    members: list[int]
    outside: set[int]
    checksum: int


@dataclass
class _Union:
    """What happens at one inner node. A class is named (side, number within that side)."""

    joins: list[tuple[int, int]] = field(default_factory=list)
    #: For each class of the node, the classes of its children that it gathers.
    gathers: list[list[tuple[int, int]]] = field(default_factory=list)


class _Classifier:
    def __init__(self, graph: Graph) -> None:
        draw = random.Random(0)
        self.keys = [draw.getrandbits(62) for _ in range(graph.size)]
        self.neighbours = graph.neighbour_lists()
        self.size = graph.size

    def leaf(self, v: int) -> list[_Class]:
        near = self.neighbours[v]
        outside = set(near)
        if len(outside) < len(near):
            outside = {
                u + c * self.size for u, copies in Counter(near).items() for c in range(copies)
            }
        return [_Class(v, [v], outside, sum(map(self.keys.__getitem__, near)))]

    def _cut(self, own: _Class, other: _Class, copies: int) -> None:
        for shift in range(0, copies * self.size, self.size):
            own.outside.difference_update([v + shift for v in other.members])
        own.checksum -= copies * sum(map(self.keys.__getitem__, other.members))

    def unite(self, left: list[_Class], right: list[_Class]) -> tuple[_Union, list[_Class]]:
        union = _Union()
        for i, a in enumerate(left):
            for j, b in enumerate(right):
                copies = 0
                while b.example + copies * self.size in a.outside:
                    copies += 1
                if copies:
                    union.joins += [(i, j)] * copies
                    self._cut(a, b, copies)
                    self._cut(b, a, copies)
        merged: list[_Class] = []
        by_checksum: dict[int, int] = {}
        for side, classes in enumerate((left, right)):
            for number, own in enumerate(classes):
                index = by_checksum.get(own.checksum)
                if index is None or merged[index].outside != own.outside:
                    by_checksum[own.checksum] = len(merged)
                    merged.append(own)
                    union.gathers.append([(side, number)])
                    continue
                smaller, larger = sorted((own.members, merged[index].members), key=len)
                larger += smaller
                merged[index].members = larger
                union.gathers[index].append((side, number))
        return union, merged


def _unions(graph: Graph, tree: CutTree, budget: Budget) -> list[_Union]:
    classifier, size = _Classifier(graph), graph.size
    unions = [_Union()] * len(tree)
    done: list[list[_Class]] = []
    stack = [size + len(tree) - 1]  # A negative entry is a node whose children are done.
    while stack:
        budget.check()
        node = stack.pop()
        if node < 0:
            right, left = done.pop(), done.pop()
            unions[~node - size], classes = classifier.unite(left, right)
            done.append(classes)
        elif node < size:
            done.append(classifier.leaf(node))
        else:
            stack += [~node, *tree[node - size][::-1]]
    return unions


def _label(union: _Union, labels: list[int]) -> tuple[list[list[int]], list[tuple[int, int, int]]]:
    """Labels for the children's classes, and the operations that follow their union.

    Two classes that end up together share a label from the start if neither takes part in a join.
    """
    busy = {(side, pair[side]) for pair in union.joins for side in (0, 1)}
    taken = set(labels)
    spare = (label for label in count(1) if label not in taken)
    given: dict[tuple[int, int], int] = {}
    relabels = []
    for label, gathered in zip(labels, union.gathers, strict=True):
        for heir in [own for own in gathered if own not in busy] or gathered[:1]:
            given[heir] = label
        for own in gathered:
            if own not in given:
                given[own] = next(spare)
                relabels.append((RELABEL, given[own], label))
    sides = [[given[own] for own in sorted(given) if own[0] == side] for side in (0, 1)]
    return sides, [(JOIN, sides[0][i], sides[1][j]) for i, j in union.joins] + relabels


def expression_of(graph: Graph, tree: CutTree, budget: Budget) -> Expression:
    """The expression of a cut tree. Loops are left out."""
    size = graph.size
    unions = _unions(graph, tree, budget) if size else []
    backwards: list[tuple[int, int, int]] = []
    stack = [(size + len(tree) - 1, [1])] if size else []
    highest = 1
    while stack:
        budget.check()
        node, labels = stack.pop()
        highest = max(highest, *labels)
        if node < size:
            backwards.append((VERTEX, node, labels[0]))
            continue
        sides, operations = _label(unions[node - size], labels)
        backwards += [*operations[::-1], (UNITE, 0, 0)]
        stack += zip(tree[node - size], sides, strict=True)
    rows = np.array(backwards[::-1], dtype=np.int32).reshape(-1, 3)
    return Expression(graph.names, highest, rows, graph.weights, repeats=graph.has_double_edges)


def find_expression(graph: Graph, budget: Budget, max_classes: int | None = None) -> Expression:
    """An expression with 2 labels for a cograph, 3 if distance-hereditary, and few otherwise."""
    return expression_of(graph, find_cut_tree(graph, budget, max_classes), budget)
