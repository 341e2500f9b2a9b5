"""Slices on one machine."""

import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs, grid, weights

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.tables import slices

METHODS = st.sampled_from(["treewidth", "cliquewidth"])


def assert_right(graph, data, method, **options):
    weight, connected = data.draw(weights(graph, whole=True)), data.draw(st.booleans())
    options |= {"weight": weight, "method": method}
    result = cyclecut.solve(graph, connected=connected, reduce=False, seed=0, **options)
    oracles.assert_optimal(result, graph, weight, connected)
    assert cyclecut.count(graph, **options).odd == oracles.odd_pairs(graph, weight)
    return result


@given(graphs(max_size=8), st.data(), METHODS, st.integers(1, 3))
def test_sliced_runs_agree_with_brute_force(graph, data, method, depth):
    """Memory runs out here for any slice_ that has too few of its vertices fixed."""
    real = slices._run

    def cramped(slice_, *arguments):
        if (
            np.count_nonzero(
                (slice_.allowed != (1 << len(slice_.costs.takes)) - 1) & ~slice_.graph.loops
            )
            < depth
        ):
            raise cyclecut.MemoryLimitError("cramped")
        return real(slice_, *arguments)

    graph.remove_edges_from([(v, v) for v in graph] * 3)
    graph.add_edges_from([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(slices, "_run", cramped)
        assert assert_right(graph, data, method, memory_limit=1 << 40).slices == 2**depth


def test_tables_that_really_do_not_fit_are_sliced(monkeypatch):
    monkeypatch.setattr(Budget, "free_memory", lambda _: 14 << 20)
    graph = grid(12, 12)
    result = cyclecut.solve(graph, reduce=False, memory_limit=1 << 40, threads=1, seed=0)
    assert (result.status, result.size) == ("optimal", 42)
    assert result.slices > 1
    without_a_limit = cyclecut.solve(graph, reduce=False, seed=0)
    assert (without_a_limit.status, without_a_limit.slices) == ("feasible", 0)
