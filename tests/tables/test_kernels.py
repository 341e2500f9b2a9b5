"""The engine's fast paths: stars, pipelines in tiles, and products of sparse layers."""

import random
from dataclasses import replace
from itertools import combinations, pairwise, product

import networkx as nx
import oracles
import pytest
from branching import branch_and_check
from strategies import grid

import cyclecut
from cyclecut.codegen.derive.classes import classes
from cyclecut.codegen.derive.grading import find_grading
from cyclecut.codegen.plan import stars
from cyclecut.spec import SHIPPED, Choice, Spec

ALONE = {"method": "treewidth", "reduce": False, "seed": 1}
STATES = ("taken", *"abcde")
#: Proper colourings of the kept vertices. Unlike those of the shipped specs, its stars share sums.
COLOURING = Spec(
    name="five_colours",
    method="treewidth",
    states=STATES,
    join={x: tuple(x if x == y else None for y in STATES) for x in STATES},
    choices=[Choice("keep", STATES[1:], taken=False), Choice("take", STATES[:1], taken=True)],
    introduce=STATES,
    edge={(x, x): [] for x in STATES[1:]},
    accept=STATES,
)


def test_pipelines_in_tiles_give_the_published_optimum_on_any_number_of_threads(paths):
    one, three = (cyclecut.solve(grid(12, 12), threads=n, **ALONE) for n in (1, 3))
    assert paths().tiles > 100
    assert (one.size, one.vertices) == (42, three.vertices)  # OEIS A354673


def path_of(bags):
    return cyclecut.TreeDecomposition(bags, list(pairwise(range(len(bags)))))


def test_counts_in_tiles_equal_those_on_a_narrow_decomposition(paths):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(4, 14))
    narrow = cyclecut.count(graph, method="treewidth")
    assert not paths().tiles
    along_rows = [range(start, start + 15) for start in range(len(graph) - 14)]
    assert cyclecut.count(graph, td=path_of(along_rows)) == narrow
    ran = paths()
    assert ran.tiles > 100
    assert ran.overwritten


def along_the_middle(length):
    """A grid of three rows, and a decomposition in which the outer two meet at the middle one."""
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, length))
    top, middle, bottom = (range(y * length, (y + 1) * length) for y in range(3))
    bags = [middle] + [[*middle, *pair] for row in (top, bottom) for pair in pairwise(row)]
    links = [(0 if i == length else i - 1, i) for i in range(1, len(bags))]
    return graph, cyclecut.TreeDecomposition(bags, links)


@pytest.mark.parametrize("seed", range(4))
def test_graded_unions_agree_with_brute_force(paths, seed):
    graph, td = along_the_middle(4)
    graph.remove_edges_from(list(pairwise(range(4, 8)))[:seed])
    weight = {v: 1 << (5 * v + seed) % 12 for v in graph}  # No two sets weigh the same.
    assert cyclecut.count(graph, td=td, weight=weight).odd == oracles.odd_pairs(graph, weight)
    assert paths().graded
    for connected, union in product((False, True), ("direct", "ranked")):
        options = {"weight": weight, "connected": connected, "union": union, **ALONE}
        result = cyclecut.solve(graph, td=td, **options)
        assert result.weight == oracles.optimum(graph, weight, connected)
        assert paths().graded


@pytest.mark.parametrize(
    "change",
    [
        {"accept": ["∅", "D"]},
        {"edge": {("D", "D"): [("C", "C")]}},
        {"introduce": ["C"]},
    ],
)
def test_a_spec_whose_tables_are_not_even_gets_no_grading(change):
    spec = SHIPPED["fvs_tw"]
    assert find_grading(spec, classes(spec)) == ("D", "C")
    assert not find_grading(replace(spec, **change), classes(spec))


def test_a_union_in_tiles_equals_a_narrow_decomposition(paths):
    graph, td = along_the_middle(13)
    narrow = cyclecut.count(graph, method="treewidth"), cyclecut.solve(graph).size
    paths()
    assert cyclecut.count(graph, td=td, threads=3) == narrow[0]
    assert paths().union_tiles
    assert cyclecut.solve(graph, td=td, **ALONE).size == narrow[1]
    assert paths().union_tiles


def test_stars_with_shared_sums_count_rightly():
    """With five colours there are as many colourings as with one, modulo 2."""
    kernels = stars.plan_stars(COLOURING, classes(COLOURING)).kernels
    sums = [[*star.values[len(star.inputs) :]] for star in kernels]
    assert any(len(own) > len(star.outputs) for own, star in zip(sums, kernels, strict=True))
    graph = nx.petersen_graph()
    covers = [
        sum(not graph.subgraph(kept).edges for kept in combinations(graph, 10 - size)) % 2
        for size in range(11)
    ]
    assert cyclecut.count(graph, spec=COLOURING) == covers


def test_a_star_that_differs_from_its_steps_is_refused(monkeypatch):
    share = stars.share_sums

    def faulty(*arguments):
        return [(first, first) for first, _ in share(*arguments)]

    monkeypatch.setattr(stars, "share_sums", faulty)
    with pytest.raises(cyclecut.ProofError, match="differs from its steps"):
        stars.plan_stars(COLOURING, classes(COLOURING))


@pytest.mark.parametrize(("arms", "hubs"), list(product(range(1, 8), (2, 3))))
def test_stars_of_every_size_and_beyond(arms, hubs):
    """The first hub to leave meets new neighbours, and the others meet old ones."""
    graph = nx.complete_bipartite_graph(hubs, arms)
    rim = list(range(hubs, hubs + arms))
    nx.add_path(graph, rim[::2])
    td = path_of([[hub, *rim] for hub in range(hubs)])
    draw = random.Random(arms)
    weight = {v: draw.randint(1, 9) for v in graph}
    assert cyclecut.count(graph, td=td) == oracles.parities(graph)
    for connected in (False, True):
        result = cyclecut.solve(graph, td=td, weight=weight, connected=connected, **ALONE)
        assert result.weight == oracles.optimum(graph, weight, connected)


@pytest.mark.parametrize("seed", [0, 75, 86, 109])
def test_many_weights_agree_with_branching(seed):
    """Blocks get dozens of layers, most of whose rows are zero, and many of them spanned.

    With the last three seeds, the optimum needs a layer that only seems spanned when it is folded.
    """
    graph, draw = nx.random_regular_graph(4, 30, seed=seed), random.Random(seed)
    weight = {v: draw.randint(10, 75) for v in graph}
    branch_and_check(graph, weight, cyclecut.solve(graph, weight=weight, **ALONE).weight, draws=0)
