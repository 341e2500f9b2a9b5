"""cyclecut beside igraph, on grids and on a folder of edge lists. Prints Markdown tables."""

from __future__ import annotations

import argparse
import csv
import tempfile
from pathlib import Path

import families
from measure import (
    Measurement,
    cyclecut,
    machine,
    peer,
    ratio,
    require_agreement,
    row,
    table,
    write_edges,
)

Results = dict[str, tuple[Measurement, Measurement | None]]


def compare(paths: dict[str, Path], optima: dict[str, int], options: argparse.Namespace) -> Results:
    table("instance", "size", "lower bound", "method", "s", "MB", "igraph s", "igraph MB", "ratio")
    results: Results = {}
    for name, path in paths.items():
        ours = cyclecut("solve", path, "--threads", options.threads, cap=options.cap)
        theirs = None if options.alone else peer("igraph", path, options.cap)
        require_agreement(
            name, ours, optima.get(name), theirs.answer.get("size") if theirs else None
        )
        facts = [ours.answer.get(key, "-") for key in ("size", "lower_bound", "method")]
        rival = (
            [theirs.time, f"{theirs.megabytes:.0f}", ratio(theirs, ours)] if theirs else ["-"] * 3
        )
        row(name, *facts, ours.time, f"{ours.megabytes:.0f}", *rival)
        results[name] = ours, theirs
    proved = [
        sum(bool(pair[side] and pair[side].solved) for pair in results.values()) for side in (0, 1)
    ]  # type: ignore[union-attr]
    print(
        f"\nProved optimal, of {len(paths)}: cyclecut {proved[0]}"
        + f", igraph {proved[1]}" * (not options.alone)
    )
    return results


def plot(results: Results, path: str, cap: float) -> None:
    import matplotlib

    matplotlib.use("svg")
    matplotlib.rcParams["svg.fonttype"] = "none"
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(6.4, 3.6), layout="constrained")
    for side, (name, colour) in enumerate([("cyclecut", "#c2410c"), ("igraph", "#475569")]):
        times = sorted(m.seconds for pair in results.values() if (m := pair[side]) and m.solved)
        axes.step(
            [*times, cap], [*range(1, len(times) + 1), len(times)], where="post", color=colour
        )
        axes.annotate(f"{name}: {len(times)}", (cap, len(times) + 2), ha="right", color=colour)
    axes.set(
        xscale="log",
        xlabel="seconds, whole process",
        ylabel="instances proved optimal",
        ylim=(0, len(results)),
    )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def known_optima(folder: Path) -> dict[str, int]:
    if not (folder / "known.tsv").exists():
        return {}
    with (folder / "known.tsv").open() as stream:
        rows = csv.DictReader(stream, delimiter="\t")
        return {row["instance"]: int(row["optimum"]) for row in rows if row["optimum"].isdigit()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", nargs="?", type=Path, help="of *.graph files, and perhaps known.tsv"
    )
    parser.add_argument("--grids", type=int, nargs="*", default=[6, 7, 8, 10, 12, 14], metavar="N")
    parser.add_argument("--cap", type=float, default=10, help="seconds for each run")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--alone", action="store_true", help="leave igraph out")
    parser.add_argument("--plot", metavar="SVG", help="write a cactus plot of the folder")
    parser.add_argument("--quick", action="store_true", help="tiny inputs, to see that it runs")
    options = parser.parse_args()
    options.grids = [4] if options.quick else options.grids
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        grids = {
            f"grid {n}×{n}": write_edges(Path(scratch, f"{n}.graph"), families.grid(n, n))
            for n in options.grids
        }
        if grids:
            compare(
                grids, {f"grid {n}×{n}": size for n, size in families.GRID_OPTIMA.items()}, options
            )
    if options.folder:
        paths = {path.stem: path for path in sorted(options.folder.glob("*.graph"))}
        results = compare(paths, known_optima(options.folder), options)
        if options.plot:
            plot(results, options.plot, options.cap)


if __name__ == "__main__":
    main()
