"""Small graphs in one call, and `--each`."""

import networkx as nx
import numpy as np
import oracles
from branching import tune
from hypothesis import given
from hypothesis import strategies as st
from strategies import grid

import cyclecut


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=24), st.booleans())
def test_a_small_graph_takes_one_call_and_agrees_with_brute_force(edges, multigraph):
    graph = (nx.MultiGraph if multigraph else nx.Graph)(edges)
    least = min(map(len, oracles.solutions(graph)))
    for form in graph, iter(edges), np.array(edges, dtype=int):
        try:
            result = cyclecut.solve(form, multigraph=multigraph)
        except cyclecut.InputError:
            assert isinstance(form, np.ndarray)  # It may look like an adjacency list.
            continue
        assert (result.method, result.size, result.lower_bound) == ("Russian doll", least, least)
        assert oracles.is_solution(graph, set(result.vertices))
    assert result.input == cyclecut.solve(graph, reduce=False).input | {
        "format": result.input["format"]
    }


def test_the_last_vertex_that_fits_and_an_attempt_that_fails(monkeypatch):
    for size, method in (64, "Russian doll"), (65, "reduction"):
        graph = nx.path_graph(size)
        graph.add_edge(size - 1, size - 1)
        result = cyclecut.solve(graph)
        assert (result.vertices, result.method) == ([size - 1], method)
    tune(monkeypatch, {"small_work": 1e4})
    result = cyclecut.solve(iter(grid(8, 8).edges))
    assert (result.size, result.input["format"]) == (18, "edges")
    assert "reduction" in result.statistics["seconds"]


@given(st.sampled_from([1, 2, 4, 8, 16, 17, 62, 63, 64, 130]), st.randoms())
def test_codes_are_read_as_networkx_writes_them(tmp_path_factory, size, rng):
    graph = nx.gnm_random_graph(size, rng.randint(0, 20), seed=rng.randrange(999))
    path = tmp_path_factory.getbasetemp() / "code"
    for write in nx.to_graph6_bytes, nx.to_sparse6_bytes:
        path.write_bytes(write(graph))
        read = cyclecut.read(path)
        assert (read.size, read.edges.tolist()) == (size, sorted(map(sorted, graph.edges)))
