"""Weights of edges in every format and library, the field's benchmark files, and PACE solutions."""

import csv
import json
import random
import re
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rustworkx
import scipy.io
import scipy.sparse
from strategies import BY_HAND, grid

import cyclecut
from cyclecut.runtime.decompose import orders
from cyclecut.spec import Choice, Spec, Term

CASES = Path(__file__).parent / "weighted"
with (CASES / "expected.tsv").open() as stream:
    EXPECTED = list(csv.DictReader(stream, delimiter="\t"))
CUT, STEINER = BY_HAND / "max_cut.py", BY_HAND / "steiner_tree.py"
#: Its one solution takes every edge, and so weighs what they all do.
TOTAL = Spec(
    name="total",
    method="treewidth",
    states=["v"],
    join={"v": ["v"]},
    choices=[Choice("v", ["v"], taken=False)],
    introduce=["v"],
    edge={("v", "v"): [Term("v", "v", taken=True)]},
    accept=["v"],
)


def total(graph, weight="weight", **options):
    return cyclecut.solve(graph, spec=TOTAL, edge_weight=weight, **options).weight


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["arguments"].split()[1])
def test_each_kind_of_file(cli, case, monkeypatch):
    monkeypatch.chdir(CASES)
    words = [BY_HAND / word if word.endswith(".py") else word for word in case["arguments"].split()]
    outcome = cli(*words, "--json")
    if case["value"] == "-":
        assert outcome.status == 2
        assert re.search(case["or_refusal"], outcome.err)
    else:
        assert str(outcome.json[case["key"]]) == case["value"]


# ---- What libraries write ----


def drawn(rng, parallel):
    """Connected, with whole, fractional and negative weights."""
    graph = nx.path_graph(rng.randint(6, 9), nx.MultiGraph if parallel else nx.Graph)
    graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(rng.randint(3, 12)))
    graph.add_edges_from([(0, 1)] * 3)
    for *_, data in graph.edges(data=True):
        whole = rng.choice([-1, 1, 1]) * rng.randint(1, 2000)
        data["weight"] = rng.choice([whole, whole / 8, np.float64(whole / 4)])
    return graph


def plain(graph):
    """With Python's own numbers, which are all that some writers take."""
    own = graph.copy()
    for *_, data in own.edges(data=True):
        data["weight"] = np.array(data["weight"]).item()
    return own


def as_igraph(graph):
    own = igraph.Graph(len(graph), list(graph.edges()))
    own.es["weight"] = [float(weight) for *_, weight in graph.edges(data="weight")]
    own.vs["name"] = own.vs["id"] = own.vs["label"] = list(map(str, graph))
    return own


def as_sparse(graph):
    u, v, weights = zip(*graph.edges(data="weight"), strict=True)
    return scipy.sparse.coo_array((weights * 2, (u + v, v + u)), shape=(len(graph),) * 2)


def as_table(graph):
    return nx.to_pandas_edgelist(graph)


def dump(graph, path):
    path.write_text(json.dumps(nx.node_link_data(plain(graph), edges="links")))


WRITERS = {
    "networkx.graphml": nx.write_graphml,
    "networkx.gexf": lambda g, path: nx.write_gexf(plain(g), path),
    "networkx.gml": nx.write_gml,
    "networkx.net": nx.write_pajek,
    "networkx.edgelist": nx.write_edgelist,
    "networkx.txt": nx.write_weighted_edgelist,
    "networkx.json": dump,
    "igraph.graphml": lambda g, path: as_igraph(g).write_graphml(str(path)),
    "igraph.gml": lambda g, path: as_igraph(g).write_gml(str(path)),
    "igraph.net": lambda g, path: as_igraph(g).write_pajek(str(path)),
    "igraph.ncol": lambda g, path: as_igraph(g).write_ncol(str(path)),
    "scipy.mtx": lambda g, path: scipy.io.mmwrite(path, as_sparse(g), symmetry="general"),
    "scipy symmetric.mtx": lambda g, path: scipy.io.mmwrite(
        path, as_sparse(g), symmetry="symmetric"
    ),
    "pandas.csv": lambda g, path: as_table(g).to_csv(path),
    "pandas.tsv": lambda g, path: as_table(g).to_csv(path, sep="\t", index=False),
    "pandas.xlsx": lambda g, path: as_table(g).to_excel(path, index=False),
    "pandas comma.csv": lambda g, path: as_table(g).to_csv(path, sep=";", decimal=",", index=False),
}
#: These hold no parallel edges.
MATRICES = {
    "igraph matrix.txt": lambda g, path: as_igraph(g).write_adjacency(
        str(path), attribute="weight"
    ),
    "scipy dense.mtx": lambda g, path: scipy.io.mmwrite(path, as_sparse(g).toarray()),
    "pandas matrix.csv": lambda g, path: nx.to_pandas_adjacency(g).to_csv(path),
    "pandas matrix.xlsx": lambda g, path: nx.to_pandas_adjacency(g).to_excel(path),
}


