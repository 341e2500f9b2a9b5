"""Small graphs with nothing but the plain question, which one call into C solves and checks.

This imports no NumPy, whose start alone takes as long as ten thousand of them.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

from cyclecut.results import Solution
from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base.budget import Budget

LARGEST, METHOD = 64, "Russian doll"


def is_solved(answer: Any) -> bool:
    if answer.status == lib.CC_UNEXPLAINED:
        raise RuntimeError("the solver returned an invalid solution, which is a bug")
    return bool(answer.status == lib.CC_OK)


@lru_cache(1 << 12)
def members(bits: int) -> tuple[int, ...]:
    return tuple(v for v in range(bits.bit_length()) if bits >> v & 1)


def solve_ends(size: int, ends: list[int], multigraph: bool, budget: Budget) -> Any:
    """A `cc_small`."""
    control = budget.control(budget.tuning.small_work)
    return lib.cc_solve_small(control, size, ends, len(ends) // 2, multigraph)


def solve_codes(codes: Sequence[str], multigraph: bool, budget: Budget) -> Any:
    """A `cc_small` for each graph6 or sparse6 code."""
    answers = ffi.new("cc_small[]", len(codes))
    control, text = budget.control(budget.tuning.small_work), "\n".join([*codes, ""])
    if lib.cc_solve_codes(
        control, text.encode(errors="surrogatepass"), len(codes), multigraph, answers
    ):
        budget.check()
        raise MemoryError
    return answers


def solution_of(
    answer: Any, names: Sequence[Hashable], format: str, seed: int, seconds: float
) -> Solution:
    vertices = [names[v] for v in members(answer.taken)]
    size, order, edges = len(vertices), answer.size, answer.edges
    return Solution(
        "optimal",
        size,
        size,
        vertices,
        size,
        0.0,
        METHOD,
        None,
        seed,
        seconds,
        input={"format": format, "vertices": order, "edges": edges, "loops": answer.loops},
        statistics={
            "core_vertices": order,
            "core_edges": edges,
            "nodes": 0,
            "seconds": {METHOD: seconds},
        },
    )
