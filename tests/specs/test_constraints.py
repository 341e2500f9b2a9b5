"""Connected and acyclic subgraphs and sizes, against brute force and published counts."""

import json
import math
import random
from collections import Counter
from dataclasses import replace
from itertools import compress, product

import networkx as nx
import numpy as np
import pytest
from branching import tune
from rules import RandomRule, random_rule
from strategies import EXAMPLES, edge_text, grid
from witnesses import example

import cyclecut
from cyclecut.requests import problem_of, request_of
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.tables.partitions.driver import PartitionRun
from cyclecut.spec import Subgraph, from_rule
from cyclecut.spec import product as spec_product

FOREST = from_rule("forest", {"kept": 0, "taken": 1}, acyclic=["kept"])
BISECTION = EXAMPLES / "bisection.py"
ALL_TAKEN = Subgraph(["vertex"], taken_edges=True)
SPANNING_TREE = from_rule(
    "tree", {"vertex": 0}, edge=lambda *_: True, connected=ALL_TAKEN, acyclic=ALL_TAKEN
)
#: Their vertices are often sealed, which those of random rules seldom are.
PATHS = RandomRule(
    {"a": 1, "b": 0, "c": 2},
    lambda me, around: around.edges == {"a": 1, "b": 2, "c": 0}[me] or around["c"] > 1,
    lambda *_: True,
)
FREE = RandomRule({"a": 1, "b": 0, "c": 2}, lambda *_: True, None)


def components(vertices, edges):
    """Their number, and whether there is a cycle."""
    owner, has_cycle = {v: v for v in vertices}, False
    for u, v in edges:
        if u in owner and v in owner:
            a, b = owner[u], owner[v]
            has_cycle |= a == b
            owner = {x: a if own == b else own for x, own in owner.items()}
    return len({*owner.values()}), has_cycle


