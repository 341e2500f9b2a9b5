"""The spec language: what a problem must declare for cyclecut to generate its solver.

A *position* is a bag vertex or a label. A table assigns a coefficient, in characteristic 2, to
each way of giving every position a state. A tuple of states or terms stands for their sum.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

MAX_STATES = 64  # A set of states is one 64-bit mask.
MAX_CHOICES = 8  # A vertex's allowed choices are one byte.

SUBGRAPHS = "connected", "acyclic"

Method = Literal["treewidth", "cliquewidth"]
#: Whether a set of nodes is a solution on a NetworkX graph.
Means = Callable[[Any, set[Any]], object]
#: Of a NetworkX graph, a choice's name for each node, and the taken edges.
Judge = Callable[[Any, dict[Any, Any], list[tuple[Any, Any]]], Any]


def _make_boolean(owner: object, *flags: str) -> None:
    """0 and 1 are flags too. Any other value stays, for `verify` to refuse."""
    for flag in flags:
        if isinstance(value := getattr(owner, flag), Hashable) and value in (0, 1):
            object.__setattr__(owner, flag, bool(value))


@dataclass(frozen=True)
class Order:
    """A Hasse diagram: `covers` holds the pairs (lower, upper)."""

    name: str
    covers: Sequence[tuple[str, str]]
    lattice: bool = False

    def __post_init__(self) -> None:
        _make_boolean(self, "lattice")


@dataclass(frozen=True)
class Level:
    """One stage of a convolution: count the positions in `filter`, then apply the order's zeta."""

    order: Order
    filter: Sequence[str] = ()


@dataclass(frozen=True)
class Choice:
    """One thing that a solution may do with a vertex, and the states that the vertex then has.

    A `taken` vertex belongs to the solution. A choice costs `cost` times the vertex's weight: by
    default 1 if it is taken, and otherwise 0. At most one vertex makes a `root` choice.
    """

    name: str
    states: Sequence[str]
    taken: bool
    root: bool = False
    cost: int | None = None

    def __post_init__(self) -> None:
        _make_boolean(self, "taken", "root")


class TakingFactor(str):
    """The factor of a term that takes its edge. Its type says so, and its text only names it. So
    a term that is built anew from its three items still takes the edge."""

    __slots__ = ()
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TakingFactor) and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return f"TakingFactor({str.__repr__(self)})"


class _Outcome(NamedTuple):
    left: str
    right: str
    factor: str | None = None


class Term(_Outcome):
    """One outcome of an edge. A named `factor` is drawn at random anew for every edge node.

    A `taken` term puts the edge into the solution, at the edge's weight. It has a factor of its
    own, so it never cancels against one that does not.
    """

    __slots__ = ()

    def __new__(cls, left: str, right: str, factor: str | None = None, taken: bool = False) -> Term:
        if taken and not isinstance(factor, TakingFactor):
            factor = TakingFactor(f"taken ⊕{'' if factor is None else factor}")
        return super().__new__(cls, left, right, factor)

    @property
    def taken(self) -> bool:
        return isinstance(self.factor, TakingFactor)


@dataclass(frozen=True)
class Forest:
    """Promises that the vertices not taken induce a forest, so that tables can be pruned.

    With `apart`, taking more vertices never spoils a solution, and the entry with that state at
    every kept position is nonzero only if those positions can be left pairwise unconnected.
    """

    apart: str | None = None


@dataclass(frozen=True)
class Subgraph:
    """The vertices that make one of the `choices`, with the edges among them: all of those, or only
    the taken ones."""

    choices: Sequence[Any]
    taken_edges: bool = False

    def __post_init__(self) -> None:
        _make_boolean(self, "taken_edges")
        if isinstance(self.choices, Collection) and not isinstance(self.choices, str):
            object.__setattr__(self, "choices", tuple(self.choices))


