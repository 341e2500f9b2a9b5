"""What a vertex demands of its edges, as bounds on a weighted count of their letters."""

from __future__ import annotations

import math
from itertools import product
from typing import NamedTuple

from cyclecut.codegen.derive.local import Local

#: Weights are tried up to the largest for which there are no more vectors than this.
MOST_TRIALS, HEAVIEST = 300, 6


class Inequality(NamedTuple):
    """`low` ≤ the sum of the letters' weights ≤ `high`."""

    weights: dict[int, int]
    low: float
    high: float


def _proved(local: Local, start: int, weights: dict[int, int]) -> Inequality | None:
    """Walk all pairs of a state and a sum that any edges reach. Sums from `cap` on count as one, so
    there are finitely many, and the bounds are proved for any number of edges."""
    cap = (local.dead + 1) * max(weights.values(), default=0) + 1
    pairs, seen = [(start, 0)], {(start, 0)}
    for state, total in pairs:
        more = {(local.join[state][x], min(total + w, cap)) for x, w in weights.items()} - seen
        pairs += more
        seen |= more
    sums = [total for state, total in pairs if local.accepts[state]]
    low, high = min(sums, default=cap + 1), max(sums, default=cap)
    if low == cap or any(local.accepts[s] != (low <= total <= high) for s, total in pairs):
        return None
    is_open = high == max(total for _, total in pairs) or not sums
    return Inequality(weights, low, math.inf if is_open else high)


def inequality(local: Local, start: int) -> Inequality | None:
    """One that holds just if a vertex that starts in this state is accepted, if there is any."""
    letters = local.letters_of(start)
    most = max(n for n in range(HEAVIEST + 1) if (n + 1) ** len(letters) <= MOST_TRIALS)
    vectors = sorted(product(range(most + 1), repeat=len(letters)), key=sum)
    found = (_proved(local, start, dict(zip(letters, own, strict=True))) for own in vectors)
    return next(filter(None, found), None)
