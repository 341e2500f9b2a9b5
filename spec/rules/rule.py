"""`from_rule`: a problem that says which choices a vertex may make, given its neighbours'."""

from __future__ import annotations

import traceback
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from typing import Any

from cyclecut.errors import SpecError
from cyclecut.spec.meanings import subgraphs_hold
from cyclecut.spec.merging import merged
from cyclecut.spec.model import MAX_CHOICES, MAX_STATES, Choice, Method, Spec, Subgraph
from cyclecut.spec.rules.automata import TOO_MANY, Letter, automaton_of
from cyclecut.spec.rules.bags import Bags, State
from cyclecut.spec.rules.counts import ADVICE, Around
from cyclecut.spec.rules.labels import Labels

VertexRule = Callable[[Any, Around], object]
EdgeRule = Callable[[Any, Any, bool], object]


def _asked(function: Callable[..., object], *arguments: object) -> bool:
    try:
        return bool(function(*arguments))
    except Exception as error:
        frame = traceback.extract_tb(error.__traceback__)[1:2]
        cause = error.cause if isinstance(error, SpecError) else f"{type(error).__name__}: {error}"
        cause += f"; {ADVICE}" * (isinstance(error, TypeError) and "'Count'" in cause)
        place = (frame[0].filename, frame[0].lineno) if frame else ()
        raise SpecError(
            f"the rule fails for the choice {arguments[0]!r}: {cause}", *place
        ) from None


@dataclass(frozen=True, eq=False)
class Rule:
    """What a spec was derived from. Its states are left out of `blank`."""

    blank: Spec
    vertex: VertexRule | None
    edge: EdgeRule | None
    state_name: Callable[[Bags, State], str] = Bags.name
    _tables: dict[Method, Spec] = field(default_factory=dict, init=False)

    @cached_property
    def names(self) -> list[Any]:
        return [choice.name for choice in self.blank.choices]

    def holds(self, me: Hashable, counts: Sequence[Any]) -> bool:
        """`counts` has the neighbours with each choice, and last the taken edges."""
        return self.vertex is None or _asked(self.vertex, me, Around(self.names, counts))

    def permits(self, a: Hashable, b: Hashable, is_taken: bool) -> bool:
        return not is_taken if self.edge is None else _asked(self.edge, a, b, is_taken)

    def checks(self, graph: Any, choices: Mapping[Any, Any], edges: Sequence[Any]) -> bool:
        """By the rule itself, on plain numbers."""
        left, counts = (
            Counter(map(frozenset, edges)),
            {v: [0] * (len(self.names) + 1) for v in graph},
        )
        for u, v in graph.edges():
            is_taken = left[ends := frozenset((u, v))] > 0
            left[ends] -= is_taken
            if not self.permits(choices[u], choices[v], is_taken):
                return False
            for own, other in ((u, v), (v, u)):
                counts[own][self.names.index(choices[other])] += 1
                counts[own][-1] += is_taken
        is_valid = all(self.holds(choices[v], counts[v]) for v in graph)
        return is_valid and subgraphs_hold(self.blank, graph, choices, edges)

    def weighs(self, graph: Any, choices: Mapping[Any, Any], edges: Sequence[Any]) -> Any:
        costs = dict(zip(self.names, self.blank.costs, strict=True))
        own = sum(costs[choices[v]] * graph.nodes[v]["weight"] for v in graph)
        return own + sum(graph.edges[edge]["weight"] for edge in edges)

    @cached_property
    def bags(self) -> Bags:
        names, cases = self.names, list(product(self.names, self.names, (False, True)))
        for a, b, taken in (x for x in cases if self.permits(*x) > self.permits(x[1], x[0], x[2])):
            raise SpecError(
                f"edge({a!r}, {b!r}, {taken}) holds and edge({b!r}, {a!r}, {taken}) does not, "
                "but edges have no direction"
            )
        sides = {False} | {taken for a, b, taken in cases if self.permits(a, b, taken)}
        letters = [Letter(c, taken) for c in range(len(names)) for taken in sorted(sides)]
        automata = [
            automaton_of(
                partial(self.holds, me),
                [x if self.permits(me, names[x.choice], x.is_taken) else None for x in letters],
                len(names),
            )
            for me in names
        ]
        if not any(accepts for own in automata for accepts in own.accepts):
            raise SpecError("no vertex can satisfy the rule, whatever its neighbours do")
        return Bags(names, letters, automata)

    def _derived(self, method: Method) -> Spec:
        source: Any = self.bags
        if method == "treewidth":
            names = {state: self.state_name(source, state) for state in source.states}
        elif any(letter.is_taken for letter in self.bags.letters):
            raise SpecError(
                'an expression adds edges in bulk, so taken edges need method="treewidth"'
            )
        else:
            names = (source := Labels(self.bags)).names()
        starts = zip(self.blank.choices, source.starts, strict=True)
        choices = [replace(choice, states=[names[start]]) for choice, start in starts]
        predicates: dict[str, Any] = {"checks": self.checks, "weighs": self.weighs, "rule": self}
        spec = replace(
            self.blank, method=method, choices=choices, **source.tables(names), **predicates
        )
        if len((spec := merged(spec)[0]).states) > MAX_STATES:
            raise SpecError(TOO_MANY.format(MAX_STATES))
        return spec

    def tables(self, method: Method) -> Spec:
        if method not in self._tables:
            try:
                self._tables[method] = self._derived(method)
            except SpecError as error:
                source = error.source or f"spec {self.blank.name}"
                raise SpecError(error.cause, source, error.line) from None
        return self._tables[method]


