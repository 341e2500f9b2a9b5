"""`decompose`, and reading and writing graphs and decompositions."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from cyclecut.errors import InputError, LimitError
from cyclecut.files import StrPath, write_atomically
from cyclecut.requests import problem_of
from cyclecut.results import Decomposition
from cyclecut.runtime.base.arguments import one_of
from cyclecut.runtime.base.bridge import UNLIMITED, TooWide
from cyclecut.runtime.base.budget import Budget
from cyclecut.runtime.decompose import planning
from cyclecut.runtime.decompose.orders import Elimination, OrderSearch
from cyclecut.runtime.decompose.planning import Preference
from cyclecut.runtime.decompose.program import SECOND
from cyclecut.runtime.formats import decompositions, numbered, objects
from cyclecut.runtime.formats.reading import read_graph
from cyclecut.runtime.formats.text import ReadOptions, read_text
from cyclecut.runtime.graphs.expression import Expression, graph_of
from cyclecut.runtime.graphs.graph import Graph
from cyclecut.runtime.graphs.tree_decomposition import TreeDecomposition
from cyclecut.runtime.problems.problem import Problem
from cyclecut.runtime.problems.run import Run
from cyclecut.spec import Spec


def read(
    path: StrPath,
    *,
    format: str | None = None,
    multigraph: bool = False,
    undirected: bool = False,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    comments: bool | None = None,
    names: str | None = None,
    sheet: str | None = None,
    edge_weights: str | None = None,
) -> Graph | Expression:
    """Read a graph or a `.cwx` expression. The arguments mirror the command line's options."""
    layout = header, delimiter, None, encoding, columns, comments, names, sheet, edge_weights
    return read_graph(path, ReadOptions(format, multigraph, undirected, *layout))


def td_numbers(names: Sequence[Hashable]) -> list[int]:
    """Each vertex's number in a `.td`, from 0: its own name where the names are 1 … n."""
    numerals = [str(name) for name in names]
    own = set(numerals) == set(numbered.Numerals(len(names)))
    return [int(name) - 1 for name in numerals] if own else list(range(len(names)))


def _renumbered(td: TreeDecomposition, numbers: Sequence[int]) -> TreeDecomposition:
    return TreeDecomposition([[numbers[v] for v in bag] for bag in td.bags], td.edges)


def read_td(path: StrPath, graph: Any, *, encoding: str | None = None) -> TreeDecomposition:
    """Read a PACE `.td` file, and refuse it unless it decomposes `graph`."""
    subject = objects.to_subject(graph, None, undirected=True)
    text = read_text(path, ReadOptions(encoding=encoding))
    as_written = decompositions.read_td(text, subject.size)
    td = _renumbered(as_written, np.argsort(td_numbers(subject.names)).tolist())
    try:
        td.order_for(graph_of(subject))
    except InputError as error:
        raise text.error(error.cause) from None
    return td


def write(path: StrPath, graph: Any, decomposition: Decomposition | None = None) -> None:
    """Write a decomposition of a graph as `.td` or `.cwx`; without one, write the graph itself.

    An expression is written as `.cwx`, and any other graph as `.gr`, numbered in its own order.
    """
    subject = objects.to_subject(graph, None, undirected=True)
    what = subject if decomposition is None else decomposition.structure
    if isinstance(what, TreeDecomposition):
        lines = decompositions.td_lines(_renumbered(what, td_numbers(subject.names)), subject.size)
    else:
        lines = (
            numbered.gr_lines(what) if isinstance(what, Graph) else decompositions.cwx_lines(what)
        )
    write_atomically(path, lines)


def _narrowest(search: OrderSearch) -> Elimination:
    """Of all that the search finds until the time is up."""
    graph, best, work = search.graph, search.best, 1e4 * (len(search.graph.edges) + 100)
    with suppress(LimitError):
        search.fill()
        while True:
            best = min(best, search.best, key=lambda own: (own.width, own.work))
            search.improve(work)
            work = min(1.5 * work, search.budget.seconds * SECOND / 10 + len(graph.edges))
    return min(best, search.best, key=lambda own: (own.width, own.work))


def _tree_decomposition(problem: Problem, graph: Graph, run: Run) -> Decomposition:
    budget, layouts = run.budget.endless(), problem.layouts(run, problem.instance(graph))
    search = OrderSearch.begin(layouts["treewidth"], graph, budget)
    search.budget = run.budget
    if run.budget.seconds < math.inf:
        best = _narrowest(search)
    else:
        search.improve(min(budget.tuning.order_polish * graph.size, budget.tuning.order_polish_cap))
        best = search.settle()
    # Past what tables can hold, predictions no longer tell orders apart, so widths do.
    td = TreeDecomposition.from_order(graph, best.order)
    with suppress(LimitError):
        for order in search.starts(0) if math.isinf(best.work) else ():
            td = min(td, TreeDecomposition.from_order(graph, order), key=lambda own: own.width)
    size = best.peak_bytes if math.isinf(best.work) else best.program(budget).all_bytes
    return Decomposition(td, max(td.width, 0), best.work / SECOND, size)


def _expression(problem: Problem, graph: Graph, run: Run) -> Decomposition:
    if graph.loops.any() or graph.has_double_edges:
        raise InputError(
            "an expression cannot hold loops or repeated edges, and this graph has some"
        )
    from cyclecut.runtime.decompose.expressions import find_expression

    expression = find_expression(graph, run.budget)
    whole = problem.plan(run, problem.instance(expression), Preference("cliquewidth"))
    if (program := whole.program).is_dense:
        with suppress(TooWide):
            program = whole.dense(UNLIMITED).forecast(run.budget)
    return Decomposition(expression, expression.labels, program.work / SECOND, program.all_bytes)


def find_decomposition(
    problem: Problem, subject: Graph | Expression, method: str, budget: Budget
) -> Decomposition:
    one_of(method, "the method", ("treewidth", "cliquewidth"))
    planning.require_method(problem.specs, method)
    find = _tree_decomposition if method == "treewidth" else _expression
    return find(problem, graph_of(subject), Run(budget))


def decompose(
    graph: Any,
    *,
    method: str = "treewidth",
    undirected: bool = False,
    spec: Spec | StrPath | None = None,
    time_limit: float | None = None,
) -> Decomposition:
    """Find a tree decomposition or a clique-width expression that is cheap to run on.

    It is planned for `spec`, or else for feedback vertex set. A spec for expressions gets one.
    With a `time_limit`, the search for a tree decomposition seeks the least width until then.

    >>> square = [(1, 2), (2, 3), (3, 4), (4, 1)]
    >>> decompose(square).width, decompose(square, method="cliquewidth").structure
    (2, <Expression with 4 vertices and 2 labels>)
    """
    budget, subject = Budget(time_limit), objects.to_subject(graph, None, undirected)
    problem = problem_of(spec)
    chosen = next(iter(problem.specs)) if method == "treewidth" else method
    return budget.watch(lambda: find_decomposition(problem, subject, chosen, budget))
