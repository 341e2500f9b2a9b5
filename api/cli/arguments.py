"""The commands and their options. This imports nothing heavy, so that `--help` is instant."""

from __future__ import annotations

import argparse
import re
from typing import Any

from cyclecut import __version__

EXAMPLES = """\
examples:
  cyclecut solve examples/petersen.edges
  cyclecut solve examples/petersen.edges --connected --json
  cyclecut count examples/path.cwx
  cyclecut verify fvs_cw

exit status:
  0 answered, 1 the answer is no, 2 bad input or usage, 3 a limit ended the run
"""


def memory_size(text: str) -> int:
    found = re.fullmatch(r"(?i)(\d{1,18}(?:\.\d*)?|\.\d+) ?([kmgt]?)i?b?", text.strip())
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 512M or 4G")
    return int(float(found[1]) * 1024 ** " kmgt".index(found[2].lower() or " "))


def _command(
    commands: Any, name: str, handler: str, summary: str, *examples: str
) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog="\n  cyclecut ".join(["examples:", *examples]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # An abbreviation that works today would break with the next option.
    )
    parser.set_defaults(handler=handler.split("."), json=False)
    if not handler.startswith("pictures"):
        parser.add_argument("--json", action="store_true", help="print one JSON object")
    volume = parser.add_mutually_exclusive_group()
    volume.add_argument("-q", "--quiet", action="store_true", help="only errors on standard error")
    volume.add_argument("-v", "--verbose", action="store_true", help="report each stage")
    return parser


def _graph(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    where = "a graph file, a .cwx expression, or - for standard input"
    parser.add_argument(
        "graph", metavar="GRAPH", nargs="?" if optional else None, default="-", help=where
    )
    add = parser.add_argument_group("reading").add_argument
    add(
        "--format",
        help="edgelist, csv, tsv, matrix, adjlist, sif, gr, dimacs, metis, mtx, stp, gset, "
        "graph6, sparse6, graphml, gexf, gml, pajek, json or cwx",
    )
    add("--multigraph", action="store_true", help="a repeated edge is a cycle of length 2")
    add("--undirected", action="store_true", help="ignore the directions of a directed graph")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row names the columns",
    )
    add("--columns", metavar="A,B", help="the two ends, by header or by number from 1")
    add("--comments", action=argparse.BooleanOptionalAction, help="whether # begins a comment")
    add("--names", metavar="ATTRIBUTE", help="name the vertices by this attribute, such as label")
    add("--sheet", metavar="NAME", help="which sheet of a spreadsheet, or Pajek network")
    add("--delimiter", metavar="D", help="one character, or space, tab, comma, semicolon")
    add("--encoding", metavar="NAME", help="such as cp1251; UTF-8, -16 and -32 need no option")


def _tables(parser: argparse.ArgumentParser, name: str) -> None:
    add = parser.add_argument
    add(
        "--each",
        dest="handler",
        action="store_const",
        const=["each", name],
        default=parser.get_default("handler"),
        help="GRAPH has a graph6 or sparse6 graph in each line; print a line for each",
    )
    add(
        "--method",
        choices=["auto", "treewidth", "cliquewidth"],
        default="auto",
        help="which kernels",
    )
    add("--td", metavar="FILE", help="use this tree decomposition")
    add("--union", default="auto", metavar="KERNEL", help="force direct, split, ranked or levels")
    _question(parser)
    _resources(parser)


def choice_size(text: str) -> tuple[str, int]:
    name, _, number = text.rpartition("=")
    if not (name and number.isascii() and number.isdigit()):
        raise argparse.ArgumentTypeError(f"{text!r} is not a choice and a number, such as in=5")
    return name, int(number)