class Case:
    """A random rule with random subgraphs."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.rule = {3: PATHS, 6: FREE}.get(seed % 7) or random_rule(seed, most_states=10)
        names, takes_edges = [*self.rule.costs], self.rule.spec().takes_edges

        def subgraph():
            choices = rng.sample(names, rng.randint(1, len(names)))
            return Subgraph(choices, takes_edges and rng.random() < 0.7)

        both = subgraph()
        self.subgraphs = [
            {"connected": both},
            {"acyclic": both},
            {"connected": both, "acyclic": both},
            {"connected": both, "acyclic": subgraph()},
            {},
        ][seed % 5]
        self.spec = self.rule.spec(maximize=seed % 4 == 1, **self.subgraphs)

    def draw(self, largest=6):
        rng, names = self.rng, [*self.rule.costs]
        size = rng.randint(1, largest)
        graph = nx.MultiGraph(nx.gnm_random_graph(size, rng.randint(size - 1, 8), seed=rng))
        graph.add_edges_from([edge for edge in graph.edges() if rng.random() < 0.05])
        for *_, data in (*graph.nodes(data=True), *graph.edges(data=True)):
            data["weight"] = rng.randint(-1, 4)
        question = {"spec": self.spec, "weight": "weight"}
        question["edge_weight"] = "weight" if self.spec.takes_edges else None
        for kind in ("exactly", "at_most"):
            if rng.random() < (0.25 if self.subgraphs else 0.7):
                question[kind] = {rng.choice(names): rng.randint(0, 3)}
        return graph, question

    def holds(self, graph, question, made, taken):
        if any(made.count(c) != n for c, n in question.get("exactly", {}).items()):
            return False
        if any(made.count(c) > n for c, n in question.get("at_most", {}).items()):
            return False
        for field, own in self.subgraphs.items():
            edges = compress(graph.edges(), taken) if own.taken_edges else graph.edges()
            count, has_cycle = components([v for v in graph if made[v] in own.choices], edges)
            if count > 1 if field == "connected" else has_cycle:
                return False
        return True

    def weights(self, graph, question):
        lengths = [weight for *_, weight in graph.edges(data="weight")]
        return [
            sum(self.rule.costs[made[v]] * weight for v, weight in graph.nodes(data="weight"))
            + sum(compress(lengths, taken))
            for made, taken in self.rule.solutions(graph)
            if self.holds(graph, question, made, taken)
        ]


@pytest.fixture
def answers(monkeypatch):
    """What the tables of partitions have answered."""
    heard, ask = [], PartitionRun.ask
    monkeypatch.setattr(PartitionRun, "ask", lambda *given: heard.append(ask(*given)) or heard[-1])
    return heard


@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 90), marks=pytest.mark.slow)])
def test_random_rules_with_constraints_agree_with_brute_force(seeds, monkeypatch, answers):
    rare = dict.fromkeys(
        ("step_thinning_share", "thinning_share", "origins_collected", "root_work"), 0
    )
    tune(monkeypatch, rare | {"easy_work": -1, "first_effort": 1e5})
    solvable = 0
    for case in map(Case, seeds):
        for _ in range(6):
            graph, question = case.draw()
            if not (case.subgraphs or {"exactly", "at_most"} & {*question}):
                continue
            weights = case.weights(graph, question)
            best = (max if case.spec.maximize else min)(weights, default=None)
            for reduce in (True, False):
                result = cyclecut.solve(graph, method="treewidth", reduce=reduce, **question)
                assert (result.weight, result.error_bound) == (best, 0)
            counts = cyclecut.count(graph, exact=True, **question)
            assert dict(counts.by_weight) == Counter(weights)
            assert cyclecut.count_optimal(graph, **question).count == weights.count(best)
            assert len(cyclecut.sample(graph, 3, **question)) == 3 * bool(weights)
            solvable += bool(weights)
    assert solvable > 2 * len(seeds)
    assert sum(answer.collected for answer in answers) > 100


def test_a_vertex_that_can_take_no_edge_is_still_a_component():
    spec = from_rule(
        "lonely",
        {"alone": 1, "free": 0},
        lambda me, around: me == "free" or around.edges == 0,
        edge=lambda *_: True,
        connected=Subgraph(["alone"], taken_edges=True),
    )
    assert cyclecut.count(nx.empty_graph(3), spec=spec, exact=True) == [1, 3, 0, 0]


def test_sizes_on_expressions_agree_with_brute_force():
    for seed in (4, 9, 19, 34):
        case = Case(seed)
        for _ in range(8):
            graph, question = case.draw()
            question = {"exactly": {"a": 2}, "method": "cliquewidth"} | question
            weights = case.weights(graph, question)
            result = cyclecut.solve(graph, reduce=False, **question)
            assert result.weight == (max if case.spec.maximize else min)(weights, default=None)
            assert cyclecut.count_total(graph, **question) == len(weights)
    cliques = nx.complete_multipartite_graph(20, 20, 20)
    assert cyclecut.count_total(
        cliques, spec="independent_set", exactly={"in": 7}
    ) == 3 * math.comb(20, 7)


@pytest.mark.parametrize(
    "subgraphs",
    [
        {"connected": ["a", "b"]},
        {"acyclic": ["a"], "connected": ["a"]},
        {"acyclic": ["b", "a"]},
        {"connected": ["a", "b"], "acyclic": ["b", "c"]},
    ],
)
def test_representative_sets_keep_the_optimum(subgraphs, monkeypatch, answers):
    """Counting keeps every entry. The graphs are too large for brute force."""
    tune(monkeypatch, {"step_thinning_share": 0, "thinning_share": 0})
    subgraphs = {field: Subgraph(own, taken_edges=True) for field, own in subgraphs.items()}
    spec = from_rule(
        "free", {"a": 3, "b": 1, "c": 0}, edge=lambda *_: True, maximize=True, **subgraphs
    )
    for seed in range(6):
        rng, graph = random.Random(seed), nx.gnm_random_graph(11, 26, seed=seed)
        lengths = [rng.randint(-40, 15) for _ in graph.edges]
        question = {
            "spec": spec,
            "edge_weight": lengths,
            "weight": [rng.randint(1, 9) for _ in graph],
        }
        question["allowed"] = {v: rng.sample("abc", 2) for v in graph}
        question["at_most"] = {"a": 4} if seed % 2 else None
        best = cyclecut.count_optimal(graph, **question).weight
        assert cyclecut.solve(graph, reduce=False, **question).weight == best
    assert sum(answer.thinned for answer in answers) > 100


def test_windows_stay_valid_and_a_whole_one_finds_the_optimum(monkeypatch):
    tune(monkeypatch, {"tie_heat": 0})
    moved = 0
    for case in map(Case, range(70)):
        graph, question = case.draw()
        sizes = {"at_most": {"a": 5}} | question
        problem = problem_of(case.spec, False, sizes.get("exactly"), sizes["at_most"])
        weights, shown = case.weights(graph, sizes), [*case.rule.costs]
        if not (weights and nx.is_connected(graph)):
            continue
        edges = sorted((*sorted(ends), weight) for *ends, weight in graph.edges(data="weight"))
        subject = Graph.from_edges(range(len(graph)), [e[:2] for e in edges], multigraph=True)
        request = request_of(
            problem,
            subject,
            weights=[weight for _, weight in graph.nodes(data="weight")],
            edge_weights=(lambda _, edges=edges: [e[2] for e in edges])
            if problem.takes_edges
            else None,
        )
        search = problem.searcher(request.instance)
        best = search.improved(search.all_absent(), 0, 3e5, 1e9, 0, Budget())
        weight = request.scale.restore(
            request.instance.costs.weight(request.instance.solution(best).cost)
        )
        assert weight == (max if case.spec.maximize else min)(weights)

        tune(monkeypatch, {"linked_size": 2})
        in_order = nx.MultiGraph()
        in_order.update([e[:2] for e in edges], range(len(graph)))
        valid = {
            (made, tuple(taken) * problem.takes_edges)
            for made, taken in case.rule.solutions(in_order)
            if case.holds(in_order, sizes, made, taken)
        }
        for seed in range(8):
            found = search.improved(best, 30, 1e5, 0, seed, Budget())
            made, taken = np.split(found, [len(graph)])
            assert (tuple(shown[c] for c in made), tuple(taken > 0)) in valid
            moved, best = moved + (found != best).any(), found
        tune(monkeypatch, {"tie_heat": 0})
    assert moved > 50


@pytest.mark.parametrize(
    ("side", "count"),
    [
        (6, 1072),
        (8, 4638576),
        (10, 467260456608),
        pytest.param(12, 1076226888605605706, marks=pytest.mark.slow),
    ],
)
def test_hamiltonian_cycles_of_grids(side, count):
    """OEIS A003763."""
    assert cyclecut.count_total(nx.grid_2d_graph(side, side), spec="travelling_salesman") == count


def test_spanning_trees_are_counted_as_kirchhoff_does():
    import sympy

    for graph in (nx.petersen_graph(), nx.grid_2d_graph(6, 9), nx.gnm_random_graph(16, 40, seed=1)):
        laplacian = sympy.Matrix(nx.laplacian_matrix(graph).toarray()[1:, 1:].tolist())
        assert cyclecut.count_total(graph, spec=SPANNING_TREE) == laplacian.to_DM().det()


def test_spanning_trees_by_their_leaves():
    """By Prüfer's code, the leaves are the vertices that it does not name."""
    leaves = Counter(6 - len({*code}) for code in product(range(6), repeat=4))
    question = {"graph": nx.complete_graph(6), "spec": EXAMPLES / "leafy_tree.py"}
    for k in range(7):
        assert cyclecut.count_total(exactly={"leaf": k}, **question) == leaves[k]