@dataclass(frozen=True)
class Spec:
    """A problem's algebra. `name`, `states` and `join` are enough for a convolution."""

    name: str
    states: Sequence[str]
    #: The join table by rows, columns in the order of `states`. None is ⊥: the pair vanishes.
    join: Mapping[str, Sequence[str | None]]
    #: The order whose zeta transform the levels compose to.
    order: Order | None = None
    #: A declared fast convolution. Without one, the generator derives what it can.
    levels: Sequence[Level] = ()

    method: Method = "cliquewidth"
    choices: Sequence[Choice] = ()
    #: Treewidth only: the states of a vertex that enters a bag, which sum to the join's identity.
    introduce: Sequence[str] = ()
    #: What an edge, or an edge join, makes of two states. A pair that is not listed behaves as its
    #: mirror image, or else stays as it is.
    edge: Mapping[tuple[str, str], Sequence[Term | tuple[str, str]]] = field(default_factory=dict)
    #: The states that are summed when a position is forgotten; the others are dropped.
    accept: Sequence[str] = ()
    #: Whether a vertex with a loop must be taken. Otherwise loops are ignored.
    loops_force: bool = False

    forest: Forest | None = None
    #: What a state means as a very nice pattern: (vertices in the root component, vertices alone).
    patterns: Mapping[str, tuple[int, int]] | None = None

    #: The problem in plain words: `means(graph, taken)` says whether the set is a solution.
    means: Means | None = field(default=None, compare=False, repr=False)
    #: The two specs that `product` made this one from.
    halves: tuple[Spec, Spec] | None = field(default=None, compare=False, repr=False)

    #: Whether the heaviest solution is wanted.
    maximize: bool = False
    #: `checks(graph, choices, edges)` says whether a witness is valid, and `weighs` what it costs.
    checks: Judge | None = field(default=None, compare=False, repr=False)
    weighs: Judge | None = field(default=None, compare=False, repr=False)
    #: What `from_rule` derived it from.
    rule: Any = field(default=None, compare=False, repr=False)

    #: What a solution must satisfy besides the tables. A list of choices is their `Subgraph`.
    connected: Subgraph | Sequence[Any] | None = None
    acyclic: Subgraph | Sequence[Any] | None = None

    def __post_init__(self) -> None:
        _make_boolean(self, "loops_force", "maximize")
        for name in SUBGRAPHS:
            if not isinstance(value := getattr(self, name), Subgraph | None):
                object.__setattr__(self, name, Subgraph(value))

    @property
    def subgraphs(self) -> dict[str, Subgraph]:
        """Under "connected" and "acyclic", as far as it has them."""
        return {name: own for name in SUBGRAPHS if (own := getattr(self, name))}

    def joined(self, left: str, right: str) -> str | None:
        """One cell of the join table."""
        return self.join[left][self.states.index(right)]

    def edge_terms(self, left: str, right: str) -> tuple[Term, ...]:
        """One cell of the edge table, with the defaults filled in."""
        if (left, right) in self.edge:
            return tuple(Term(*term) for term in self.edge[left, right])
        if (right, left) in self.edge:
            return tuple(Term(t.right, t.left, t.factor) for t in self.edge_terms(right, left))
        return (Term(left, right),)

    @property
    def factors(self) -> tuple[str, ...]:
        """The names of the random factors in the edge table."""
        names = (Term(*term).factor for terms in self.edge.values() for term in terms)
        return tuple(dict.fromkeys(name for name in names if name is not None))

    @property
    def costs(self) -> tuple[int, ...]:
        """Of the choices, with the defaults filled in."""
        return tuple(int(x.taken if x.cost is None else x.cost) for x in self.choices)

    @property
    def takes_edges(self) -> bool:
        return any(isinstance(factor, TakingFactor) for factor in self.factors)

    @property
    def weighs_its_set(self) -> bool:
        """Whether it asks for no more than a lightest set of taken vertices."""
        plain = tuple(int(choice.taken) for choice in self.choices)
        return self.costs == plain and not (self.maximize or self.takes_edges)

    def without_predicates(self) -> Spec:
        """For workers, which need none. A predicate may not survive pickling."""
        return replace(self, means=None, halves=None, checks=None, weighs=None, rule=None)

    def _repr_html_(self) -> str:
        """The join table, for notebooks."""
        from html import escape

        head = "".join(f"<th>{escape(state)}</th>" for state in self.states)
        rows = "".join(
            f"<tr><th>{escape(state)}</th>"
            + "".join(f"<td>{escape(cell or '⊥')}</td>" for cell in self.join[state])
            + "</tr>"
            for state in self.states
        )
        caption = f"<caption>{escape(self.name)}</caption>"
        return f"<table>{caption}<tr><th>⊔</th>{head}</tr>{rows}</table>"
