import cimgraph as cg
from cimgraph.spaces.scope import as_scope
from proofs_checks.literal.cim import false_marks
from tests.support import marks_of


def confirm(found, algorithm, scope=None):
    """Check a counterexample from its file alone, with the literal audit."""
    m = cg.parse(found.model_file())
    assert m == found.mixture and not cg.check_premises(m) and as_scope(scope).admits(m)
    assert {*m.waves.values()} == {*range(1, 1 + max(m.waves.values()))}
    result = algorithm(cg.Oracle(m))
    assert getattr(result, "graph", result) == found.graph
    assert false_marks(m, marks_of(found.graph)) == {(f.u, f.v) for f in found.false_marks} != set()
    assert any(line.kind == "ancestor" for line in m.expectations)
    assert all(outcome.holds for outcome in cg.check_expectations(m))