def test_wide_keys_and_threads_change_nothing(monkeypatch):
    tune(monkeypatch, {"thread_work": 1})
    graph = nx.complete_bipartite_graph(2, 14)
    order = cyclecut.decompose(nx.complete_graph(16))  # One bag, in which the hubs may leave first.
    assert cyclecut.count_total(graph, spec=SPANNING_TREE, td=order) == 14 * 2**13
    graph, rng = nx.grid_2d_graph(6, 8), random.Random(0)
    question = {
        "spec": "travelling_salesman",
        "edge_weight": [rng.randint(1, 2) for _ in graph.edges],
    }
    one, three = (cyclecut.solve(graph, seed=1, threads=n, **question).edges for n in (1, 3))
    assert one == three


def test_samples_are_uniform():
    drawn = cyclecut.sample(nx.complete_graph(4), 3200, spec=SPANNING_TREE, seed=1)
    counts = Counter(tuple(tree.edges) for tree in drawn)
    assert len(counts) == 16
    assert 150 < min(counts.values()) <= max(counts.values()) < 250


@pytest.mark.parametrize("is_weighted", [False, True])
def test_the_rule_for_feedback_vertex_set_agrees_with_the_kernels(is_weighted):
    for seed in range(8):
        graph, rng = nx.gnm_random_graph(40, 55 + 3 * seed, seed=seed), random.Random(seed)
        graph.add_edge(seed, seed)
        weight = {v: rng.randint(1, 30) for v in graph} if is_weighted else None
        kernels = cyclecut.solve(graph, weight=weight, method="treewidth", reduce=False)
        result = cyclecut.solve(graph, weight=weight, spec=FOREST)
        assert (result.status, result.weight) == ("optimal", kernels.weight)
        if not is_weighted and seed < 3:
            assert cyclecut.count(graph, spec=FOREST) == cyclecut.count(graph)


