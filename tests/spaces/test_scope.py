import pytest
from hypothesis import given, settings

import cimgraph as cg
from cimgraph.errors import ArgumentTypeError, QueryError
from cimgraph.spaces.scope import Scope, as_scope
from cimgraph.strategies import mixtures

LOOP = cg.Mixture([[("A", "B")], [("B", "A")]])
CHAIN = cg.Mixture([[("A", "B"), ("B", "C")]])


@pytest.mark.parametrize(
    ("text", "scope"),
    [
        ("any", Scope()),
        ("dags=1,selection=no", Scope(max_dags=1, selection=False)),
        ("latent-dag", Scope(max_dags=1, selection=False)),
        ("dag", Scope(max_dags=1, latent=False, selection=False)),
        (" Latent_DAG , waves = 1", Scope(max_dags=1, selection=False, max_waves=1)),
        ("latent=yes,dag", Scope(max_dags=1, selection=False)),
        ("max_variables=4,mixing=0", Scope(4, 0)),
        ("observed-mixing=no,cycles=True", Scope(observed_mixing=False, cycles=True)),
    ],
)
def test_a_scope_is_read(text, scope):
    assert as_scope(text) == scope


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "cannot read ''"),
        ("dgas=1", "dags"),
        ("dag=1", "dags"),
        ("dags", "takes a whole number"),
        ("dags=two", "takes a whole number"),
        ("dags=0", "1 or more"),
        ("latent=2", "latent=yes or latent=no"),
        ("dags=1,dags=2", "twice"),
        ("dag,latent-dag", "one short name"),
        ("dag,cycles=yes", "has no model"),
    ],
)
def test_bad_text_is_refused_with_the_cause(text, complaint):
    with pytest.raises(QueryError, match=complaint):
        Scope.parse(text)


def test_bad_fields_are_refused():
    for wrong in ({"max_dags": 1.5}, {"max_waves": True}, {"max_mixing": -1}):
        with pytest.raises(QueryError, match="whole number"):
            Scope(**wrong)
    for make in (lambda: Scope(latent="no"), lambda: Scope(cycles=1), lambda: as_scope({})):
        with pytest.raises(ArgumentTypeError):
            make()


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("variables=2", LOOP, CHAIN),
        ("mixing=0", CHAIN, LOOP),
        ("dags=1", CHAIN, LOOP),
        ("waves=1", CHAIN, CHAIN.with_waves([["A"], ["B", "C"]])),
        ("latent=no", LOOP, CHAIN.with_roles(latent=["B"])),
        ("selection=no", LOOP, CHAIN.with_roles(selection=["B"])),
        ("selection=no", LOOP, LOOP.with_roles(selection=["T"])),
        ("observed-mixing=no", LOOP, LOOP.with_roles(observed_mixing=["T"])),
        ("cycles=no", CHAIN, LOOP),
        ("cycles=yes", LOOP, CHAIN),
    ],
)
def test_each_field_rules_models_out(text, inside, outside):
    assert Scope.parse(text).admits(inside)
    assert not Scope.parse(text).admits(outside)


def test_defaults_fill_only_what_is_left_open():
    assert Scope(max_dags=1).with_defaults(max_dags=4, max_waves=2) == Scope(None, None, 1, 2)


NARROW = Scope(4, 1, 3, 2, latent=False, selection=False, observed_mixing=False, cycles=False)


@settings(max_examples=50)
@given(mixtures(**vars(NARROW)))
def test_the_fields_mean_what_the_options_of_the_strategy_mean(m):
    assert NARROW.objection(m) is None
