"""The benchmark estimates the literal algorithm's time from this count, so it must be exact."""

import cimgraph as cg
from benchmarks.counting import literal_queries
from proofs_checks.literal.cim import skeleton
from tests.support import for_random_cases, random_mixture


def test_the_count_equals_the_queries_that_algorithm_2_asks():
    def check(rng, met):
        m = random_mixture(rng, 9)
        counter = cg.Oracle(m)
        skeleton(counter, m.waves)
        assert literal_queries(cg.cim(m)) == counter.walks
        met["many"] += counter.walks > 200

    for_random_cases(check, 100, at_least={"many": 10})
