"""Small graphs in one call, and `--each`."""

import gzip
import json
import random
import subprocess
import sys

import networkx as nx
import numpy as np
import oracles
import pytest
from branching import tune
from hypothesis import given
from hypothesis import strategies as st
from strategies import BY_HAND, grid

import cyclecut

ATLAS = nx.graph_atlas_g()[::7]
TRIANGLE, PATH, K4 = "Bw", "Bg", "C~"
HARD = nx.to_sparse6_bytes(nx.random_regular_graph(8, 300, seed=0), header=False).decode()


def codes(graphs):
    writers = nx.to_graph6_bytes, nx.to_sparse6_bytes
    return b"".join(writers[i % 2](graph, header=not i % 5) for i, graph in enumerate(graphs))


def objects(outcome):
    return list(map(json.loads, outcome.out.splitlines()))


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=24), st.booleans())
def test_a_small_graph_takes_one_call_and_agrees_with_brute_force(edges, multigraph):
    graph = (nx.MultiGraph if multigraph else nx.Graph)(edges)
    least = min(map(len, oracles.solutions(graph)))
    for form in graph, iter(edges), np.array(edges, dtype=int):
        try:
            result = cyclecut.solve(form, multigraph=multigraph)
        except cyclecut.InputError:
            assert isinstance(form, np.ndarray)  # It may look like an adjacency list.
            continue
        assert (result.method, result.size, result.lower_bound) == ("Russian doll", least, least)
        assert oracles.is_solution(graph, set(result.vertices))
    assert result.input == cyclecut.solve(graph, reduce=False).input | {
        "format": result.input["format"]
    }


def test_the_last_vertex_that_fits_and_an_attempt_that_fails(monkeypatch):
    for size, method in (64, "Russian doll"), (65, "reduction"):
        graph = nx.path_graph(size)
        graph.add_edge(size - 1, size - 1)
        result = cyclecut.solve(graph)
        assert (result.vertices, result.method) == ([size - 1], method)
    tune(monkeypatch, {"small_work": 1e4})
    result = cyclecut.solve(iter(grid(8, 8).edges))
    assert (result.size, result.input["format"]) == (18, "edges")
    assert "reduction" in result.statistics["seconds"]


@pytest.mark.parametrize("work", [0, 1e6], ids=["one by one", "in batches"])
def test_each_graph_gets_its_line_in_order(cli, monkeypatch, work):
    tune(monkeypatch, {"small_work": work, "thread_work": 1})
    command = "solve", "--each", "--seed", 1, "--threads"
    full, plain = (
        cli(*command, 3, "--json", stdin=codes(ATLAS)),
        cli(*command, 1, stdin=codes(ATLAS)),
    )
    assert (full.status, plain.status) == (0, 0)
    rows = zip(ATLAS, objects(full), plain.out.splitlines(), strict=True)
    for number, (graph, answer, line) in enumerate(rows, 1):
        assert (answer["line"], answer["vertices"]) == (number, line.split())
        assert answer["input"]["edges"] == graph.number_of_edges()
        assert oracles.is_solution(graph, set(map(int, line.split())))
        assert answer["size"] == min(map(len, oracles.solutions(graph)))
    assert ({answer["method"] for answer in objects(full)} == {"Russian doll"}) == bool(work)
    assert objects(full)[-1].keys() == {"line", *cli("solve", "--json", stdin=b"a b").json}


@given(st.sampled_from([1, 2, 4, 8, 16, 17, 62, 63, 64, 130]), st.randoms())
def test_codes_are_read_as_networkx_writes_them(tmp_path_factory, size, rng):
    graph = nx.gnm_random_graph(size, rng.randint(0, 20), seed=rng.randrange(999))
    path = tmp_path_factory.getbasetemp() / "code"
    for write in nx.to_graph6_bytes, nx.to_sparse6_bytes:
        path.write_bytes(write(graph))
        read = cyclecut.read(path)
        assert (read.size, read.edges.tolist()) == (size, sorted(map(sorted, graph.edges)))