def _question(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    weights = parser.add_mutually_exclusive_group().add_argument
    weights("--weights", metavar="FILE", help="lines of 'vertex weight'; the others weigh 1")
    weights("--weight-attribute", metavar="NAME", help="use the weights that GRAPH carries")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the weights' decimal mark: . or ,")
    add("--keep", metavar="FILE", help="vertices that the solution must leave out, one a line")
    add("--take", metavar="FILE", help="vertices that the solution must hold, one a line")
    add("--spec", metavar="SPEC", help="a shipped problem, or a file that is executed as Python")
    add("--edge-weights", metavar="NAME", help="a column or an attribute, if the spec takes edges")
    add(
        "--allowed",
        metavar="FILE",
        help="lines of a vertex and the spec's choices that it may make",
    )
    for flag, how in (("--exactly", "exactly"), ("--at-most", "at most")):
        about = f"{how} N vertices make this choice of the spec; it may be repeated"
        add(flag, type=choice_size, action="append", metavar="CHOICE=N", help=about)


def _resources(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("resources").add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="then end with status 3")
    add(
        "--memory-limit",
        type=memory_size,
        metavar="SIZE",
        help="such as 4G; larger runs are sliced",
    )
    add("--threads", type=int, metavar="N", help="by default, one for each core")
    add("--scheduler", metavar="ADDRESS", help="send the work to this Dask cluster")


def _add_solvers(commands: Any) -> None:
    solve = _command(
        commands,
        "solve",
        "solvers.solve",
        "print a minimum feedback vertex set, one vertex a line",
        "solve examples/petersen.edges",
        "solve examples/petersen.edges --weights examples/petersen.weights --json",
        "solve examples/petersen.edges --all 3",
        "solve examples/cubic.g6 --each",
        "solve examples/grid.gr --time-limit 10 --threads 2",
    )
    _graph(solve, optional=True)
    add = solve.add_argument
    add("--connected", action="store_true", help="the set must induce a connected graph")
    add("--no-mip", action="store_true", help="never call HiGHS, which uses floating point")
    add("--max-size", type=int, metavar="K", help="decide: any solution of at most K vertices")
    add("--all", nargs="?", const="", metavar="N", help="list the optimal solutions, or N of them")
    add("--sample", type=int, metavar="N", help="draw N optimal solutions uniformly at random")
    add("--roles", action="store_true", help="which vertices are in all, some or no optima")
    add("--start", metavar="FILE", help="a solution to improve on")
    add("--no-reduce", action="store_true", help="the dynamic program alone")
    add("-s", "--seed", type=int, metavar="N", help="the same seed gives the same answer")
    add(
        "--error",
        type=float,
        default=1e-12,
        metavar="P",
        help="bound on a wrong 'optimal' or 'no' (1e-12)",
    )
    _tables(solve, "solve")

    summary = "count the feedback vertex sets of each size, modulo 2 or exactly"
    count = _command(
        commands,
        "count",
        "solvers.count",
        summary,
        "count examples/petersen.edges",
        "count examples/grid.gr --optimal",
    )
    _graph(count, optional=True)
    add = count.add_mutually_exclusive_group().add_argument
    add("--exact", action="store_true", help="whole numbers for each size, and not parities")
    add("--total", action="store_true", help="the number of all solutions")
    add("--optimal", action="store_true", help="the optimum, and how many solutions attain it")
    count.add_argument("--connected", action="store_true", help="only sets that are connected")
    _tables(count, "count")

    summary = "write a tree decomposition or a clique-width expression"
    example = "decompose examples/petersen.edges --method cliquewidth -o petersen.cwx"
    decompose = _command(commands, "decompose", "solvers.decompose", summary, example)
    _graph(decompose)
    decompose.add_argument(
        "--method",
        choices=["treewidth", "cliquewidth"],
        help="by default the spec's, or told from FILE's ending",
    )
    decompose.add_argument("--spec", metavar="SPEC", help="make it cheap for another problem")
    decompose.add_argument(
        "-o", "--output", metavar="FILE", required=True, help="a .td or .cwx file"
    )

    decompose.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help="search for so long, and write the narrowest",
    )

    summary = "write a problem's integer programme, for other solvers"
    example = "export examples/petersen.edges --spec dominating_set -o petersen.lp"
    export = _command(commands, "export", "solvers.export", summary, example)
    _graph(export)
    _question(export)
    export.add_argument("-o", "--output", metavar="FILE", required=True, help="an .lp or .mps file")
    export.set_defaults(method="auto", td=None)

    summary = "confirm a solution, or show a cycle that survives"
    example = "check examples/petersen.edges examples/petersen.solution"
    check = _command(commands, "check", "solvers.check", summary, example)
    _graph(check)
    check.add_argument("solution", metavar="SOLUTION", help="one vertex a line, or solve's JSON")
    check.add_argument("--connected", action="store_true", help="it must be connected too")
    check.add_argument("--spec", metavar="SPEC", help="check against another problem")


