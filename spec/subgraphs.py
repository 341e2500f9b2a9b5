"""`connected` and `acyclic` on expressions: a product with the paper's own specs."""

from __future__ import annotations

from dataclasses import replace

from cyclecut.spec import connectivity, fvs_cw
from cyclecut.spec.combine import product
from cyclecut.spec.model import MAX_CHOICES, MAX_STATES, Choice, Spec

#: Each with whether the subgraph is that of its taken vertices.
PAPER = {"connected": (connectivity.SPEC, True), "acyclic": (fvs_cw.SPEC, False)}


def on_expressions(spec: Spec) -> tuple[Spec, list[int]] | None:
    """From tables for expressions, with the number of the choice that each new one stands for.

    None if that does not fit. The product has no costs of its own.
    """
    whole = replace(spec.without_predicates(), connected=None, acyclic=None, maximize=False)
    origins = [*range(len(spec.choices))]
    for field, own in spec.subgraphs.items():
        half, is_taken = PAPER[field]
        takes = [(spec.choices[c].name in own.choices) == is_taken for c in origins]
        choices = [
            Choice(str(i), x.states, taken, x.root)
            for i, (x, taken) in enumerate(zip(whole.choices, takes, strict=True))
        ]
        pairs = zip(origins, takes, strict=True)
        origins = [c for c, taken in pairs for other in half.choices if other.taken == taken]
        if len(whole.states) * len(half.states) > MAX_STATES or len(origins) > MAX_CHOICES:
            return None
        whole = product(spec.name, replace(whole, choices=choices), half)
    return whole.without_predicates(), origins
