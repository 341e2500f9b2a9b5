"""Checks that a spec is complete and names only its own states, before anything is proved."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from cyclecut.errors import SpecError
from cyclecut.spec import Choice, Level, Order, Spec, Term

MAX_STATES = 64  # A set of states is one 64-bit mask.
MAX_CHOICES = 8  # A vertex's allowed choices are one byte.


def check_wellformed(spec: Spec) -> None:
    """Raise `SpecError`, naming the field, unless the spec can be read as its types say."""
    try:
        _check(spec)
    except (TypeError, ValueError, AttributeError) as error:
        cause = error.cause if isinstance(error, SpecError) else f"a field is misshapen: {error}"
        raise SpecError(cause, f"spec {spec.name}") from None


def _check(spec: Spec) -> None:
    def known(where: str, states: Iterable[object]) -> None:
        if isinstance(states, str):
            raise SpecError(f"{where} must be a list of states, not the string {states!r}")
        for state in states:
            if state not in spec.states:
                raise SpecError(f"{where} names {state!r}, which is not a state")

    def summed(where: str, states: Sequence[str]) -> None:
        known(where, states)
        if not states or len(set(states)) < len(states):
            raise SpecError(f"{where} must list at least one state, and none twice")

    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", spec.name):
        raise SpecError("the name must be letters, digits and underscores, and start with a letter")
    if not all(isinstance(state, str) and state for state in spec.states):
        raise SpecError("every state must be a non-empty string")
    summed("states", spec.states)
    if len(spec.states) > MAX_STATES:
        raise SpecError(f"there are {len(spec.states)} states, and the limit is {MAX_STATES}")
    if not isinstance(spec.join, Mapping):
        raise SpecError("the join table must map each state to its row")
    known("the join table", spec.join)
    for state in spec.states:
        row = spec.join.get(state, ())
        if len(row) != len(spec.states):
            raise SpecError(f"the join table's row {state!r} needs {len(spec.states)} cells")
        known(f"the join table's row {state!r}", (cell for cell in row if cell is not None))

    if not all(isinstance(level, Level) for level in spec.levels):
        raise SpecError("levels must be a list of Level")
    for order in [level.order for level in spec.levels] + ([spec.order] if spec.order else []):
        if not isinstance(order, Order):
            raise SpecError(f"{order!r} is not an Order")
        for lower, upper in order.covers:
            known(f"the order {order.name}", (lower, upper))
    for level in spec.levels:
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
    if spec.means is not None and not callable(spec.means):
        raise SpecError("means must be a function of a graph and a set of its nodes")
    if not spec.choices:
        return
    if not all(isinstance(choice, Choice) for choice in spec.choices):
        raise SpecError("choices must be a list of Choice")
    if len(spec.choices) > MAX_CHOICES:
        raise SpecError(f"there are {len(spec.choices)} choices, and the limit is {MAX_CHOICES}")
    for choice in spec.choices:
        summed(f"the choice {choice.name!r}", choice.states)
    summed("accept", spec.accept)
    if spec.method == "treewidth":
        summed("introduce", spec.introduce)
    if spec.forest and spec.forest.apart is not None:
        known("forest", [spec.forest.apart])
    if spec.patterns is not None and set(spec.patterns) != set(spec.states):
        raise SpecError("patterns must give a meaning to every state, and to nothing else")
