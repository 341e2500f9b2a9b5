import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import oracles
import pytest
from branching import tune
from colourings import Colouring
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import BY_HAND, EXAMPLES, build, expressions, graphs, grid, tree_decompositions

import cyclecut
from cyclecut.codegen.derive.rings import MIN_PLUS
from cyclecut.runtime.base.budget import Budget, supported_isas
from cyclecut.runtime.tables.dense import driver
from cyclecut.spec import Choice, Spec

DOMINATING = cyclecut.load_spec(BY_HAND / "dominating_set.py")
BY_LABELS = cyclecut.load_spec(BY_HAND / "dominating_set_by_labels.py")
COVER = Spec(
    "vertex_cover",
    ("in", "out"),
    {"in": ("in", None), "out": (None, "out")},
    method="treewidth",
    choices=[Choice("take", ["in"], taken=True), Choice("leave", ["out"], taken=False)],
    introduce=["in", "out"],
    edge={("out", "out"): []},
    accept=["in", "out"],
)
#: Small tables then take the paths of large ones.
CRAMPED = {
    **{"lanes_from": 4, "dense_tile": 2000, "union_list_bytes": 300, "thread_work": 1},
    **{"checkpoint_bytes": 0, "checkpoint_node_bytes": 0},
}
#: The optima of the n×n grids, from OEIS A104519.
GRID_DOMINATION = {7: 12, 10: 24, 12: 35}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.fixture
def rings(monkeypatch):
    """The bits of each ring that has been run."""
    used, load = [], driver.dense_kernels_of

    def noting(spec, ring, budget):
        used.append(ring.bits)
        return load(spec, ring, budget)

    monkeypatch.setattr(driver, "dense_kernels_of", noting)
    return used


def branching_graph(rng, width):
    """A random part of a tree of cliques, so that unions share few positions and many."""
    graph, cliques = nx.complete_graph(width), [[*range(width)]]
    for v in range(width, 5 * width):
        clique = rng.choice(cliques)
        graph.add_edges_from((u, v) for u in clique if rng.random() < 0.7 or u == clique[0])
        cliques.append([*rng.sample(clique, width - 1), v])
    return graph


def assert_engines_agree(graph, spec, weight, **options):
    dense = cyclecut.solve(graph, spec=spec, weight=weight, seed=0, reduce=False, **options)
    blocks = cyclecut.solve(graph, spec=spec, weight=weight, seed=0, union="direct", **options)
    assert (dense.status, dense.weight, dense.error_bound) == (blocks.status, blocks.weight, 0)
    assert blocks.error_bound > 0 or not blocks.weight
    return dense


@pytest.mark.parametrize("seed", [4, slow(0), slow(9), slow(12)])
@settings(max_examples=25)
@given(graphs(max_size=6), st.data())
def test_random_specs_on_tree_decompositions(seed, graph, data):
    problem, td = Colouring.drawn(seed), data.draw(tree_decompositions(graph))
    weight = data.draw(st.fixed_dictionaries(dict.fromkeys(graph, st.integers(0, 5))))
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, data.draw(st.sampled_from([CRAMPED, {"lanes_from": 64}])))
        result = assert_engines_agree(graph, problem.on_trees(), weight, td=td)
    if graph:
        problem.assert_solved(result, graph, weight)


@pytest.mark.parametrize("seed", [0, slow(1)])
@settings(max_examples=40)
@given(expressions(max_size=7, max_labels=5), st.data())
def test_random_specs_on_expressions(seed, operations, data):
    problem, graph = Colouring.drawn(seed, "cliquewidth"), oracles.evaluate(operations)
    weight = data.draw(st.fixed_dictionaries(dict.fromkeys(graph, st.integers(0, 5))))
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, CRAMPED)
        result = assert_engines_agree(build(operations), problem.on_expressions(), weight)
    problem.assert_solved(result, graph, weight)


