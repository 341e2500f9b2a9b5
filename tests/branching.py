"""The brancher on its own, without the stages that could hide its faults."""

from collections import Counter

import networkx as nx
import numpy as np
import oracles
import pytest
from strategies import native

import cyclecut
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.forest.brancher import Brancher, Root, Subtree
from cyclecut.runtime.forest.frontier import Frontier
from cyclecut.runtime.forest.pieces import Piece
from cyclecut.runtime.graphs.native import degree_bound
from cyclecut.runtime.workers.pool import Workers

NO_DOLLS = {"doll_forest": 0}
NO_TABLES = {"easy_work": 0, "patience": 0, "hope": 0, "parallel_from": 0} | NO_DOLLS
#: Even a small search is split, and has all the solutions to find.
IN_PIECES = NO_TABLES | {
    "many_weights": 1e9,
    "easy_work": -1,
    "first_effort": 2e5,
    "least_piece": 2e5,
    "piece_scale": 0,
    "local_share": 0,
    "travel_effort": 0,
}
#: Each component goes to the workers for every turn, be it easy or hard.
TRAVELLING = NO_TABLES | {"easy_work": 3e5, "easy_bundle": 1, "first_effort": 0}


def tune(patch, changes):
    """Change some lines of tunables.h, to reach a rare path."""
    changes = {"small_work": 0, **changes}
    patch.setenv("CYCLECUT_TUNING", ",".join(f"{name}={value}" for name, value in changes.items()))


def islands(connected=False):
    """Easy and hard components with weights. If connected, they are blocks on one cut vertex."""
    blocks = [nx.frucht_graph(), nx.circular_ladder_graph(6), nx.circular_ladder_graph(7)]
    blocks += [nx.random_regular_graph(5, 16 if connected else 24, seed=seed) for seed in range(3)]
    graph = nx.disjoint_union_all(blocks)
    if connected:
        graph = nx.relabel_nodes(graph, {min(part): 0 for part in nx.connected_components(graph)})
    return graph, {v: 20 + v * 7919 % 13 for v in graph}


def by_tables(graph, weight):
    return cyclecut.solve(graph, weight=weight, method="treewidth", reduce=False, seed=0).weight


def outcomes(instance, limit, draws, piece, tuning):
    """In short pieces. Each solution lowers the limit."""
    with pytest.MonkeyPatch.context() as patch:
        tune(patch, NO_DOLLS | (tuning or {}))
        budget = Budget(threads=1)
    brancher = Brancher(instance, Subtree.unprepared(instance, seed=1), budget)
    brancher.report.draw_limit = draws
    while not (brancher.report.is_prepared or brancher.report.finished):
        brancher.search(limit, piece)
    yield (outcome := brancher.outcome()), brancher.lower_bound
    frontier = Frontier(instance, [Piece((), outcome.rest, piece, piece)])
    workers = Workers(budget)
    while brancher.report.is_prepared and frontier.pieces:
        if outcome.solution is not None:
            limit = int(instance.graph.weights[outcome.solution].sum()) - 1
        yield (outcome := frontier.take(limit, workers)), 0


def branch_and_check(graph, weight, best, draws, tuning=None, connected=False, kept=(), piece=1e6):
    """With the optimum as its limit, any pruning too many loses the answer. Returns the counts."""
    assert degree_bound(native(graph, weight), Budget()) <= best
    total, counts = oracles.weight_of(graph, weight), Counter()
    unit, kept = max(total / max(len(graph), 1), 1), np.isin(range(len(graph)), list(kept))
    instance = Root(native(graph, weight), unit, connected, kept)
    for first, exists in ((best - 1, False), (best, True), (total, True)):
        found, limit = False, first
        for outcome, lower_bound in outcomes(instance, first, draws, piece, tuning):
            counts += outcome.counts
            assert lower_bound <= best
            if outcome.solution is not None:
                solution = np.flatnonzero(outcome.solution).tolist()
                assert oracles.is_solution(graph, solution, connected)
                assert not kept[solution].any()
                assert oracles.weight_of(solution, weight) <= limit
                found, limit = True, oracles.weight_of(solution, weight) - 1
        assert (found, limit) == (exists, best - 1)
    assert draws or not counts["draws"]
    return counts
