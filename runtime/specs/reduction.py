"""The reductions that a spec's own tables decide, and lifting solutions back through them.

The rules in `reduce/` drop choices, change start states and remove edges. A vertex without edges
then makes its cheapest choice.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cyclecut.runtime._native import ffi, lib
from cyclecut.runtime.base import bridge
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Mask
from cyclecut.runtime.graphs.native import weight_words
from cyclecut.runtime.problems.instance import Instance, Reduction
from cyclecut.runtime.specs.local import LocalSpec
from cyclecut.runtime.tables.costs import Choices

RULES = "impossible", "idle", "implied", "replaceable"


@dataclass(frozen=True)
class Simplified:
    #: On the same vertices, with the edges that stay.
    instance: Instance
    is_removed: Mask
    #: See `cc_local_reduction`.
    takes: NDArray[np.uint64]
    #: How often each rule applied.
    counts: dict[str, int]


def simplified(
    spec: LocalSpec, instance: Instance, budget: Budget, keeps_count: bool = False
) -> Simplified | None:
    """None if there is no solution."""
    costs, graph = instance.costs, instance.graph
    allowed, starts = instance.allowed.copy(), spec.starts(instance)
    words: Any = weight_words(costs.vertices.ravel())
    is_removed, takes = np.zeros(len(graph.edges), np.bool_), np.zeros(len(costs.edges), np.uint64)
    arrays = {
        "costs": bridge.pointer("uint64_t", words),
        "is_removed": bridge.pointer("bool", is_removed),
    }
    if len(costs.edges):
        arrays["edge_costs"] = bridge.pointer("uint64_t", weight_words(costs.edges.ravel()))
        arrays["takes"] = bridge.pointer("uint64_t", takes)
    out = ffi.new("cc_local_reduction *", arrays | {"keeps_count": keeps_count})
    fields = spec.for_c(instance, allowed, starts)
    bridge.call(lib.cc_reduce_locally, budget, ffi.new("cc_local_instance *", fields), out)
    if out.is_infeasible:
        return None
    if len(costs.edges):
        is_large = object in (costs.vertices.dtype, costs.edges.dtype)
        paid = words.astype(object) @ [1, 1 << 64] if is_large else words[:, 0].astype(np.int64)
        costs = replace(costs, vertices=paid.reshape(starts.shape), edges=costs.edges[~is_removed])
    rest = replace(graph, edges=graph.edges[~is_removed], edge_weights=None) if out.idle else graph
    has_starts = (starts != spec.local.firsts)[costs.is_open(allowed)].any()
    simpler = Instance(rest, costs, allowed, starts if has_starts else None)
    return Simplified(simpler, is_removed, takes, {rule: getattr(out, rule) for rule in RULES})


def reduced(spec: LocalSpec, instance: Instance, budget: Budget) -> Reduction | None:
    """None if there is no solution."""
    if (found := simplified(spec, instance, budget)) is None:
        return None
    simpler, costs, graph = found.instance, found.instance.costs, found.instance.graph
    stays = np.bincount(graph.edges.ravel(), minlength=graph.size) > 0
    if not any(found.counts.values()) and stays.all():
        return Reduction.none(instance)
    is_open = costs.is_open(simpler.allowed)
    cheapest, least = costs.cheapest(simpler.allowed)
    simpler = replace(simpler, costs=replace(costs, vertices=(costs.vertices - least) * is_open))
    vertices = np.flatnonzero(stays)
    core = simpler.part(vertices, np.arange(len(graph.edges)), graph.induced(stays))
    if core.starts is not None and not (core.starts != spec.local.firsts)[is_open[stays]].any():
        core = replace(core, starts=None)
    places = instance.places(vertices, np.flatnonzero(~found.is_removed))
    removed = np.flatnonzero(found.is_removed[: len(found.takes)])

    def lift(choices: Choices) -> Choices:
        lifted = np.concatenate([cheapest, np.zeros(len(found.takes))]).astype(np.uint8)
        lifted[places] = choices
        cells = lifted[instance.graph.edges[removed]] @ np.array([8, 1], np.uint64)
        lifted[graph.size + removed] = found.takes[removed] >> cells & np.uint64(1)
        return lifted

    return Reduction(core, places, lift, int(least.sum()))
