"""The states that a spec's tables can hold."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from cyclecut.spec.model import Spec


def reachable(spec: Spec) -> list[str]:
    """Without choices, all. An introduced state counts if some choice can follow it."""
    if not spec.choices:
        return list(spec.states)
    found = {state for choice in spec.choices for state in choice.states}
    if spec.method == "treewidth":
        found |= {state for state, own in product(spec.introduce, found) if spec.joined(state, own)}
    size = 0
    while size < len(found) < len(spec.states):
        size = len(found)
        for left, right in product(found, repeat=2):
            found.update(*(term[:2] for term in spec.edge_terms(left, right)))
            found.update(filter(None, [spec.joined(left, right)]))
    return [state for state in spec.states if state in found]


def trimmed(spec: Spec) -> Spec:
    """The same problem on the reachable states. Declared orders hold only for all of them."""
    states = tuple(reachable(spec))
    if len(states) == len(spec.states):
        return spec
    return replace(
        spec,
        states=states,
        join={left: [spec.joined(left, right) for right in states] for left in states},
        order=None,
        levels=(),
        introduce=tuple(state for state in spec.introduce if state in states),
        edge={(x, y): spec.edge_terms(x, y) for x in states for y in states},
        accept=tuple(state for state in spec.accept if state in states),
    )
