"""How long files take to read, beside igraph and perhaps an earlier commit."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx
from measure import install, machine, row, table, write_edges

TIMER = "import sys, timeit; {}; print(min(timeit.repeat(lambda: {}(sys.argv[1]), number=1)))"
CYCLECUT = TIMER.format("from cyclecut import read", "read")
IGRAPH = {".gml": "Read_GML", ".graphml": "Read_GraphML", ".edges": "Read_Ncol"}


def seconds(python: object, program: str, path: Path) -> float:
    return float(subprocess.check_output([str(python), "-W", "ignore", "-c", program, path]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", help="install this commit, and time it too")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to see that it runs")
    options = parser.parse_args()
    edges = 100 if options.quick else 10**5
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        gml, graphml, plain = (Path(scratch, f"graph{suffix}") for suffix in IGRAPH)
        graph = networkx.gnm_random_graph(edges // 4, edges, seed=1)
        networkx.write_gml(graph, gml)
        networkx.write_graphml(graph, graphml)
        write_edges(plain, networkx.gnm_random_graph(10 * edges // 4, 10 * edges, seed=1).edges)
        earlier = options.commit and not options.quick and install(options.commit, Path(scratch))
        table("file", "s", "over igraph", f"over {options.commit}")
        for path in gml, graphml, plain:
            ours = seconds(sys.executable, CYCLECUT, path)
            program = TIMER.format("from igraph import Graph", f"Graph.{IGRAPH[path.suffix]}")
            before = f"{ours / seconds(earlier, CYCLECUT, path):.2f}" if earlier else "-"
            row(
                path.name,
                f"{ours:.2f}",
                f"{ours / seconds(sys.executable, program, path):.1f}",
                before,
            )


if __name__ == "__main__":
    main()
