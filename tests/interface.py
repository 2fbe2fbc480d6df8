"""The public interface as a set of facts, each of which must stay true in every later release.

`python -m tests.interface` adds today's facts to the stored ones. It never removes one.
"""

import contextlib
import enum
import inspect
import io
import json
import os
import pkgutil
import shlex
import tempfile
from pathlib import Path

import typer

import cimgraph as cg
from cimgraph.cli import build_app, main

STORED = Path(__file__).parent / "stored" / "interface.txt"

# What the layers use among themselves, as docs/library.md says.
INTERNAL = {"structure", "names", "check_dag", "require_contexts"}

# Names that a released manual imported from their modules.
DOCUMENTED = [
    "verify.enumeration.Shape",
    "verify.enumeration.enumerate_mixtures",
    "verify.search.search",
]

FILES = {
    "chain.dag": "dag { X1 -> X2 -> X3 }",
    "gates.dag": "mixture { T [mixing, observed] S [selected] when T=0 { A -> S } B -> S }",
    "graph.txt": "Graph Nodes:\nO1;O2;O3\n\nGraph Edges:\n1. O1 o-> O2\n2. O3 o-> O2\n",
    "rules.py": "import cimgraph as cg\n"
    "def usual(oracle): return cg.fci(oracle)\n"
    "def true(mixture): return True\n"
    "def false(mixture): return len(mixture.variables) < 2\n",
}
# Between them, these lines fill every key of every command's JSON.
RUNS = """
examples
examples thyroid
show missing-context
show emergent-loop
show gates.dag
check missing-context
dsep unfaithful A C --given T1 --graph contextual
dsep fci-failure O1 O3 --given O2
ancestors thyroid X1
separators separators-disagree A D
independencies feedback-loop
cim backward-in-time --explain
cim feedback-loop --explain --format tetrad
pc fci-failure --explain --format tetrad
fci fci-failure --explain --format tetrad
rfci fci-failure --explain --format tetrad
cci fci-failure --explain --format tetrad
compare fci-failure
audit fci-failure graph.txt
cim-plus missed-tail --explain
compare missed-tail --cim-plus
paths feedback-loop X2 X4 --given X1
ancestral-graph waves-and-selection
dsep feedback-loop X1 X2 --do X2
find
find fci-errs
find fci-errs --scope dag
identify missed-tail
diff fci-failure fci-failure
diff mixture-vs-fused chain.dag
playground thyroid -o playground.html
export thyroid
exact unfaithful A B --given C,T1
exact fci-failure O1 O3 --given O2 --latex
twin fci-failure O2 O1
twin observed-mixing-twin A J
falsify rules.py:usual --workers 1
falsify rules.py:false --workers 1
falsify rules.py:true --exhaustive 2 --max-examples 5 --workers 1
falsify rules.py:usual --adjacencies list-1 --exhaustive 2 --max-examples 0 --workers 1
falsify rules.py:usual --completeness --exhaustive 2 --workers 1
draw thyroid -o thyroid.svg
report thyroid -o thyroid.html
generate generated.dag -o generated.csv -n 50
simulate feedback-loop -n 300
simulate feedback-loop -n 300 -o rows.csv
discover rows.csv --test fisher-z --bootstrap 2 --explain --format tetrad --workers 1
experiment synthetic --repeats 2 -n 100 --test fisher-z --max-given 1 --workers 1
"""


def signature_facts(name, function):
    parameters = inspect.signature(function).parameters.values()
    # A new required argument would break callers, so the whole list is one fact.
    required = [p.name for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    yield f"{name} requires ({', '.join(required)})"
    for place, parameter in enumerate(parameters):
        where = f"at {place}" if "POSITIONAL" in parameter.kind.name else "by name"
        yield f"{name} takes {parameter.name} {where}"
        if isinstance(parameter.default, str | int | float | tuple | None):
            yield f"{name} has the default {parameter.name}={parameter.default!r}"


def class_facts(name, cls):
    for base in cls.__mro__[1:-1]:
        if issubclass(cls, BaseException):
            yield f"{name} is a {base.__name__}"
    if issubclass(cls, enum.Enum):
        yield from (f"{name}.{member.name} is {member.value!r}" for member in cls)
    elif not issubclass(cls, BaseException) and not getattr(cls, "_is_protocol", False):
        yield from signature_facts(name, cls)
    ours = [base for base in cls.__mro__ if base.__module__.startswith("cimgraph")]
    members = {m for base in ours for m in (*vars(base), *inspect.get_annotations(base))}
    for member in members - INTERNAL:
        if not member.startswith("_"):
            yield f"{name}.{member} exists"
            if inspect.isroutine(getattr(cls, member, None)):
                yield from signature_facts(f"{name}.{member}", getattr(cls, member))


def library_facts():
    public = {name: getattr(cg, name) for name in cg.__all__}
    public |= {f"strategies.{n}": getattr(cg.strategies, n) for n in cg.strategies.__all__}
    public |= {path: pkgutil.resolve_name(f"cimgraph.{path}") for path in DOCUMENTED}
    for name, thing in public.items():
        yield f"{name} exists"
        if inspect.isclass(thing):
            yield from class_facts(name, thing)
        elif callable(thing):
            yield from signature_facts(name, thing)
    yield from (f"example {name} exists" for name in cg.example_names())


def command_facts():
    for name, command in typer.main.get_command(build_app()).commands.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        yield from (f"cimgraph {name} takes {p.name} at {i}" for i, p in enumerate(arguments))
        required = [p.name for p in command.params if p.required]
        yield f"cimgraph {name} requires ({', '.join(required)})"
        for option in (p for p in command.params if p not in arguments):
            for flag in option.opts:
                yield f"cimgraph {name} takes {flag}" + ("" if option.is_flag else " VALUE")


def key_paths(data, path=""):
    if isinstance(data, dict):
        for key, value in data.items():
            yield f"{path}.{key}"
            yield from key_paths(value, f"{path}.{key}")
    elif isinstance(data, list):
        for item in data:
            yield from key_paths(item, f"{path}[]")


def json_facts():
    """Run in an empty folder."""
    for name, text in FILES.items():
        Path(name).write_text(text)
    for line in RUNS.strip().splitlines():
        arguments = shlex.split(line)
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
            main([*arguments, "--json"])
        assert out.getvalue(), line
        for path in key_paths(json.loads(out.getvalue())):
            yield f"cimgraph {arguments[0]} --json has {path}"


def facts():
    return {*library_facts(), *command_facts(), *json_facts()}


def stored_facts():
    return set(STORED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        pinned = facts() | stored_facts()
        os.chdir(STORED.parent)
    STORED.write_text("".join(f"{fact}\n" for fact in sorted(pinned)), encoding="utf-8")