def test_connected_feedback_vertex_sets_are_counted():
    for seed in range(12):
        graph = nx.gnm_random_graph(8, 7 + seed, seed=seed)
        graph.add_edges_from([(0, 0)] * (seed % 2))
        sizes = Counter(
            sum(taken)
            for taken in product((0, 1), repeat=8)
            if components(compress(graph, taken), graph.edges)[0] < 2
            and not components([v for v in graph if not taken[v]], graph.edges)[1]
        )
        assert cyclecut.count(graph, connected=True, exact=True) == [sizes[k] for k in range(9)]
        assert cyclecut.count(graph, connected=True) == [sizes[k] % 2 for k in range(9)]
        assert cyclecut.count_optimal(graph, connected=True).count == sizes[min(sizes, default=0)]
        assert len(cyclecut.sample(graph, 2, connected=True)) == 2 * bool(sizes)


@pytest.mark.slow
@pytest.mark.parametrize("spec", [FOREST, "connected_dominating_set"], ids=["acyclic", "connected"])
def test_expressions_run_a_product_with_the_papers_specs(spec):
    for seed in range(8):
        graph, rng = nx.gnp_random_graph(8, 0.5, seed=seed), random.Random(seed)
        if seed % 2:
            graph = nx.MultiGraph([*graph.edges, *rng.sample([*graph.edges], 2), (0, 0)])
        question = {"spec": spec, "weight": [rng.randint(-1, 5) for _ in graph]}
        result = cyclecut.solve(graph, method="cliquewidth", reduce=False, **question)
        assert result.method == "cliquewidth"
        assert result.weight == cyclecut.count_optimal(graph, **question).weight
    result = cyclecut.solve(nx.complete_multipartite_graph(30, 30, 30), spec=spec, time_limit=60)
    assert (result.status, result.size) == ("optimal", 59 if spec is FOREST else 2)


