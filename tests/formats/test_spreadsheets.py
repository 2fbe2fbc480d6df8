"""Users' text stays text in the CSV that we write, and comes back as it was."""

import csv

import pytest

import cimgraph as cg

NAMES = ["=1+1", "+a", "-b", "@c", "'=d", "'e", "-1"]
WRITTEN = {"'=1+1", "'+a", "'-b", "'@c", "''=d", "'e", "-1"}


def test_names_in_a_matrix():
    g = cg.MixedGraph(NAMES)
    g.add_edge("=1+1", "'=d", "-", ">")
    text = cg.dumps_graph(g, "pcalg")
    header, *rows = csv.reader(text.splitlines())
    assert set(header[1:]) == {row[0] for row in rows} == WRITTEN
    assert cg.parse_graph(text, format="pcalg") == g


def test_names_and_values_in_simulated_rows(cli, tmp_path):
    m = cg.Mixture.from_gates([], mixing={"T": ["=x", "y"]}, variables=NAMES, observed_mixing="T")
    path = tmp_path / "rows.csv"
    assert cli("simulate", "-", "-n", 50, "-o", path, stdin=cg.dumps(m)).code == 0
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert set(rows[0]) == WRITTEN | {"T"} and {row["T"] for row in rows} == {"'=x", "y"}
    with pytest.warns(cg.CimgraphWarning):
        assert cg.discover(path, test="fisher-z").graph.variables == m.observed