@pytest.mark.parametrize("name", WRITERS | MATRICES)
def test_weights_come_back_from_what_libraries_write(name, tmp_path):
    for seed in range(12):
        parallel = name in WRITERS and seed % 3 > 0
        graph = drawn(random.Random(seed), parallel)
        (WRITERS | MATRICES)[name](graph, path := tmp_path / name)
        read = cyclecut.read(path, edge_weights="weight", multigraph=parallel)
        numbers = [int(str(v).lstrip("n")) - name.endswith(".mtx") for v in read.names]
        found = Counter(
            (frozenset((numbers[u], numbers[v])), Fraction(text))
            for (u, v, *_), text in read.edge_attributes["weight"].items()
        )
        edges = graph.edges(data="weight")
        assert found == Counter((frozenset((u, v)), Fraction(w)) for u, v, w in edges)
        assert total(read) == graph.size("weight")


# ---- Text ----


@pytest.mark.parametrize(
    ("cells", "decimal", "expected"),
    [
        (["1.250", "2,5"], None, "1252.5"),
        (["1,250", "2.5"], None, "1252.5"),
        (["1.250", "2"], None, "3.25"),
        (["1,250", "2"], ",", "3.25"),
        (["1,250", "2"], ".", "1252"),
        (["1.234.567,5", "−0,5"], None, "1234567"),
        (["1.5", "2,5"], None, "4"),
        (["np.float64(3.5)", "1e1"], None, "13.5"),
        (["1 250,5", "+1"], None, "1251.5"),
        (["1,250", "2"], None, ":2: .*--decimal"),
        (["1.5", "2"], ",", ":2: .*'1.5', not a number with the decimal mark ','"),
        (["1", "nan"], None, ":3: .*not a finite number"),
        (["1", "3 km"], None, ":3: .*'3 km', not a number"),
    ],
)
def test_vertices_and_edges_read_a_number_alike(cli, save, cells, decimal, expected):
    mark = ["--decimal", decimal] if decimal else []
    edges = save("from;to;km\na;b;{}\nb;c;{}\n".format(*cells), "edges.csv")
    weights = save("name;weight\na;{}\nb;{}\n".format(*cells), "weights.csv")
    vertices = (
        "--weights",
        weights,
        "--take",
        save("a\nb\n"),
        "--spec",
        BY_HAND / "dominating_set.py",
    )
    cut = (
        "--spec",
        CUT,
        "--edge-weights",
        "km",
        "--allowed",
        save("a left\nb right\nc left\n", "sides"),
    )
    for options in (vertices, cut):
        outcome = cli("solve", edges, *options, *mark, "--json")
        if expected.startswith(":"):
            assert re.search(expected, outcome.json["error"])
        else:
            assert Decimal(str(outcome.json["weight"])) == Decimal(expected)


@pytest.mark.parametrize(
    ("content", "name", "complaint"),
    [
        ("from,to,km\na,b,2\nb,c,1,5\n", "km", ":3: '1,5' could be one weight or two columns"),
        ("a,b,2\nb,c,1,5\nc,a,3\n", "3", ":2: '1,5' could be one weight or two columns"),
        (",a,b,c\na,0,3,2\nb,4,0,7\nc,2,7,0\n", "weight", ":3: the edge a b has two weights"),
        ("3 2 1\n2 3\n1 4 3 7\n2 7\n", "weight", ":3: the edge 1 2 has two weights"),
        ('graph [\nnode [ id 1 ] node [ id 2 ]\nedge [ source 1 target 2 km "x" ] ]', "km", ":3: "),
        (
            "%%MatrixMarket matrix coordinate complex symmetric\n2 2 1\n2 1 3 4\n",
            "weight",
            "complex",
        ),
    ],
)
def test_doubtful_weights_are_refused_with_their_line(save, content, name, complaint):
    with pytest.raises(cyclecut.InputError, match=complaint):
        cyclecut.read(save(content), edge_weights=name)


def test_a_fourth_column_of_digits_gets_a_warning_unless_it_cannot_be_a_fraction(save):
    small, times = (
        cyclecut.read(save(f"a,b,1,{v}\nb,c,2,{v}\nc,d,0,{v}\n"), edge_weights="3")
        for v in (5, 1700000000)
    )
    assert "'1,5' could be one weight" in small.warning
    assert (total(small, "3"), total(times, "3"), times.warning) == (3, 3, None)


