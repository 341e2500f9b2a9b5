"""Testing a spec against its `checks` and `weighs`, on every witness in every small graph.

A witness is a choice for each vertex, with the edges that are taken.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import compress, groupby, product
from typing import Any

from cyclecut.codegen.check.reference import Evaluator, Witness, shown
from cyclecut.codegen.check.samples import REDRAWS, advice, ask, atlas, described, trees
from cyclecut.errors import ProofError
from cyclecut.spec import Spec
from cyclecut.spec.meanings import subgraphs_hold

#: Graphs get one more vertex while all their witnesses are fewer. The second is for each solve.
MOST_WITNESSES, QUICK_WITNESSES = 60_000, 2_000

#: A spec is kept, so that the ids of its functions stay their own.
_tested: dict[tuple[str, int, int, int], tuple[Spec, str]] = {}


def _candidates(spec: Spec, graph: Any) -> Iterator[Witness]:
    edges = [(~min(edge), ~max(edge)) for edge in graph.edges] * spec.takes_edges
    for numbers in product(range(len(spec.choices)), repeat=len(graph)):
        if sum(bool(spec.choices[i].root) for i in numbers) < 2:
            for flags in product((False, True), repeat=len(edges)):
                yield frozenset([*enumerate(numbers), *compress(edges, flags)])


def _refute(spec: Spec, graph: Any, witness: Witness, cause: str) -> ProofError:
    choices, edges = shown(spec, witness)
    taken = f" and the taken edges {edges}" * spec.takes_edges
    return ProofError(f"{spec.name}: {described(graph)}, the choices {choices}{taken} {cause}")


def _compare(spec: Spec, evaluator: Evaluator, graph: Any) -> set[Witness]:
    """Returns those that the tables accept."""
    candidates, found = list(_candidates(spec, graph)), set[Witness]()
    valid = {
        own for own in candidates if spec.checks and ask(spec, "checks", graph, *shown(spec, own))
    }
    valid = {own for own in valid if subgraphs_hold(spec, graph, *shown(spec, own))}
    for tree, merges in trees(graph):
        found = set()
        for _ in range(1 + REDRAWS * bool(spec.factors)):
            found.update(made for _, made in evaluator.root(graph, tree, merges).values)
            if valid <= found:
                break
        if spec.checks and found != valid:
            witness = min(found ^ valid, key=candidates.index)
            if witness in found:
                raise _refute(spec, graph, witness, "fail `checks`, but the tables accept them")
            counts = Evaluator(spec, counting=True).root(graph, tree, merges).values
            cause = advice(spec, counts.get(((), witness), 0))
            raise _refute(spec, graph, witness, f"pass `checks`, but the tables reject them{cause}")
    return found


def _weigh(spec: Spec, graph: Any, witness: Witness) -> None:
    cost = sum(
        spec.costs[i] * graph.nodes[v]["weight"] if v >= 0 else graph.edges[~v, ~i]["weight"]
        for v, i in witness
    )
    if (meant := ask(spec, "weighs", graph, *shown(spec, witness))) != cost:
        weights = dict(graph.nodes(data="weight"))
        if spec.takes_edges:
            weights |= {(u, v): weight for u, v, weight in graph.edges(data="weight")}
        cause = (
            f"cost {cost} in the tables, but {meant!r:.50} by `weighs`, under the weights {weights}"
        )
        raise _refute(spec, graph, witness, cause)


def _test(spec: Spec, most_vertices: int) -> str:
    import networkx

    evaluator, draw, largest = Evaluator(spec), random.Random(0), 0
    for size, some in groupby(atlas(), len):
        graphs = [graph.copy() for graph in some] if size <= most_vertices else []
        count = len(spec.choices) ** size * sum(
            1 << len(g.edges) * spec.takes_edges for g in graphs
        )
        if not graphs or (
            size > 3 and count > (MOST_WITNESSES if most_vertices > 4 else QUICK_WITNESSES)
        ):
            break
        for graph in graphs:
            for *_, data in (*graph.nodes(data=True), *graph.edges(data=True)):
                data["weight"] = draw.randint(2, 99)
            for witness in sorted(_compare(spec, evaluator, networkx.freeze(graph)), key=sorted):
                if spec.weighs:
                    _weigh(spec, graph, witness)
        largest = size
    names = " and ".join(f"`{field}`" for field in ("checks", "weighs") if getattr(spec, field))
    tested = (
        f"the tables agree with {names} on each witness in all graphs of up to {largest} vertices"
    )
    return f"tested, not proved: {tested}"


def try_witnesses(spec: Spec, most_vertices: int) -> list[str]:
    """Say what was tested, or raise `ProofError` with the smallest graph that refutes it."""
    unchecked = "the costs are unchecked: without `weighs`, these tables may weigh another problem"
    facts = [] if spec.weighs or spec.weighs_its_set else [unchecked]
    if not (spec.checks or spec.weighs):
        return facts
    key = repr(spec), id(spec.checks), id(spec.weighs), most_vertices
    if key not in _tested:
        _tested[key] = spec, _test(spec, most_vertices)
    return [*facts, _tested[key][1]]
