"""Proving that a spec never cancels, so that its tables may hold least costs.

If each choice has one state, and the terms of each edge cell have different factors, then choices
and factors together fix every state. So a solution has one derivation, and none can cancel another.

The laws that `verify` proves modulo 2 then hold over the integers too: each side of each has at
most one term for any factor. The exception is `introduce`, whose states are counted here.
"""

from __future__ import annotations

from itertools import product

from cyclecut.spec import Spec
from cyclecut.spec.reach import trimmed

FACT = (
    "nothing cancels, and these laws hold over the integers: "
    "`solve` may keep least costs in dense tables, with no chance of error"
)


def never_cancels(spec: Spec) -> bool:
    """For a spec that passes `verify`. A root choice is found by cancelling, so it does not."""
    if not spec.choices or any(len(own.states) > 1 or own.root for own in spec.choices):
        return False
    spec = trimmed(spec)
    cells = (spec.edge_terms(*pair) for pair in product(spec.states, repeat=2))
    if any(len({term.factor for term in terms}) < len(terms) for terms in cells):
        return False
    return spec.method != "treewidth" or all(
        [joined for unit in spec.introduce if (joined := spec.joined(unit, state))] == [state]
        for state in spec.states
    )