NESTED = {"nodes": [{"key": v} for v in "abc"], "options": {}, "edges": [
    {"source": "a", "target": "b", "attributes": {"km": 2.5}},
    {"source": "b", "target": "c", "attributes": {"km": None}},
]}  # fmt: skip


@pytest.mark.parametrize(
    "content",
    [
        "from,to,km,time\na,b,2.5,7\nb,c,,7\n",
        "from\tto\tkm\ttime\na\tb\t2.5\t7\nb\tc\t\t7\n",
        "a b {'km': 2.5}\nb c {}\n",
        json.dumps(NESTED),
    ],
)
def test_edges_without_a_weight_weigh_one_and_are_counted(cli, save, content):
    outcome = cli("solve", save(content), "--spec", CUT, "--edge-weights", "km", "--json")
    warning = "1 of 2 edges have no weight, and weigh 1"
    assert (outcome.json["weight"], outcome.json["input"]["warning"]) == (3.5, warning)
    assert warning in outcome.err


def test_a_decimal_comma_leaves_the_points_of_xml_alone(cli):
    options = "--spec", CUT, "--edge-weights", "weight", "--decimal", ",", "--json"
    assert cli("solve", CASES / "two_weight_keys.graphml", *options).json["weight"] == 10.5


def test_a_matrix_counts_parallel_edges_unless_its_entries_are_weights(save):
    path, matrix = (
        save(",a,b,c\na,0,5,1\nb,5,0,0\nc,1,0,0\n"),
        scipy.sparse.coo_array([[0, 5], [5, 0]]),
    )
    assert len(cyclecut.read(path, multigraph=True).edges) == 6
    assert len(cyclecut.read(path, multigraph=True, edge_weights="weight").edges) == 2
    assert total(matrix, None, multigraph=True) == total(matrix, multigraph=True) == 5
    assert total(matrix * 1e9, None, multigraph=True) == 2


# ---- Objects ----


def test_weights_come_from_every_kind_of_object():
    graph = drawn(random.Random(1), parallel=True)
    triples, table, simple = list(graph.edges(data="weight")), as_table(graph), nx.Graph(graph)
    weights = [weight for *_, weight in triples]
    payloads = rustworkx.PyGraph()
    payloads.extend_from_weighted_edge_list(triples)
    for given, weight in [
        (graph, "weight"),
        (graph, lambda u, v, data: data["weight"]),
        (graph, nx.get_edge_attributes(graph, "weight")),
        (graph, weights),
        (triples, "weight"),
        (iter(triples), "weight"),
        (np.array(triples), "weight"),
        (graph.edges(data=True), "weight"),
        (graph.edges(keys=True, data=True), "weight"),
        (payloads, "weight"),
        (payloads, lambda u, v, payload: payload),
        (as_igraph(graph), "weight"),
        (table, "weight"),
        (table, table["weight"]),
        (table.set_index(["source", "target"])["weight"], "weight"),
        (pl.DataFrame(table.to_dict("list")), "weight"),
    ]:
        assert total(given, weight, multigraph=True) == sum(weights)
    series = as_table(simple).set_index(["source", "target"])["weight"]
    for given, weight in [(nx.to_pandas_adjacency(simple), "weight"), (simple, series)]:
        assert total(given, weight) == simple.size("weight")
    with pytest.raises(cyclecut.InputError, match="has two weights"):
        total(triples)
    with pytest.raises(cyclecut.InputError, match="the table's own"):
        total(table, table["weight"][::-1], multigraph=True)


def test_a_stored_zero_is_an_edge_only_where_weights_are_asked_for():
    matrix = scipy.sparse.csr_array(([0, 0, 4, 4], ([0, 1, 1, 2], [1, 0, 2, 1])))
    assert cyclecut.solve(matrix, spec=STEINER, take=[0, 2], edge_weight="weight").weight == 4
    assert cyclecut.solve(matrix).input["edges"] == 1


def test_an_empty_cell_of_a_table_is_counted():
    table = pd.DataFrame({"u": [0, 1], "v": [1, 2], "km": [2.5, None]})
    result = cyclecut.solve(table, spec=TOTAL, edge_weight="km")
    assert (result.weight, result.input["warning"][:6]) == (3.5, "1 of 2")


def test_columns_are_never_read_as_edges():
    karate = nx.relabel_nodes(nx.karate_club_graph(), "v{}".format)
    sources, targets = zip(*karate.edges, strict=True)
    assert (
        cyclecut.solve(pl.DataFrame({"a": sources, "b": targets})).size
        == cyclecut.solve(karate).size
    )
    triangle = [0, 1, 2], [1, 2, 0]
    for columns in [
        (sources, targets),
        [pd.Series(sources), pd.Series(targets)],
        (sources, targets, [2] * 78),
        triangle,
    ]:
        with pytest.raises(cyclecut.InputError, match="zip"):
            cyclecut.solve(columns)
    assert total([(0, 1, 2), (1, 2, 0)]) == 2


