"""Checks that a spec is complete and names only its own states, before anything is proved."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from types import UnionType
from typing import Any

from cyclecut.codegen.derive.cancelling import never_cancels
from cyclecut.errors import SpecError
from cyclecut.spec import Choice, Forest, Level, Order, Spec, Term
from cyclecut.spec.model import MAX_CHOICES, MAX_STATES

MAX_COST = 10**9


def check_wellformed(spec: Spec) -> None:
    """Raise `SpecError`, naming the field, unless the spec can be read as its types say."""
    try:
        _check_types(spec)
        _check(spec)
    except (TypeError, ValueError, AttributeError) as error:
        cause = error.cause if isinstance(error, SpecError) else f"a field is misshapen: {error}"
        raise SpecError(cause, f"spec {spec.name}") from None


def _check_types(spec: Spec) -> None:
    def require(where: str, value: object, kind: type | UnionType, what: str) -> None:
        if not isinstance(value, kind):
            raise SpecError(f"{where} must be {what}, not {value!r:.50}")

    def each(where: str, values: Any, kind: type | UnionType, what: str) -> None:
        require(where, values, Sequence, f"a list of {what}")
        for value in values:
            require(where, value, kind, f"a list of {what}")

    flag = "True or False"
    require("the name", spec.name, str, "a string")
    each("states", spec.states, str, "strings")
    require("the join table", spec.join, Mapping, "a mapping from each state to its row")
    each("the join table's rows", [*spec.join.values()], Sequence, "cells")
    each("levels", spec.levels, Level, "Level")
    for order in [level.order for level in spec.levels] + ([spec.order] if spec.order else []):
        require("an order", order, Order, "an Order")
        require(f"the covers of {order.name}", order.covers, Collection, "a list of pairs")
        require(f"lattice in {order.name}", order.lattice, bool | None, flag)
    each("choices", spec.choices, Choice, "Choice")
    for choice in spec.choices:
        require("a choice's name", choice.name, str | int | tuple, "a string")
        each(f"the states of the choice {choice.name!r}", choice.states, str, "strings")
        require(f"taken in the choice {choice.name!r}", choice.taken, bool, flag)
        require(f"root in the choice {choice.name!r}", choice.root, bool | None, flag)
        require(
            f"the cost of the choice {choice.name!r}", choice.cost, int | None, "a whole number"
        )
    require("maximize", spec.maximize, bool, flag)
    require("the edge table", spec.edge, Mapping, "a mapping from pairs of states")
    each("the edge table's keys", [*spec.edge], tuple, "pairs")
    for pair, terms in spec.edge.items():
        require(f"the edge table at {pair}", terms, Collection | None, "a list of pairs")
    require("loops_force", spec.loops_force, bool | None, flag)
    require("forest", spec.forest or None, Forest | None, "a Forest")
    require("patterns", spec.patterns, Mapping | None, "a mapping from states")
    for state, pattern in (spec.patterns or {}).items():
        each(f"the pattern of {state!r}", pattern, int, "two numbers")
        if len(pattern) != 2 or not 0 <= min(pattern) <= sum(pattern) <= 2:
            raise SpecError(f"the pattern of {state!r} must be two counts that add up to at most 2")
    each("halves", spec.halves or (), Spec, "Spec")


def _check_subgraphs(spec: Spec) -> None:
    names = [choice.name for choice in spec.choices]
    for field, own in spec.subgraphs.items():
        if not (isinstance(own.choices, tuple) and own.choices):
            raise SpecError(f"{field} must list some choices, not {own.choices!r:.50}")
        for wrong in (name for name in own.choices if name not in names):
            raise SpecError(f"{field} names {wrong!r:.50}, which is not a choice")
        if own.taken_edges not in (False, spec.takes_edges):
            raise SpecError(
                f"{field} has taken_edges={own.taken_edges!r:.50}, but no edge is taken"
            )
        if spec.forest or not never_cancels(spec):
            raise SpecError(f"{field} is for tables that never cancel, and have no root or forest")


def _check(spec: Spec) -> None:
    def known(where: str, states: Iterable[object]) -> None:
        if isinstance(states, str):
            raise SpecError(f"{where} must be a list of states, not the string {states!r}")
        for state in states:
            if state not in spec.states:
                raise SpecError(f"{where} names {state!r}, which is not a state")

    def summed(where: str, states: Sequence[str]) -> None:
        if not isinstance(states, Collection):
            raise SpecError(f"{where} must be a list of states, not {states!r:.50}")
        known(where, states)
        if not states or len(set(states)) < len(states):
            raise SpecError(f"{where} must list at least one state, and none twice")

    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", spec.name):
        raise SpecError("the name must be letters, digits and underscores, and start with a letter")
    if not all(spec.states):
        raise SpecError("every state must be a non-empty string")
    summed("states", spec.states)
    if len(spec.states) > MAX_STATES:
        raise SpecError(f"there are {len(spec.states)} states, and the limit is {MAX_STATES}")
    known("the join table", spec.join)
    for state in spec.states:
        row = spec.join.get(state, ())
        if len(row) != len(spec.states):
            raise SpecError(f"the join table's row {state!r} needs {len(spec.states)} cells")
        known(f"the join table's row {state!r}", (cell for cell in row if cell is not None))

    for order in [level.order for level in spec.levels] + ([spec.order] if spec.order else []):
        for lower, upper in order.covers:
            known(f"the order {order.name}", (lower, upper))
    for level in spec.levels:
        if not isinstance(level.filter, Collection):
            raise SpecError(f"the filter before {level.order.name} must be a list of states")
        known(f"the filter before {level.order.name}", level.filter)

    if spec.method not in ("treewidth", "cliquewidth"):
        raise SpecError(f"the method is {spec.method!r}, not 'treewidth' or 'cliquewidth'")
    for pair, terms in spec.edge.items():
        left, right = pair
        known("the edge table", (left, right))
        if terms is None:
            raise SpecError(f"the edge table has None at {pair}; write [] for a pair that vanishes")
        if isinstance(terms, Term) or (
            len(terms) == 2 and set(map(str, terms)) <= set(spec.states)
        ):
            raise SpecError(f"the edge table at {pair} needs a list of pairs: [{tuple(terms)[:2]}]")
        for term in terms:
            if term is None:
                raise SpecError(f"the edge table has [None] at {pair}; write [] to drop the pair")
            known(f"the edge table at {pair}", Term(*term)[:2])
            if not isinstance(factor := Term(*term).factor, str | int | None):
                raise SpecError(f"the factor {factor!r:.50} at {pair} must be a name")
    if spec.means is not None and not callable(spec.means):
        raise SpecError("means must be a function of a graph and a set of its nodes")
    for field in ("checks", "weighs"):
        if not callable(getattr(spec, field) or len):
            raise SpecError(
                f"{field} must be a function of a graph, its choices and its taken edges"
            )
    if not spec.choices:
        return
    if not 0 <= min(spec.costs) <= max(spec.costs) <= MAX_COST:
        raise SpecError(f"costs must lie between 0 and {MAX_COST:,}; for gains, say maximize=True")
    if spec.takes_edges and spec.method != "treewidth":
        raise SpecError('an expression adds edges in bulk, so taken edges need method="treewidth"')
    if spec.forest and not spec.weighs_its_set:
        raise SpecError("forest prunes by the weight of the taken vertices; drop it, or the costs")
    if (spec.checks or spec.weighs) and len({x.name for x in spec.choices}) < len(spec.choices):
        raise SpecError(
            "two choices have the same name, so checks and weighs cannot tell them apart"
        )
    if len(spec.choices) > MAX_CHOICES:
        raise SpecError(f"there are {len(spec.choices)} choices, and the limit is {MAX_CHOICES}")
    for choice in spec.choices:
        summed(f"the choice {choice.name!r}", choice.states)
    summed("accept", spec.accept)
    if spec.method == "treewidth":
        summed("introduce", spec.introduce)
    _check_subgraphs(spec)
    if spec.forest and spec.forest.apart is not None:
        known("forest", [spec.forest.apart])
    if spec.patterns is not None and set(spec.patterns) != set(spec.states):
        raise SpecError("patterns must give a meaning to every state, and to nothing else")
