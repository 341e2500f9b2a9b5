"""Reductions, windows and the integer programme, each on its own against brute force."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import product

import highspy
import networkx as nx
import numpy as np
import psutil
import pytest
from branching import tune
from rules import random_rule
from strategies import edge_text, grid
from witnesses import example

import cyclecut
from cyclecut.requests import problem_of, request_of
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.specs.integer.child import loaded
from cyclecut.runtime.specs.integer.programme import Programme
from cyclecut.runtime.specs.problem import SpecProblem
from cyclecut.runtime.specs.reduction import reduced, simplified
from cyclecut.runtime.specs.stages.relaxing import Relaxation
from cyclecut.runtime.specs.windows import Manner, Search
from cyclecut.spec import Choice, Spec, Term, from_rule

#: Only local search and HiGHS are left to answer.
NO_TABLES = {"easy_work": -1, "root_work": 0, "dense_patience": 0, "patience": 0, "near_tables": 0}
EAGER = NO_TABLES | {
    "relaxing_failures": 0,
    "first_programme_work": 0,
    "programme_edge_work": 0,
    "search_from": 0,
}
WIDE = nx.random_regular_graph(5, 400, seed=1)


class Case:
    """A weighted multigraph with some choices ruled out, and all its solutions."""

    def __init__(self, rule, seed, size=6):
        rng, self.problem = random.Random(seed), SpecProblem(rule.spec())
        names, takes_edges = [*rule.costs], self.problem.takes_edges
        size = rng.randint(2, size - 2 * takes_edges)
        pairs = [*nx.gnp_random_graph(size, rng.uniform(0.3, 0.8), seed=seed).edges]
        self.graph = nx.empty_graph(size, nx.MultiGraph)
        self.graph.add_edges_from(sorted(pairs + pairs[: seed % 4 == 0]))
        weights = [rng.choice([1, 1, 1, rng.randint(-1, 3)]) for _ in self.graph]
        lengths = [rng.randint(-1, 3) for _ in self.graph.edges]
        allowed = {v: rng.sample(names, len(names) - 1) for v in self.graph if rng.random() < 0.2}
        self.instance = request_of(
            self.problem,
            Graph.from_edges(range(size), [*self.graph.edges()], multigraph=True),
            weights=weights,
            edge_weights=(lambda _: lengths) if takes_edges else None,
            allowed=allowed,
        ).instance
        self.solutions = {
            (*map(names.index, made), *taken * takes_edges)
            for made, taken in rule.solutions(self.graph)
            if all(made[v] in allowed[v] for v in allowed)
        }
        self.optimum = min(map(self.cost, self.solutions), default=None)

    def cost(self, choices):
        return self.instance.solution(np.array(choices)).cost


def solutions_by_tables(local, instance):
    """Of an instance with start states."""
    tables, edges = local.local, instance.graph.edges.tolist()
    starts, options = local.starts(instance), instance.costs.is_open(instance.allowed)
    for made in product(*map(np.flatnonzero, options)):
        for outcomes in product(*(tables.outcomes(made[u], made[v]) for u, v in edges)):
            states = [starts[v, choice] for v, choice in enumerate(made)]
            for ends, outcome in zip(edges, outcomes, strict=True):
                for v, letter in zip(ends, outcome, strict=False):
                    states[v] = tables.join[states[v]][letter]
            if all(tables.accepts[state] for state in states):
                yield np.array([*made, *[x.taken for x in outcomes] * tables.takes_edges], np.uint8)


def rules(count):
    """Random ones seldom have demands that imply each other, so some usual ones are among them."""
    usual = [
        lambda me, around: me == "a" or around["a"] >= 1,
        lambda me, around: me == "a" or around["a"] >= 2,
        lambda me, around: around["a"] >= 1,
        lambda me, around: me == "a" or around["b"] == 0,
    ]
    for seed in range(count):
        rule = random_rule(seed)
        yield (
            seed,
            rule
            if seed % 4
            else replace(rule, costs={"a": 1, "b": 0}, vertex=usual[seed // 4 % 4], edge=None),
        )


@pytest.mark.parametrize("count", [80, pytest.param(500, marks=pytest.mark.slow)])
def test_reductions_keep_the_optimum_and_every_solution_lifts(count):
    fired = Counter()
    for seed, rule in rules(count):
        for case in (Case(rule, 100 * seed + number) for number in range(8)):
            local, costs = case.problem.local, []
            found = reduced(local, case.instance, Budget())
            for choices in solutions_by_tables(local, found.core) if found else ():
                lifted = found.lifted(found.core.solution(choices))
                assert tuple(lifted.choices) in case.solutions
                assert case.cost(lifted.choices) == lifted.cost
                costs.append(lifted.cost)
            assert min(costs, default=None) == case.optimum
            if found:
                counts = simplified(local, case.instance, Budget()).counts
                fired.update(name for name in counts if counts[name])
    assert min(fired[name] for name in ("impossible", "idle", "implied", "replaceable")) > 20, fired


def test_a_partner_must_not_harm_a_third_vertex():
    """Under this rule, every change between the cheap choices helps some and harms others."""
    needs = {"a": "b", "b": "a"}
    rule = replace(
        random_rule(0),
        costs={"a": 1, "b": 1, "c": 3},
        vertex=lambda me, around: me == "c" or around[needs[me]] + around["c"] >= 1,
        edge=None,
    )
    for seed in range(150):
        case = Case(rule, seed)
        found = reduced(case.problem.local, case.instance, Budget())
        left = solutions_by_tables(case.problem.local, found.core) if found else ()
        assert min((case.cost(found.lift(own)) for own in left), default=None) == case.optimum


def test_the_reductions_for_counting_keep_every_solution():
    fired = 0
    for seed, rule in rules(60):
        for case in (Case(rule, 100 * seed + number) for number in range(5)):
            if not case.problem.takes_edges:
                found = simplified(case.problem.local, case.instance, Budget(), keeps_count=True)
                left = solutions_by_tables(case.problem.local, found.instance) if found else ()
                assert {*map(tuple, left)} == case.solutions
                fired += bool(found and found.counts["implied"])
    assert fired > 10


def test_the_order_and_the_names_of_states_and_choices_change_no_core():
    spec, graph = example("roman_domination"), nx.barabasi_albert_graph(300, 2, seed=1)
    graph.add_edges_from((v, -v) for v in range(1, 60))
    subject, outcomes = (
        Graph.from_edges(range(359), [*nx.convert_node_labels_to_integers(graph).edges]),
        set(),
    )
    for rng in map(random.Random, range(5)):
        states = rng.sample(spec.states, len(spec.states))
        shuffled = replace(
            spec,
            states=states,
            join={x: [spec.joined(x, y) for y in states] for x in states},
            choices=[replace(x, name=str(rng.random())) for x in rng.sample(spec.choices, 3)],
        )
        problem = SpecProblem(shuffled)
        core = reduced(problem.local, problem.instance(subject), Budget()).core
        outcomes.add((core.size, int(np.unpackbits(core.allowed).sum())))
    assert len(outcomes) == 1
    assert min(outcomes)[1] < 3 * subject.size


def test_counts_go_through_reductions(monkeypatch):
    graph = nx.barabasi_albert_graph(30, 1, seed=1)
    graph.add_edges_from(nx.path_graph(8).edges)
    whole = cyclecut.count(graph, spec="dominating_set", exact=True)
    tune(monkeypatch, {"easy_work": 0})
    fewer = cyclecut.count(graph, spec="dominating_set", exact=True, td=cyclecut.decompose(graph))
    assert fewer == whole


def test_the_programme_has_the_optimum_and_its_solutions_are_valid():
    seen = Counter()
    for seed, rule in rules(90):
        for case in (Case(rule, 100 * seed + number) for number in range(4)):
            local = case.problem.local
            found = (
                simplified(local, case.instance, Budget())
                if seed % 2 and not case.problem.takes_edges
                else None
            )
            programme = Programme(local, instance := found.instance if found else case.instance)
            solver = loaded(arrays := programme.matrix.arrays())
            solver.run()
            if not len(arrays.costs):
                assert (case.optimum is None) == bool(len(arrays.lows))
            elif case.optimum is None:
                assert solver.getModelStatus().name == "kInfeasible"
            else:
                objective = round(solver.getInfo().objective_function_value)
                assert programme.base + programme.unit * objective == case.optimum
                search, is_set = (
                    Search(local, instance),
                    np.array(solver.getSolution().col_value) > 0.5,
                )
                choices, outcomes = programme.assignment(is_set)
                solution = search.solution(search.mended(choices, Budget(), outcomes))
                assert tuple(solution.choices) in case.solutions
                values = programme.values(choices, outcomes, solution.choices[instance.size :])
                assert values @ arrays.costs[: len(values)] == objective
                seen[
                    "flow" if len(values) < len(is_set) else "cases" if programme.cases else "rows"
                ] += 1
    assert min(seen[kind] for kind in ("flow", "cases", "rows")) > 5, seen


def test_no_prices_give_a_bound_above_the_optimum():
    tight = 0
    for seed, rule in rules(60):
        if (case := Case(rule, seed)).optimum:
            relaxation, bounds = Relaxation(case.problem.local, case.instance), []
            for _ in range(150):
                relaxation.step()
                bounds.append(relaxation.bound())
            assert max(bounds) <= case.optimum
            tight += max(bounds) == case.optimum
    assert tight > 10


def test_single_vertices_keep_the_assignment_valid():
    optimal = 0
    for seed, rule in rules(90):
        case = Case(rule, seed)
        search, budget = Search(case.problem.local, case.instance), Budget()
        found = search.improved(search.first(budget), Manner(0, 1, 1, 0.1), 1e5, seed, budget)
        if solution := search.solution(found):
            assert tuple(solution.choices) in case.solutions
            optimal += solution.cost == case.optimum
    assert optimal > 30


@pytest.mark.parametrize(
    "seed", [2, *(pytest.param(s, marks=pytest.mark.slow) for s in (0, 1, 3, 4, 5, 8, 11))]
)
def test_a_window_that_holds_the_graph_finds_the_optimum_and_smaller_ones_stay_valid(seed):
    rule, solved = random_rule(seed, most_states=9), 0
    for case in (Case(rule, number) for number in range(40)):
        if case.optimum is None or not nx.is_connected(case.graph):
            continue
        search, budget = Search(case.problem.local, case.instance), Budget()
        found = search.first(budget)
        for manner in Manner(1, 2, 1, 1), Manner(2, 3, 1, 1), Manner(8, 9):
            found = search.improved(found, manner, 1e5, seed, budget)
            assert found.absent or tuple(search.solution(found).choices) in case.solutions
        assert search.solution(found).cost == case.optimum
        solved += 1
    assert solved


def test_windows_side_by_side_give_the_answer_of_one_thread(monkeypatch):
    tune(monkeypatch, {"thread_work": 1})
    problem = problem_of("dominating_set")
    search = Search(
        problem.local,
        request_of(problem, Graph.from_edges(range(1600), [*grid(40, 40).edges])).instance,
    )
    first = search.first(Budget())
    one, two = (
        search.improved(first, Manner(5, 40, 0.1), 5e7, 1, Budget(threads=n)) for n in (1, 2)
    )
    assert one.cost < 0.93 * first.cost
    assert (one.choices == two.choices).all()
    assert nx.is_dominating_set(grid(40, 40), np.flatnonzero(one.choices == 0).tolist())


@pytest.mark.parametrize("name", ["dominating_set", "max_cut", "perfect_matching"])
def test_highs_proves_what_tables_do_and_says_what_that_rests_on(name, monkeypatch):
    graph = nx.random_regular_graph(4, 22, seed=2)
    exact = cyclecut.solve(graph, spec=name, weight=lambda v: 3 + v % 4)
    tune(monkeypatch, EAGER)
    lengths = {"edge_weight": lambda u, v: 1} if name != "dominating_set" else {}
    one, two = (
        cyclecut.solve(graph, spec=name, weight=lambda v: 3 + v % 4, seed=1, threads=n, **lengths)
        for n in (1, 2)
    )
    assert (one.status, one.weight, "HiGHS" in one.method) == ("optimal", exact.weight, True)
    assert (exact.exact_arithmetic, one.exact_arithmetic) == (True, False)
    assert (one.vertices, one.edges) == (two.vertices, two.edges)


def test_highs_finds_that_there_is_no_solution(monkeypatch):
    tune(monkeypatch, EAGER)
    colours = from_rule("two_colours", {"a": 0, "b": 0}, lambda me, around: not around[me])
    result = cyclecut.solve(nx.petersen_graph(), spec=colours)
    assert (result.status, result.exact_arithmetic) == ("infeasible", False)


def test_highs_proves_nothing_that_its_tolerances_cannot_resolve(monkeypatch):
    tune(monkeypatch, EAGER)
    weight = {v: 10**12 + v for v in range(10)}
    result = cyclecut.solve(nx.petersen_graph(), spec="dominating_set", weight=weight, time_limit=3)
    assert result.status == "feasible"
    assert 2.9e12 < result.lower_bound < result.weight


def test_a_limit_leaves_a_solution_and_no_process(cli, save):
    options = "--spec", "dominating_set", "--time-limit", 2, "--json"
    for more in (), ("--no-mip",):
        outcome = cli("solve", save(edge_text(WIDE)), *options, *more)
        assert (outcome.status, outcome.json["status"]) == (3, "feasible")
        assert nx.is_dominating_set(WIDE, list(map(int, outcome.json["vertices"])))
        assert not more or (
            outcome.json["exact_arithmetic"] and "HiGHS" not in outcome.json["method"]
        )
    assert not [own for own in psutil.Process().children() if "child.py" in str(own.cmdline())]


def test_a_problem_without_an_obvious_solution_gets_one():
    result = cyclecut.solve(WIDE, spec="perfect_matching", mip=False, progress=lambda *_: True)
    assert nx.is_perfect_matching(WIDE, set(result.edges))


def test_outcomes_that_only_factors_tell_apart(monkeypatch):
    """Each edge points at one end, and no vertex outside the set has two pointing at it."""
    points = [Term("1", "0", "left"), Term("0", "1", "right")]
    spec = Spec(
        "orientation",
        ["in", "0", "1"],
        {"in": ["in", None, None], "0": [None, "0", "1"], "1": [None, "1", None]},
        method="treewidth",
        choices=[Choice("in", ["in"], True), Choice("out", ["0"], False)],
        introduce=["in", "0"],
        edge={
            ("0", "0"): points,
            ("0", "1"): [Term("1", "1", "left")],
            ("1", "0"): [Term("1", "1", "right")],
            ("1", "1"): [],
        },
        accept=["in", "0", "1"],
    )
    graph = nx.random_regular_graph(5, 14, seed=1)
    best = cyclecut.solve(graph, spec=spec, reduce=False).size
    tune(monkeypatch, EAGER)
    assert cyclecut.solve(graph, spec=spec).size == best > 0


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize(("name", "optimum"), [("dominating_set", 2.5), ("max_cut", 12)])
def test_an_exported_programme_has_the_optimum(cli, save, tmp_path, ending, name, optimum):
    graph, weights = save(edge_text(nx.petersen_graph())), save("0 0.5\n", "weights")
    target = tmp_path / f"programme.{ending}"
    assert cli("export", graph, "--spec", name, "--weights", weights, "-o", target).status == 0
    solver = highspy.Highs()
    solver.readModel(str(target))
    solver.run()
    assert math.isclose(solver.getInfo().objective_function_value, optimum)
    assert "x_0_" in target.read_text()


def test_export_refuses_what_has_no_programme(cli, save, tmp_path):
    graph = save("a b\n")
    assert "never cancels" in cli("export", graph, "-o", tmp_path / "a.lp").err
    assert ".mps" in cli("export", graph, "--spec", "max_cut", "-o", tmp_path / "a.txt").err


def test_a_spec_that_cancels_is_refused_on_a_wide_graph_with_advice():
    result = cyclecut.solve(WIDE, spec=example("connected_dominating_set"))
    assert (result.status, "width" in result.limit, "--start" in result.limit) == (
        "unknown",
        True,
        True,
    )


def test_decompose_gives_its_best_at_a_limit():
    for seconds in 0, 0.3:
        found = cyclecut.decompose(grid(9, 9), time_limit=seconds)
        assert 9 <= found.width <= 13
        assert cyclecut.solve(grid(9, 9), spec="vertex_cover", td=found).size == 40
