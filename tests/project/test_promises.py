"""Programs written against a release keep working, and what it stored keeps opening.

Each folder of `released/` holds files as that release wrote or took them. They never change.
"""

import json

import networkx as nx
import oracles
import pytest
from interface import interface
from strategies import ROOT

import cyclecut

PETERSEN = nx.petersen_graph()
OPTIMA = {
    "connected_dominating_set": 4,
    "connected_vertex_cover": 7,
    "dominating_set": 3,
    "dominating_set_by_labels": 3,
    "independent_set": 4,
    "max_cut": 12,
    "odd_cycle_transversal": 3,
    "perfect_matching": 5,
    "roman_domination": 6,
    "steiner_tree": 0,
    "total_domination": 4,
    "two_domination": 4,
}


@pytest.fixture(params=sorted((ROOT / "tests" / "released").iterdir()), ids=lambda path: path.name)
def release(request, monkeypatch):
    monkeypatch.chdir(request.param)
    return request.param


def test_names_arguments_flags_and_json_keys_are_still_there(release):
    then, now = set((release / "interface.txt").read_text().splitlines()), set(interface(release))
    assert then - now == set()
    known = {line.split("(")[0].split(" -")[0] for line in then}
    demands = [line for line in now - then if line.endswith("required")]
    assert [line for line in demands if line.split("(")[0].split(" -")[0] in known] == []


@pytest.mark.usefixtures("release")
class TestStoredFiles:
    def test_an_expression(self):
        expression = cyclecut.read("graph.cwx")
        assert sorted(expression.names) == sorted(cyclecut.read("graph.edges").names)
        assert nx.is_isomorphic(nx.Graph(expression.graph().edges.tolist()), PETERSEN)
        assert cyclecut.count(expression, method="cliquewidth") == oracles.parities(PETERSEN)

    def test_a_tree_decomposition(self, cli):
        answer = cli("count", "graph.edges", "--td", "graph.td", "--json").json
        assert (answer["counts"], answer["width"]) == (oracles.parities(PETERSEN), 4)

    @pytest.mark.parametrize("name", ["graph.solution", "solution.json"])
    def test_a_solution(self, cli, name):
        answer = cli("check", "graph.edges", name, "--json").json
        assert (answer["valid"], answer["size"]) == (True, 3)

    def test_the_specs(self, cli, release):
        specs = sorted(release.glob("*.py"))
        assert specs
        for path in specs:
            assert cli("verify", path).status == 0
            answer = cli("solve", "graph.edges", "--spec", path, "--json").json
            assert answer["weight"] == OPTIMA[path.stem]
            if (stored := path.with_suffix(".json")).exists():
                assert cli("check", "graph.edges", stored, "--spec", path).status == 0

    def test_a_csp(self, cli, release, tmp_path):
        answer = cli("from-csp", "csp.json", "-o", tmp_path / "hard", "--json").json
        then = json.loads((release / "from-csp.json").read_text())
        assert all(answer[key] == then[key] for key in ("budget", "width", "vertices", "edges"))
