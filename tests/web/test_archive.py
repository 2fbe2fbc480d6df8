"""The engine has only the page's archive: no installed package, and no file that it left out.

This finds at once a new import or data file that would break the playground and nothing else.
"""

import io
import json
import re
import subprocess
import sys
import zipfile
from base64 import b64encode
from pathlib import Path

import pytest

from cimgraph.examples import example_text
from cimgraph.web.requests import respond
from cimgraph.web.runtime import library_archive

pygraphviz = pytest.importorskip("pygraphviz")

ENGINE = """
import json, sys
sys.path.append(sys.argv[2])
import pygraphviz
sys.path[-1] = sys.argv[1]
from cimgraph.web.requests import respond
print(json.dumps([json.loads(respond(request)) for request in json.load(sys.stdin)]))
"""
FILES = {
    "a.dot": "digraph { A -> B }",
    "edges.csv": "from,to\nA,B\n",
    "matrix.csv": "A,B\n0,1\n0,0\n",
    "a.adjlist": "A B\nB\n",
    "tetrad.txt": "Graph Nodes:\nA;B\n\nGraph Edges:\n1. A --> B\n",
    "bnlearn.txt": "[A][B|A]",
    "lavaan.txt": "B ~ A",
    "a.bif": "network n {}\n"
    + "".join(f"variable {v} {{ type discrete [ 1 ] {{ x }}; }}\n" for v in "AB")
    + "probability ( A ) { table 1; }\nprobability ( B | A ) { (x) 1; }\n",
}


def opening(name, text):
    return {"kind": "open", "name": name, "base64": b64encode(text.encode()).decode()}


def test_the_archive_alone_answers_as_the_installed_library_does(tmp_path):
    requests = [opening(*file) for file in FILES.items()]
    for name, ends in {"fci-failure": ["O1", "O3"], "unfaithful": ["A", "B"]}.items():
        asked = {"text": example_text(name), "ends": ends}
        requests += [{"kind": kind, **asked} for kind in ("show", "checks", "paths", "watch")]
        requests += [
            {"kind": "edit", "action": "add_variable", **asked},
            {"kind": "save", "ending": "svg", **asked},
            {"kind": "save", "ending": "tex", "outputs": True, **asked},
        ]
    requests = list(map(json.dumps, [*requests, opening("a.gml", "graph [ directed 1 ]")]))
    zipfile.ZipFile(io.BytesIO(library_archive())).extractall(tmp_path)
    command = [
        sys.executable,
        "-I",
        "-S",
        "-c",
        ENGINE,
        tmp_path,
        Path(*pygraphviz.__path__).parent,
    ]
    ran = subprocess.run(command, input=json.dumps(requests), capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    *replies, lacking = json.loads(ran.stdout)
    assert [reply["error"] for reply in replies if "error" in reply] == []
    assert replies == [json.loads(respond(request)) for request in requests[:-1]]
    assert re.search("needs networkx.*in this page", lacking["error"]["text"])