# ---- The field's files ----


def stp(graph, *sections):
    edges = "".join(f"E {u + 1} {v + 1} {2 + u % 3}\n" for u, v in graph.edges)
    head = f"SECTION Graph\nNodes {len(graph)}\nEdges {len(graph.edges)}\n{edges}END\n"
    return head + "".join(f"SECTION {section}\nEND\n" for section in sections) + "EOF\n"


def test_terminals_are_taken_by_a_spec_unless_others_are_named(cli, save):
    path = CASES / "steiner.gr"
    assert cyclecut.solve(cyclecut.read(path), spec=STEINER).weight == 6
    assert (
        cli("solve", path, "--spec", STEINER, "--take", save("2\n3\n"), "--json").json["weight"]
        == 1
    )
    plain = cli("solve", path, "--json")
    assert (plain.json["size"], "2 terminals are ignored" in plain.err) == (1, True)
    verdict = cyclecut.check(cyclecut.read(path), ["1"], spec=STEINER, choices={})
    assert verdict.faults() == ["the terminal 4 is not taken"]


def test_the_decomposition_of_a_file_is_a_candidate(save, tmp_path, monkeypatch):
    graph = grid(4, 30)
    cyclecut.write(tmp_path / "g.td", graph, td := cyclecut.decompose(graph))
    read = cyclecut.read(save(stp(graph, f"Tree Decomposition\n{(tmp_path / 'g.td').read_text()}")))
    shuffled = np.random.default_rng(0).permutation(120).astype(np.int32)
    monkeypatch.setattr(orders, "greedy_order", lambda *_, **__: shuffled)
    monkeypatch.setattr(
        orders.OrderSearch, "improve", lambda self, work: setattr(self, "spent", 1e99)
    )
    assert cyclecut.solve(read, spec=CUT).width == td.width < 7


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (stp(grid(2, 2))[:-10], ":1: this section has no END"),
        (stp(grid(2, 2)).replace("Edges 4", "Edges 5"), ":1: the header promises 5 edges"),
        (stp(grid(2, 2), "Terminals\nTerminals 1\nT 9"), ":11: the vertex 9 is not between"),
        (stp(grid(2, 2), "Terminals\nTerminals 1\nTP 1 5"), ":11: terminals with prizes"),
        (stp(grid(2, 2), "Tree Decomposition\ns td 1 2 4\nb 1 1 2"), ":9: vertex 3 is in no bag"),
        (stp(grid(2, 2)).replace("E 1 2", "A 1 2"), "this is an arc"),
    ],
)
def test_a_faulty_stp_file_is_refused(save, content, complaint):
    with pytest.raises(cyclecut.InputError, match=complaint):
        cyclecut.read(save(content))


def test_a_gset_header_must_count_the_rows_and_keeps_isolated_vertices(save):
    read = cyclecut.read(save("9 2 \n1 2 5\n2 3 -1\n"))
    assert (read.format, read.size, cyclecut.solve(read, spec=CUT).weight) == ("gset", 9, 5)
    assert cyclecut.read(save("3 2\n0 1 5\n1 2 1\n")).names[:] == ["0", "1", "2"]
    assert cyclecut.read(save("9 3\n1 2 5\n2 3 -1\n")).format == "edgelist"


@pytest.mark.parametrize(
    ("content", "name", "size"),
    [
        ("c a comment\ns vc 6 2\n2\n5\n", "s.txt", 2),
        ("2\n5\n2\n", "s.txt", 2),
        ("c a comment\n2\n1\n4\n", "s.txt", 2),
        ("2\n1\n4\n", "s.sol", 2),
        ("2\n1\n4\n", "s.txt", 3),
        ("3\n1\n4\n", "s.sol", 3),
        ("1\n4\n", "printed.sol", 2),
    ],
)
def test_a_first_line_is_the_size_only_on_facts(cli, save, content, name, size):
    graph = save("p tw 6 6\n1 2\n2 3\n3 1\n4 5\n5 6\n6 4\n", "g.gr")
    answer = cli("check", graph, save(content, name), "--json").json
    assert (answer["valid"], answer["size"]) == (True, size)


def test_pace_lines_leave_vertices_of_their_names_alone(cli, save):
    graph = save("c s\ns x\nx c\n", "g.edges")
    assert cli("check", graph, save("c\ns\n"), "--json").json["size"] == 2
    assert (
        ":1: this line gives the size 2, but 1 follow"
        in cli("check", graph, save("s fvs 3 2\nx\n")).err
    )