@pytest.mark.parametrize("isa", supported_isas())
@pytest.mark.parametrize(
    "ring", [*MIN_PLUS[:1], *map(slow, MIN_PLUS[1:])], ids=lambda ring: ring.name
)
def test_every_path_in_every_ring_and_instruction_set(ring, isa, monkeypatch, paths, rings):
    """Weights are multiples of a unit that fills the ring, plus a little, which decides ties."""
    rng, unit = random.Random(ring.bits), 1 << min(ring.bits - 8, 100)
    cases = []
    for graph in branching_graph(rng, 7), branching_graph(rng, 8), grid(6, 30):
        high, low = ({v: rng.randint(1, most) for v in graph} for most in (2, 1 + (unit > 1)))
        small = {v: min(unit, 256) * high[v] + low[v] - 1 for v in graph}
        taken = cyclecut.solve(graph, spec=DOMINATING, weight=small, union="direct").vertices
        weight = {v: unit * high[v] + low[v] - 1 for v in graph}
        cases.append((graph, weight, oracles.weight_of(taken, weight)))

    paths()
    monkeypatch.setenv("CYCLECUT_SIMD", isa)
    tune(monkeypatch, CRAMPED)
    for graph, weight, optimum in cases:
        result = cyclecut.solve(graph, spec=DOMINATING, weight=weight, threads=2, reduce=False)
        assert (result.weight, result.error_bound) == (optimum, 0)
    ran = paths()
    assert set(rings) == {ring.bits}
    assert min(ran.tiles, ran.thinned) > 0
    assert ring.bits == 128 or (ran.normalised and ran.transposed)
    assert ring.bits > 16 or ran.spread