def test_loops_and_repeated_edges(cli):
    code = nx.to_sparse6_bytes(nx.MultiGraph([(0, 1), (0, 1), (2, 2)])) * 2
    merged = cli("solve", "--each", stdin=code)
    assert (merged.out, merged.err.count("repeated edges are merged")) == ("2\n2\n", 1)
    assert len(cli("solve", "--each", "--multigraph", stdin=code).out.split()) == 4


@pytest.mark.slow
def test_other_questions(cli):
    def lines(*arguments):
        outcome = cli(*arguments, "--each", stdin=f"{TRIANGLE}\n{PATH}\n{K4}\n".encode())
        return outcome.status, outcome.out.splitlines()

    assert lines("count") == (0, ["0 1 1 1", "1 1 1 1", "0 0 0 0 1"])
    assert lines("count", "--exact") == (0, ["0 3 3 1", "1 3 3 1", "0 0 6 4 1"])
    assert lines("count", "--total") == (0, ["7", "8", "11"])
    assert lines("count", "--optimal") == (0, ["1 3", "0 1", "2 6"])
    status, decided = lines("solve", "--max-size", 1)
    assert (status, decided[2]) == (1, "-")
    _, dominating = lines("solve", "--spec", BY_HAND / "dominating_set.py")
    assert [len(line.split()) for line in dominating] == [1, 1, 1]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
        lambda text: f">>graph6<<\n\n{text.strip()}".encode(),
    ],
)
def test_files_as_people_save_them(cli, save, saved):
    outcome = cli("solve", save(saved(f"{K4}\n{PATH}\n" * 4000)), "--each")
    assert [len(line.split()) for line in outcome.out.splitlines()] == [2, 0] * 4000


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("C~~", "length for 4"),
        ("a b", "neither"),
        ("Bé", "neither"),
        ("&AG", "digraph6"),
        (":~~~~~~~~", "limit"),
    ],
)
def test_a_bad_line_loses_no_earlier_answer(cli, bad, cause):
    outcome = cli("solve", "--each", stdin=f"{K4}\n\n{PATH}\n{bad}\n{K4}\n".encode())
    assert (outcome.status, outcome.out.count("\n")) == (2, 2)
    assert outcome.err.startswith("cyclecut: <stdin>:4: ")
    assert cause in outcome.err


def test_damaged_codes_give_an_answer_or_a_clean_refusal(cli):
    rng, statuses = random.Random(0), set()
    for _ in range(100):
        code = rng.choice(["", ":", ":~??", "D", "~?"]) + "".join(
            rng.choices("?@AO_w{~", k=rng.randint(0, 2))
        )
        statuses.add(cli("solve", "--each", stdin=code.encode()).status)
    assert statuses == {0, 2}


@pytest.mark.slow
def test_the_time_limit_is_for_each_graph(cli):
    text = f"{HARD}{K4}\n{HARD}".encode()
    outcome = cli("solve", "--each", "--time-limit", 0.2, "--threads", 1, "--json", stdin=text)
    assert [answer["status"] for answer in objects(outcome)] == ["feasible", "optimal", "feasible"]
    assert objects(outcome)[2]["seconds"] >= 0.2
    assert (outcome.status, outcome.err.count(": the time limit")) == (3, 2)


def test_what_does_not_fit_is_refused(cli):
    assert "--each" in cli("solve", stdin=f"{K4}\n{K4}\n".encode()).err
    assert "does not go with --all" in cli("solve", "--each", "--all").err
    assert "only graph6" in cli("count", "--each", "--format", "gml").err


@pytest.mark.slow
def test_answers_come_while_the_input_is_open_and_an_interrupt_ends_the_run():
    command = [sys.executable, "-X", "importtime", "-m", "cyclecut", "solve", "--each"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as child:
        for code, size in (K4, 2), (TRIANGLE, 1):
            print(code, file=child.stdin, flush=True)
            assert len(child.stdout.readline().split()) == size
        child.send_signal(2)
        assert child.wait(30) == 3
        assert "numpy" not in child.stderr.read()
