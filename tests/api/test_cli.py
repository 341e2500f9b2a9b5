import json
import os
import pty
import re
import signal
import subprocess
import sys
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import oracles
import pytest
from branching import TRAVELLING, islands, tune
from strategies import BY_HAND, EXAMPLES, edge_text

import cyclecut
from cyclecut.files import write_atomically

PETERSEN = EXAMPLES / "petersen.edges"
COMMAND = [sys.executable, "-m", "cyclecut"]
HARD = nx.relabel_nodes(nx.random_regular_graph(8, 300, seed=0), str)


def test_standard_output_holds_the_vertices_alone(cli):
    outcome = cli("solve", PETERSEN)
    assert outcome.status == 0
    assert oracles.is_solution(nx.read_edgelist(PETERSEN), outcome.out.splitlines())
    assert outcome.err.startswith("optimal: 3 vertices")
    assert outcome.err.count("\n") == 1
    assert cli("solve", PETERSEN, "--quiet").err == ""
    assert "reductions" in cli("solve", PETERSEN, "--verbose").err


def test_json_keys(cli):
    solved = cli(
        "solve", PETERSEN, "--json", "-s", 7, "--weights", EXAMPLES / "petersen.weights"
    ).json
    assert solved.keys() >= {"size", "vertices", "error_bound", "method", "width", "seconds"}
    assert [solved[key] for key in ("status", "weight", "lower_bound", "seed")] == [
        "optimal",
        2.25,
        2.25,
        7,
    ]
    counted = cli("count", EXAMPLES / "path.cwx", "--json").json
    assert (counted["modulus"], counted["counts"]) == (2, [1, 1, 1, 1])


def test_count_with_weights_lists_the_odd_pairs(cli, save):
    outcome = cli("count", save("a a\na b\n"), "--weights", save("a 6\nb 4\n", "w"))
    assert outcome.out == "1 6 1\n2 10 1\n"


@pytest.mark.parametrize(("size", "status", "lines"), [(2, 1, 0), (3, 0, 3)])
def test_max_size(cli, size, status, lines):
    outcome = cli("solve", PETERSEN, "--max-size", size)
    assert (outcome.status, len(outcome.out.splitlines())) == (status, lines)


def test_check_confirms_or_shows_a_cycle(cli, save):
    for flags in ([], ["--json"]):
        assert cli("check", PETERSEN, save(cli("solve", PETERSEN, *flags).out)).status == 0
    outcome = cli("check", PETERSEN, save("a\n"), "--json")
    cycle = outcome.json["cycle"]
    assert (outcome.status, "a" in cycle) == (1, False)
    assert nx.is_path(nx.read_edgelist(PETERSEN), cycle + cycle[:1])
    assert cli("check", PETERSEN, EXAMPLES / "petersen.solution", "--connected").status == 1
    assert ":2: the graph has no vertex 'z'" in cli("check", PETERSEN, save("a\nz\n")).err


def test_what_decompose_writes_can_be_solved(cli, tmp_path):
    td, cwx = tmp_path / "p.td", tmp_path / "p.cwx"
    assert (
        cli("decompose", PETERSEN, "--method", "treewidth", "-o", td, "--json").json["width"] <= 5
    )
    assert cli("decompose", PETERSEN, "--method", "cliquewidth", "-o", cwx).status == 0
    assert cli("solve", PETERSEN, "--td", td, "--json").json["size"] == 3
    assert nx.utils.edges_equal(oracles.evaluate_cwx(cwx).edges, nx.read_edgelist(PETERSEN).edges)


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["solve", "missing.txt"],
        ["solve", EXAMPLES],
        ["solve", PETERSEN, "--memory-limit", "lots"],
        ["solve", PETERSEN, "--format", "xls"],
        ["solve", "--weights", "-"],
        ["count", PETERSEN, "--weights", EXAMPLES / "petersen.weights"],
        ["decompose", PETERSEN, "-o", "/no/such/folder/p.td"],
        ["verify", "no_such_spec"],
        ["draw", "hasse", BY_HAND / "two_domination.py"],
    ],
    ids=lambda arguments: " ".join(os.path.basename(str(a)) for a in arguments),
)
def test_bad_usage_is_status_two(cli, arguments):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert "cyclecut" in outcome.err