@pytest.mark.parametrize("bits", [8, slow(16), slow(32), slow(64)])
@pytest.mark.parametrize("reached_by", ["step", "union"])
def test_costs_at_the_edge_of_a_ring(bits, reached_by, rings, monkeypatch):
    """The optimum's entry is about the ring's "impossible", and must not pass for it."""
    monkeypatch.setattr(driver, "rings_for", lambda *_: [r for r in MIN_PLUS if r.bits >= bits])
    impossible, seen = int.from_bytes(b"\x7f" * (bits // 8)), set()
    hubs, leaves = ([0], [2]) if reached_by == "step" else ([0, 1], [2, 3, 4])
    graph = nx.Graph((hub, leaf) for hub in hubs for leaf in leaves)
    bags = [hubs, *([*hubs, leaf] for leaf in leaves)]
    td = cyclecut.TreeDecomposition(
        [[[*graph].index(v) for v in bag] for bag in bags], [(0, i) for i in range(1, len(bags))]
    )
    for total in impossible // 4, *range(impossible - 2, impossible + 3):
        weight = {v: (total + i) // len(leaves) for i, v in enumerate(leaves)}
        weight |= dict.fromkeys(hubs, total // len(hubs) + 1)
        rings.clear()
        result = cyclecut.solve(graph, spec=COVER, weight=weight, td=td, reduce=False)
        assert (sorted(result.vertices), result.weight) == (leaves, total)
        seen.add(tuple(rings))
    assert seen == {(bits,), (bits, 2 * bits)}


@pytest.mark.parametrize("side", GRID_DOMINATION)
def test_published_optima(side):
    graph = grid(side, side)
    results = [cyclecut.solve(graph, spec=DOMINATING, threads=threads) for threads in (1, 3)]
    assert results[0].size == GRID_DOMINATION[side]
    assert results[0].vertices == results[1].vertices


@pytest.mark.parametrize("seed", [slow(0), slow(1), slow(2)])
def test_labels_agree_with_bags(seed):
    graph = branching_graph(random.Random(seed), 6)
    sizes = {cyclecut.solve(graph, spec=spec).size for spec in (DOMINATING, BY_LABELS)}
    assert len(sizes) == 1


@pytest.mark.slow
def test_expressions_get_monotone_tables_only_where_those_pay(monkeypatch):
    used, load = [], driver.dense_kernels_of
    monkeypatch.setattr(
        driver, "dense_kernels_of", lambda *given: used.append(given[1]) or load(*given)
    )
    builder = cyclecut.ExpressionBuilder()
    for side in range(2):
        for v in range(16):
            builder.vertex((side, v), 1 + v % 8)
            if v:
                builder.union()
    builder.union()
    for label in range(1, 8):
        builder.join(label, label + 1)
    assert cyclecut.solve(builder.build(), spec=BY_LABELS).size == 4  # A path of 8, blown up.
    assert cyclecut.solve(grid(7, 7), spec=BY_LABELS).size == GRID_DOMINATION[7]
    assert [ring.is_monotone for ring in used] == [True, False]


def test_what_if_questions():
    graph = nx.petersen_graph()
    valid = [taken for taken in oracles.subsets(graph) if nx.is_dominating_set(graph, taken)]
    optima = [taken for taken in valid if len(taken) == 3]
    found = cyclecut.solutions(graph, spec=DOMINATING, keep=[0], take=[2])
    assert sorted(sorted(each) for each in found) == sorted(
        sorted(taken) for taken in optima if 0 not in taken and 2 in taken
    )
    assert cyclecut.solve(graph, spec=DOMINATING, keep=[0, 1, 4, 5]).status == "infeasible"
    assert cyclecut.solve(graph, spec=DOMINATING, max_size=2).status == "infeasible"
    unexplained = replace(DOMINATING, means=None)
    assert cyclecut.check(graph, optima[0], spec=unexplained)
    assert not cyclecut.check(graph, [0, 1, 2], spec=unexplained)


def test_tables_that_do_not_fit_are_sliced(monkeypatch):
    monkeypatch.setattr(Budget, "free_memory", lambda _: 1 << 19)
    result = cyclecut.solve(grid(11, 11), spec=DOMINATING, memory_limit=1 << 40, threads=1)
    assert (result.status, result.size, result.error_bound) == ("optimal", 29, 0)
    assert result.slices > 1


def test_a_graph_that_is_too_wide_is_refused_with_its_needs(monkeypatch, rings):
    tune(monkeypatch, {"order_search_cap": 0})
    result = cyclecut.solve(nx.complete_graph(30), spec=DOMINATING, reduce=False)
    assert (result.status, rings) == ("feasible", [])
    assert "width 29" in result.limit
    assert "needs at least 91.5 TB" in result.limit  # 3^29 + 3^28 bytes


@pytest.mark.slow
def test_blocks_take_over_where_edges_rule_out_most_states(monkeypatch, rings):
    tune(monkeypatch, {"order_search_cap": 0})
    result = cyclecut.solve(nx.complete_graph(40), spec=COVER)
    assert (result.status, result.size, rings) == ("optimal", 39, [])

    rng = random.Random(0)
    graph = nx.Graph(pair for pair in combinations(range(36), 2) if rng.random() < 0.7)
    largest = nx.max_weight_clique(nx.complement(graph), weight=None)[1]
    assert (cyclecut.solve(graph, spec=COVER).size, rings) == (36 - largest, [])

    tune(monkeypatch, {"blocks_tried_from": 0})
    assert (cyclecut.solve(grid(14, 14), spec=COVER).size, rings) == (98, [8])


def test_a_decomposition_is_priced_for_the_spec(cli, tmp_path):
    def predicted(*more):
        return cli("decompose", EXAMPLES / "grid.gr", "-o", tmp_path / "g.td", "--json", *more).json

    own = predicted("--spec", BY_HAND / "dominating_set.py")
    assert 0 < own["predicted_bytes"] - 2.5 * 3 ** own["width"] < 2000 * own["input"]["vertices"]
    assert own["predicted_bytes"] < predicted()["predicted_bytes"]
    assert isinstance(cyclecut.decompose(grid(2, 3), spec=BY_LABELS).structure, cyclecut.Expression)
    with pytest.raises(cyclecut.InputError, match="is for treewidth, not for cliquewidth"):
        cyclecut.decompose(grid(2, 3), spec=DOMINATING, method="cliquewidth")
