"""A hypothesis strategy for claims."""

from hypothesis import strategies as st

from cimgraph.model import claims
from cimgraph.model.mixed_graph import Mark


@st.composite
def atoms(draw, names):
    a, b, *rest = draw(st.permutations(names))
    given = tuple(sorted(v for v in rest if draw(st.booleans())))
    negated = draw(st.booleans())
    marks = [draw(st.sampled_from([None, *Mark])) for _ in "ab"]
    algorithm = draw(st.sampled_from(claims.ALGORITHM_NAMES))
    where = draw(st.sampled_from(["mixture", "fused", "oracle", "sigma"]))
    options = [
        claims.Expectation("independent", (a,), (b,), given, where, negated),
        claims.Expectation("ancestor", (a,), (b,), negated=negated),
        claims.HasEdge(a, b, draw(st.sampled_from([None, 0, 1]))),
        claims.Inseparable(a, b),
        claims.MinimalSeparator(a, b, given),
        claims.MarkedEdge(a, b, *marks, algorithm),
        claims.Sound(algorithm),
    ]
    return draw(st.sampled_from(options))


def formulas(names):
    def compounds(parts):
        several = st.lists(parts, min_size=2, max_size=3).map(tuple)
        implications = st.builds(claims.Implies, parts, parts)
        return (
            parts.map(claims.Not) | several.map(claims.And) | several.map(claims.Or) | implications
        )

    return st.recursive(atoms(names), compounds, max_leaves=5)