def _add_workbench(commands: Any) -> None:
    _command(commands, "list", "specs.list_problems", "name the shipped problems", "list")

    which = "shipped names or Python files; by default, all shipped specs"
    summary = "prove the identities of specs"
    verify = _command(
        commands, "verify", "proofs.verify", summary, "verify examples/dominating_set.py"
    )
    verify.add_argument("specs", nargs="*", metavar="SPEC", help=which)
    verify.add_argument(
        "--graph",
        action="append",
        default=[],
        metavar="FILE",
        help="also test solutions in this graph",
    )
    about = "write one spec's best convolution as JSON, for anyone to check"
    verify.add_argument("--certificate", metavar="FILE", help=about)
    about = "write the matrices and their identity, by default to standard output"
    verify.add_argument("--latex", nargs="?", const="-", metavar="FILE", help=about)

    examples = "generate --check", "generate examples/dominating_set.py -o kernels"
    generate = _command(
        commands, "generate", "specs.generate", "verify specs, then write their C", *examples
    )
    generate.add_argument("specs", nargs="*", metavar="SPEC", help=which)
    generate.add_argument(
        "--check", action="store_true", help="write nothing; fail if the C is stale"
    )
    generate.add_argument("-o", "--output", metavar="FOLDER", help="where the C goes")
    about = "write only the join table's convolution, as one file that needs nothing of ours"
    generate.add_argument("--standalone", action="store_true", help=about)

    summary = "build the paper's lower-bound instance for a CSP"
    reduce = _command(
        commands, "from-csp", "specs.from_csp", summary, "from-csp examples/csp.json -o hard"
    )
    reduce.add_argument("file", metavar="FILE", help="the CSP, in JSON")
    reduce.add_argument(
        "--connected", action="store_true", help="18 values, for the connected problem"
    )
    reduce.add_argument(
        "-o", "--output", metavar="PREFIX", required=True, help="for PREFIX.gr and PREFIX.cwx"
    )


def _add_pictures(commands: Any) -> None:
    draw = commands.add_parser("draw", help="draw a spec, a decomposition or a solution")
    kinds = draw.add_subparsers(required=True, metavar="PICTURE", title="pictures")
    hasse = _command(
        kinds,
        "hasse",
        "pictures.hasse",
        "a spec's Hasse diagrams",
        "draw hasse fvs_cw -o hasse.svg",
    )
    table = _command(
        kinds, "table", "pictures.table", "a spec's join table", "draw table fvs_cw -o table.svg"
    )
    for parser in (hasse, table):
        parser.add_argument("spec", metavar="SPEC", help="a shipped name or a Python file")

    example = "draw decomposition examples/grid.gr -o tree.svg"
    tree = _command(
        kinds,
        "decomposition",
        "pictures.decomposition",
        "a decomposition with its predicted cost",
        example,
    )
    _graph(tree)
    tree.add_argument(
        "--method", choices=["auto", "treewidth", "cliquewidth"], default="auto", help="which kind"
    )
    tree.add_argument("--td", metavar="FILE", help="draw this tree decomposition")

    example = "draw graph examples/petersen.edges -o petersen.dot"
    graph = _command(kinds, "graph", "pictures.graph", "a graph with a solution marked", example)
    _graph(graph)
    graph.add_argument("--solution", metavar="FILE", help="mark this one; by default, solve first")
    graph.add_argument("--connected", action="store_true", help="solve the connected problem")
    graph.add_argument(
        "--roles", action="store_true", help="colour by role, as solve --roles has it"
    )
    graph.add_argument("--spec", metavar="SPEC", help="solve another problem, and colour by choice")
    graph.add_argument("--dot", action="store_true", help="write DOT, as a FILE.dot does")
    for parser in (hasse, table, tree, graph):
        parser.add_argument(
            "-o",
            "--output",
            metavar="FILE",
            help="by default, standard output; a .tex file gets TikZ",
        )


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cyclecut",
        description="Break all cycles of an undirected graph by deleting the fewest vertices.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"cyclecut {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", title="commands")
    _add_solvers(commands)
    _add_workbench(commands)
    _add_pictures(commands)
    return parser