def rule_of(spec: Spec) -> Rule | None:
    """The spec's rule, unless it is a copy whose tables or `checks` have been changed."""
    if not isinstance(rule := spec.rule, Rule) or spec.method not in rule._tables:
        return None
    derived = rule.tables(spec.method)
    is_same = replace(derived, **_settings(spec)) == spec and spec.checks == derived.checks
    return rule if is_same else None


def _settings(spec: Spec) -> dict[str, Any]:
    return {"name": spec.name, "maximize": spec.maximize, "loops_force": spec.loops_force}


def by_method(spec: Spec) -> dict[str, Spec]:
    """The spec's tables for each kind of decomposition that it has any for."""
    if (rule := rule_of(spec)) is None:
        return {spec.method: spec}
    specs = {"treewidth": replace(rule.tables("treewidth"), **_settings(spec))}
    with suppress(SpecError):
        specs["cliquewidth"] = replace(rule.tables("cliquewidth"), **_settings(spec))
    return specs


def from_rule(
    name: str,
    choices: Mapping[Any, int],
    rule: VertexRule | None = None,
    *,
    edge: EdgeRule | None = None,
    taken: Collection[Any] | None = None,
    maximize: bool = False,
    method: Method = "treewidth",
    loops_force: bool = False,
    connected: Subgraph | Sequence[Any] | None = None,
    acyclic: Subgraph | Sequence[Any] | None = None,
) -> Spec:
    """The spec in which each vertex makes one of the `choices`, which map names to costs.

    `rule(me, around)` says whether a vertex may make the choice `me`. `around[name]` counts its
    neighbours with that choice, and `around.edges` its taken edges. `edge(a, b, taken)` says
    whether an edge between two choices may be taken, or left. Without it, no edge is taken.

    `connected` and `acyclic` each list some choices, whose vertices must induce such a graph. With
    `Subgraph(choices, taken_edges=True)`, only the taken edges among them count.

    The choices that cost something are in the solution's set, unless `taken` lists others. `method`
    says which tables the spec shows. A solver may use either kind.

    >>> rule = lambda me, around: me == "in" or around["in"] >= 1
    >>> from_rule("dominating_set", {"in": 1, "out": 0}, rule).states
    ('in', 'out, in = 0', 'out, in ≥ 1')
    """

    def require(holds: object, cause: str) -> None:
        if not holds:
            raise SpecError(cause, f"spec {name}")

    require(isinstance(choices, Mapping), "choices must map each name to its cost")
    require(0 < len(choices) <= MAX_CHOICES, f"there must be 1 to {MAX_CHOICES} choices")
    require(len({*map(str, choices)} - {""}) == len(choices), "each choice needs a name of its own")
    require(all(isinstance(cost, int) for cost in choices.values()), "costs must be whole numbers")
    require(callable(rule or len) and callable(edge or len), "rule and edge must be functions")
    require(method in ("treewidth", "cliquewidth"), f"there is no method {method!r}")
    taken = [own for own, cost in choices.items() if cost] if taken is None else taken
    is_listed = isinstance(taken, Collection) and not isinstance(taken, str)
    require(is_listed and all(own in [*choices] for own in taken), "taken must list some choices")
    listed = [Choice(own, (), own in taken, cost=cost) for own, cost in choices.items()]
    blank = Spec(name, (), {}, choices=listed, maximize=maximize, loops_force=loops_force)
    return Rule(replace(blank, connected=connected, acyclic=acyclic), rule, edge).tables(method)
