"""The core runs where there are no processes, no numpy and another Graphviz, as in a browser."""

import subprocess
import sys

import pygraphviz

import cimgraph as cg
from cimgraph.drawing import graphviz

PROGRAM = """
import sys
sys.modules.update(numpy=None, _multiprocessing=None)
import cimgraph as cg

assert cg.check_soundness(cg.cim, exhaustive=3, max_examples=20) is None
found = cg.check_soundness(cg.fci)
assert found.false_marks and "<svg" in cg.draw(found).svg
try:
    cg.search(bool, workers=2)
except cg.QueryError as error:
    print(error)
print(cg.draw(cg.example("thyroid"), view=["mixture", "fused", "cim"]).svg, end="")
"""


def test_searching_and_drawing_need_no_processes_and_no_numpy():
    ran = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", PROGRAM], capture_output=True, encoding="utf-8"
    )
    assert ran.returncode == 0, ran.stderr
    refusal, _, svg = ran.stdout.partition("\n")
    assert "cannot start processes" in refusal
    assert svg == cg.draw(cg.example("thyroid"), view=["mixture", "fused", "cim"]).svg


def test_another_graphviz_can_stand_in(monkeypatch):
    m, engines = cg.example("fci-failure"), set()
    usual = cg.draw(m).svg

    def other(source, engine, output):
        engines.add(engine)
        return pygraphviz.AGraph(string=source).draw(format=output, prog=engine)

    monkeypatch.setattr(graphviz, "_run", graphviz._run)
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    graphviz.use_graphviz(other)
    assert cg.draw(m).svg == usual and "dot" in engines
