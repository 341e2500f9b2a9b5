"""Published optima, from a folder `shared/data` beside the checkout."""

import csv

import pytest
from strategies import ROOT

DATA = ROOT.parent / "shared" / "data"


def known(folder, wanted=lambda row: True):
    if not (DATA / folder).is_dir():
        return [pytest.param(None, None, marks=pytest.mark.skip(f"{DATA / folder} is absent"))]
    with (DATA / folder / "known.tsv").open() as stream:
        rows = filter(wanted, csv.DictReader(stream, delimiter="\t"))
        return [
            pytest.param(DATA / folder / row["instance"], int(row["optimum"]), id=row["instance"])
            for row in rows
        ]


@pytest.mark.parametrize(("stem", "optimum"), known("named"))
def test_named_graphs_on_their_own_decompositions(cli, stem, optimum):
    answer = cli("solve", f"{stem}.gr", "--td", f"{stem}.td", "--no-reduce", "--json", "-s", 0).json
    assert (answer["status"], answer["size"], answer["method"]) == ("optimal", optimum, "treewidth")


@pytest.mark.parametrize(
    ("stem", "optimum"), known("pace2016", lambda row: int(row["width"]) <= 14)
)
def test_narrow_pace_instances_by_tables(cli, stem, optimum):
    answer = cli("solve", f"{stem}.graph", "--method", "treewidth", "--json", "-s", 0).json
    assert (answer["status"], answer["size"]) == ("optimal", optimum)


@pytest.mark.parametrize(
    ("stem", "optimum"),
    known("pace2016", lambda row: int(row["width"]) > 14 and row["winner_s"] != "-"),
)
def test_wide_pace_instances(cli, stem, optimum):
    answer = cli("solve", f"{stem}.graph", "--json", "-s", 0).json
    assert (answer["status"], answer["size"]) == ("optimal", optimum)


@pytest.mark.parametrize(
    ("path", "optimum"), known("steiner2018", lambda row: int(row["given_width"]) <= 8)
)
def test_steiner_trees_of_pace_2018(cli, path, optimum):
    answer = cli("solve", path, "--spec", "steiner_tree", "--json").json
    assert (answer["status"], answer["weight"], answer["error_bound"]) == ("optimal", optimum, 0)
