"""Specifications for property tests, and faults to plant in the encodings."""

from hypothesis import strategies as st

import cimgraph as cg
from cimgraph.solver import program

# Each frame with a scope whose models can all be listed.
FRAMES = [
    ("mixture { A; B; C }", "variables=3,mixing=1,dags=2"),
    ("mixture { A; B }", "variables=3,mixing=1,dags=2"),
    ("mixture { A; B }", "variables=2,mixing=2,dags=4"),
    ("mixture { wave 1 { A } wave 2 { B C } }", "variables=3,mixing=1,dags=2"),
    ("mixture { A; B; C; T [mixing, observed] }", "variables=3,mixing=1,dags=2"),
    ("mixture { A; B; C; T [mixing, selected] }", "variables=3,mixing=1,dags=2"),
    ("mixture { A; B; T [mixing, observed] }", "variables=2,mixing=2,dags=4"),
    ("mixture { A; B; C [selected] }", "variables=3,mixing=1,dags=2"),
    ("mixture { A -> B; C }", "variables=3,mixing=1,dags=2"),
    ("mixture { C; dag { A -> B } dag { } }", "variables=3,mixing=1,dags=2"),
    ("mixture { T [mixing] when T=1 { A -> B } }", "variables=2,mixing=2,dags=4"),
]
NARROWINGS = [
    "",
    "",
    "",
    "",
    ",selection=no",
    ",latent=no",
    ",observed-mixing=no",
    ",cycles=no",
    ",cycles=yes",
]


@st.composite
def simple_claims(draw, m, numbered):
    kinds = ["independent"] * 4 + ["ancestor"] * 2 + ["edge", "oracle", "inseparable", "minimal"]
    kind = draw(st.sampled_from([*kinds, "algorithm"]))
    pool = m.variables if kind in ("independent", "ancestor", "edge") else m.observed
    a, b, *rest = draw(st.permutations(pool))
    given = ", ".join(v for v in rest if draw(st.booleans()))
    query = f"{a} _||_ {b}" + f" | {given}" * bool(given)
    options = {
        "independent": [f"{query} in {g}" for g in ("mixture", "fused", "contextual", "sigma")],
        "ancestor": [f"{a} ancestor of {b} in {graph}" for graph in ("fused", "mixture")],
        "edge": [f"{a} -> {b}", *(f"{a} -> {b} in dag {k}" for k in range(3 * numbered))],
        "oracle": [f"{query} in oracle"],
        "inseparable": [f"{a} inseparable from {b}"],
        "minimal": [f"{{{given}}} minimally separates {a} from {b}"],
        "algorithm": [f"{a} {edge} {b} in summary" for edge in ("-->", "*-*", "<-*")]
        + [f"{a} *-> {b} in fci", f"{a} o-o {b} in cim", "pc is sound"],
    }
    return draw(st.sampled_from(["", "not "])) + draw(st.sampled_from(options[kind]))


@st.composite
def specifications(draw):
    """A specification, and a scope with every bound."""
    frame, bounds = draw(st.sampled_from(FRAMES))
    scope = cg.Scope.parse(bounds + draw(st.sampled_from(NARROWINGS)))
    # With one mixing variable, the listed models hold every order of the DAGs.
    simple = simple_claims(cg.parse(frame), numbered=scope.max_mixing == 1)
    forms = st.sampled_from(["{} or {}", "{} implies {}", "not ({} and {})", "not ({} or {})"])
    compound = st.builds(str.format, forms, simple, simple)
    lines = draw(st.lists(st.one_of(simple, simple, compound), min_size=2, max_size=4))
    return cg.parse(frame + " expect {\n" + "\n".join(lines) + "\n}"), scope


def size(m):
    return m and (len(m.variables), len(m.dags), len(m.edges))


def plant(monkeypatch, name, rule, faulty=""):
    """Replace one rule of an encoding."""
    read = program.encoding
    assert read(name).count(rule) == 1
    monkeypatch.setattr(
        program,
        "encoding",
        lambda own: read(own).replace(rule, faulty) if own == name else read(own),
    )