@pytest.mark.parametrize(
    "question",
    [
        {"spec": "steiner_tree", "take": range(0, 300, 7)},
        {"spec": "connected_dominating_set"},
        {"spec": FOREST},
        {"spec": BISECTION, "exactly": {"left": 150}},
    ],
    ids=["steiner", "dominating", "forest", "bisection"],
)
def test_a_wide_graph_gets_a_solution_at_once_and_then_better_ones(question):
    graph, heard = nx.random_regular_graph(6, 300, seed=1), []
    result = cyclecut.solve(
        graph, seed=1, progress=lambda _, upper: heard.append(upper) or len(heard) > 1, **question
    )
    assert (result.status, result.method) == ("feasible", "local search")
    assert result.weight == heard[1] < heard[0]
    assert cyclecut.solve(graph, time_limit=0, **question).weight == heard[0]


def test_a_steiner_tree_leaves_other_components_out_or_does_not_exist():
    graph = nx.disjoint_union(nx.complete_graph(40), nx.complete_graph(30))
    assert cyclecut.solve(graph, spec="steiner_tree", take=[41, 42, 50], time_limit=0).size
    assert cyclecut.solve([(0, 1), (2, 3)], spec="steiner_tree", take=[0, 3]).status == "infeasible"
    assert cyclecut.solve(graph, spec="steiner_tree").weight == 0
    wide = nx.disjoint_union(nx.random_regular_graph(6, 300, seed=1), nx.path_graph(2))
    for question in (
        {"spec": "steiner_tree", "take": [0, 301]},
        {"spec": "connected_dominating_set"},
    ):
        result = cyclecut.solve(wide, **question)
        assert (result.status, result.width) == ("infeasible", None)


def test_weights_with_many_digits_are_exact():
    rng, graph = random.Random(0), nx.grid_2d_graph(4, 5)
    lengths = [rng.random() * 10 ** rng.randint(-6, 6) for _ in graph.edges]
    nx.set_edge_attributes(graph, dict(zip(graph.edges, lengths, strict=True)), "weight")
    result = cyclecut.solve(graph, spec=SPANNING_TREE, edge_weight="weight", reduce=False)
    assert {*map(frozenset, result.edges)} == {
        *map(frozenset, nx.minimum_spanning_tree(graph).edges)
    }


def test_tables_by_hand_take_constraints_too():
    plain = example("dominating_set")
    taken = [choice.name for choice in plain.choices if choice.taken]
    spec, graph = replace(plain, connected=taken, means=None), nx.grid_2d_graph(4, 5)
    assert cyclecut.verify(spec)
    assert cyclecut.count_total(graph, spec=spec) == cyclecut.count_total(
        graph, spec="connected_dominating_set"
    )
    assert not cyclecut.check(nx.path_graph(4), [0, 3], spec=spec)
    assert cyclecut.check(nx.path_graph(4), [1, 2], spec=spec)
    with pytest.raises(cyclecut.ProofError, match="a solution by `means`, but the tables reject"):
        cyclecut.verify(replace(plain, connected=taken))
    both = spec_product("both", plain, FOREST)
    assert cyclecut.solve(nx.complete_graph(5), spec=both).size == 3


@pytest.mark.slow
def test_tables_by_hand_for_expressions_take_a_connected_subgraph():
    plain, graph = example("dominating_set_by_labels"), nx.grid_2d_graph(3, 4)
    spec = replace(
        plain,
        connected=[choice.name for choice in plain.choices if choice.taken],
        means=lambda graph, taken: (
            plain.means(graph, taken) and components(taken, graph.edges)[0] < 2
        ),
    )
    assert "solutions in random graphs" in cyclecut.verify(spec)[-2]
    assert cyclecut.solve(graph, spec=spec).size == 4
    assert cyclecut.solve(graph, spec=plain, exactly={spec.connected.choices[0]: 7}).size == 7
    with pytest.raises(cyclecut.InputError, match="only on tree decompositions"):
        cyclecut.count_total(graph, spec=spec)