def test_a_run_says_where_its_time_went(cli, save, monkeypatch):
    tune(monkeypatch, TRAVELLING | {"local_share": 0})
    path = save(edge_text(islands()[0]))
    outcome = cli("solve", path, "--json", "--verbose", "--threads", 2, "--seed", 1)
    statistics, lines = outcome.json["statistics"], outcome.err.splitlines()
    assert 0 < statistics["core_vertices"] < statistics["core_edges"]
    assert statistics["nodes"] > 0
    assert {"reading", "reduction", "branching", "annealing"} <= statistics["seconds"].keys()
    assert f"nodes        {statistics['nodes']:,}" in lines
    assert "<" not in outcome.err
    assert len(set(lines)) == len(lines)
    alone = cli("solve", path, "--verbose", "--threads", 1, "--seed", 1).err.splitlines()
    rounds = [sorted(line for line in some if ", round" in line) for some in (lines, alone)]
    assert rounds[0] == rounds[1] != []


def test_no_connected_solution_comes_with_its_reason(cli, save):
    apart = cli("solve", save("a b\nb c\nc a\nx x\n"), "--connected")
    assert re.search("[abcx] and [abcx] lie in different components", apart.err)
    path = save("a a\na b\nb c\nc c\n")
    parted = cli("solve", path, "--connected", "--keep", save("b", "keep"), "--json")
    assert (parted.status, "the kept vertices part" in parted.json["reason"]) == (1, True)


def test_version(cli):
    assert cli("--version").out == f"cyclecut {cyclecut.__version__}\n"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_prints_the_best_solution_so_far(save, number):
    command = [*COMMAND, "solve", save(edge_text(HARD)), "--json", "--verbose"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert any(", round " in line for line in process.stderr)
        process.send_signal(number)
        answer = json.load(process.stdout)
    assert (process.returncode, answer["status"]) == (3, "feasible")
    assert 0 < answer["lower_bound"] < answer["size"]
    assert oracles.is_solution(HARD, answer["vertices"])


def test_a_terminal_gets_a_progress_bar(save):
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", save(edge_text(HARD))], stdout=subprocess.DEVNULL, stderr=theirs
    ) as process:
        os.close(theirs)
        shown = b""
        while b"] between " not in shown:
            shown += os.read(ours, 1000)
        process.terminate()
    os.close(ours)
    assert process.returncode == 3


def test_a_closed_pipe_is_no_traceback():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "solve", PETERSEN], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_failed_write_keeps_the_old_file(save):
    def pieces():
        yield "new"
        raise KeyboardInterrupt

    path = save("old")
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, pieces())
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def drawn(outcome, tag):
    assert outcome.status == 0
    return ElementTree.fromstring(outcome.out).findall(f".//{{*}}{tag}")


def test_spec_pictures_show_every_cover_and_cell(cli):
    assert len(drawn(cli("draw", "hasse", "fvs_cw"), "path")) == 6 + 5 + 5 + 1
    assert len(drawn(cli("draw", "table", "connected_cw"), "text")) == 19 * 19 + 1  # The legend.
    assert len(drawn(cli("draw", "hasse", "connected_cw"), "path")) == 17 + 2  # Its halves.
    assert len(drawn(cli("draw", "hasse", BY_HAND / "dominating_set.py"), "path")) == 1


def test_vertices_do_not_overlap(cli, save):
    edges = nx.generate_edgelist(nx.barabasi_albert_graph(50, 2, seed=1), data=False)
    circles = drawn(cli("draw", "graph", save("\n".join(edges))), "circle")
    centres = [complex(float(circle.get("cx")), float(circle.get("cy"))) for circle in circles]
    assert min(abs(a - b) for a, b in combinations(centres, 2)) > 2 * float(circles[0].get("r"))


@pytest.mark.parametrize("method", ["treewidth", "cliquewidth"])
def test_a_decomposition_is_drawn_with_its_cost(cli, method):
    texts = [
        text.text
        for text in drawn(cli("draw", "decomposition", PETERSEN, "--method", method), "text")
    ]
    assert set("abcdeABCDE") <= set(texts)
    kind = "Tree decomposition" if method == "treewidth" else "Expression"
    assert any(text.startswith(f"{kind} of width ") and "predicted" in text for text in texts)


def test_names_stay_text_in_pictures(cli, save):
    names = ["</text><script>", '"];x[y="\\', "&amp;"]
    path = save(
        "".join(f"{a}\t{b}\n" for a, b in zip(names, names[1:] + names[:1], strict=True)).replace(
            '"];x[y="\\', '"""];x[y=""\\"'
        )
    )
    outcome = cli("draw", "graph", path)
    assert [text.text for text in drawn(outcome, "text")] == [*names, "taken", "kept"]
    assert sum(circle.get("fill") != "white" for circle in drawn(outcome, "circle")) == 1
    assert r'[label="\"];x[y=\"\\"' in cli("draw", "graph", path, "--dot").out


@pytest.mark.parametrize("text", ["", "a a\n", "a b\nc d\n"])
def test_degenerate_graphs_are_drawn(cli, save, text):
    for kind in ("graph", "decomposition"):
        assert drawn(cli("draw", kind, save(text)), "title")
