"""The tables that the written proof of completeness chooses for a link, tried on real models."""

from fractions import Fraction
from itertools import pairwise, product

import networkx as nx

from cimgraph import strategies
from proofs_checks.literal.distributions import joint_table, marginal
from tests.support import for_drawn_cases


def chance_of_all_ones(m, dag, u, path, event, u_is_s, v_reacts):
    """P(Z = 1) when every table is a point mass, as in step 2 of the proof."""
    context, before = m.contexts[dag], {later: sooner for sooner, later in pairwise(path)}
    s = context.get(u, "0")

    def tables(variable, parents, states):
        seen = dict(parents)
        if variable == u:
            value = s if u_is_s else next(x for x in states if x != s)
        elif variable == path[0]:
            value = "0" if v_reacts and seen.get(u) == s else "1"
        elif variable in before:
            value = seen.get(before[variable], "1")
        else:
            value = context.get(variable, states[-1])
        return {state: Fraction(state == value) for state in states}

    return marginal(m, joint_table(m, tables), event)[("1",) * len(event)]


def test_the_two_ends_of_a_link_interact():
    def check(m, met):
        dag = len(m.dags) - 1
        graph = nx.DiGraph(list(m.dags[dag]))
        for u, v in sorted(graph.edges)[:3]:
            path = max(nx.single_source_shortest_path(graph, v).values(), key=len)
            event = [z for z in m.variables if z not in (u, *path[:-1], *m.mixing)]
            choices = product((True, False), (False, True))
            assert [chance_of_all_ones(m, dag, u, path, event, *c) for c in choices] == [1, 0, 1, 1]
            met["from a mixing variable" if u in m.mixing else "from an ordinary one"] += 1

    models = strategies.mixtures(min_variables=3, max_variables=4, max_mixing=2)
    for_drawn_cases(
        models, check, 25, at_least={"from a mixing variable": 5, "from an ordinary one": 5}
    )