def test_the_memory_limit_leaves_the_best_solution(monkeypatch):
    tune(monkeypatch, {"linked_least_effort": 5e8})
    graph = nx.grid_2d_graph(16, 16)
    with pytest.raises(cyclecut.LimitError, match=r"tables of partitions at width 1\d do not fit"):
        cyclecut.count_total(graph, spec=SPANNING_TREE, memory_limit=1 << 20)
    result = cyclecut.solve(graph, spec=SPANNING_TREE, memory_limit=1 << 20)
    assert (result.weight, "do not fit" in result.limit) == (255, True)


@pytest.mark.parametrize(
    ("question", "cause"),
    [
        ({"exactly": {"in": 1}}, "sizes count the choices of a spec"),
        ({"spec": "vertex_cover", "exactly": {"up": 1}}, "'up' is none of the choices in, out"),
        ({"spec": "vertex_cover", "at_most": {"in": -1}}, "the size of 'in'"),
        ({"spec": "vertex_cover", "at_most": 3}, "must map names of choices"),
        ({"spec": "fvs_tw", "at_most": {"keep": 1}}, "cancels modulo 2"),
        ({"spec": replace(FOREST, acyclic=["gone"])}, "acyclic names 'gone'"),
        ({"spec": replace(FOREST, connected="kept")}, "connected must list some choices"),
        ({"spec": replace(FOREST, acyclic=Subgraph(["kept"], True))}, "no edge is taken"),
        ({"spec": replace(cyclecut.load_spec("fvs_tw"), connected=["keep"])}, "never cancel"),
    ],
)
def test_bad_constraints_are_refused(question, cause):
    with pytest.raises(cyclecut.InputError, match=cause):
        cyclecut.solve(nx.path_graph(3), **question)


def test_sizes_on_the_command_line(cli, tmp_path):
    (path := tmp_path / "grid").write_text(edge_text(grid(4, 4)))
    question = path, "--spec", "roman_domination", "--exactly", "2=3", "--at-most", "1=4"
    result = json.loads(cli("solve", *question, "--json").out)
    assert Counter(result["choices"].values())["2"] == 3
    assert cli("count", *question, "--optimal").out.split()[0] == str(result["weight"])
    assert cli("solve", path, "--spec", "vertex_cover", "--exactly", "in=17").status == 1
    assert "such as in=5" in cli("solve", path, "--exactly", "5").err
    assert "two sizes" in cli("solve", *question, "--exactly", "2=4").err
    assert "none with sizes" in cli("export", *question, "-o", tmp_path / "x.lp").err


def test_the_other_questions_know_the_constraints():
    asked = 0
    for case in map(Case, range(15)):
        graph, question = case.draw(largest=5)
        question = {"at_most": {"a": 3}} | question
        sets = [
            {v for v in graph if case.rule.costs[made[v]]}
            for made, taken in case.rule.solutions(graph)
            if case.holds(graph, question, made, taken)
        ]
        if not sets:
            continue
        weights, best = case.weights(graph, question), cyclecut.solve(graph, roles=True, **question)
        optimal = [own for own, weight in zip(sets, weights, strict=True) if weight == best.weight]
        assert {*best.roles["always"]} == set.intersection(*optimal)
        assert {*map(frozenset, cyclecut.solutions(graph, **question))} == {
            *map(frozenset, optimal)
        }
        fewest = min(map(len, sets))
        assert cyclecut.solve(graph, max_size=fewest, **question).size == fewest
        assert not fewest or cyclecut.solve(graph, max_size=fewest - 1, **question).size is None
        for start in (best, sets[-1]):
            assert cyclecut.solve(graph, start=start, **question).weight == best.weight
        assert cyclecut.check(
            graph, best.vertices, spec=case.spec, choices=best.choices, edges=best.edges
        )
        for wrong in [own for own in ({*graph}, set()) if own not in sets]:
            with pytest.raises(cyclecut.InputError, match="the start is no solution"):
                cyclecut.solve(graph, start=wrong, **question)
        asked += 1
    assert asked > 7
