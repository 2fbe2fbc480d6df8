"""Specifications: those that ship, each under a comment on what it asks, and that of a model."""

from __future__ import annotations

from importlib.resources import files

from cimgraph.errors import NotFoundError
from cimgraph.language.reader import parse
from cimgraph.model.mixture import Mixture, structure_of
from cimgraph.model.names import suggestion
from cimgraph.solver.reading import named_variables, ranges_over_observed


def specification_names() -> list[str]:
    """List the shipped specifications.

    Returns:
        Their names, in order.

    Examples:
        >>> "fci-errs" in specification_names()
        True
    """
    stems = (entry.name.rpartition(".dag") for entry in files(__name__).iterdir())
    return sorted(stem for stem, ending, rest in stems if ending and not rest)


def specification_text(name: str) -> str:
    """The file of a shipped specification."""
    known = specification_names()
    if name not in known:
        raise NotFoundError(f"unknown specification '{name}'; {suggestion(str(name), known)}")
    return (files(__name__) / f"{name}.dag").read_text(encoding="utf-8")


def specification(name: str) -> Mixture:
    """Load a shipped specification: a model whose `expect` lines are for `find_model` to meet.

    Args:
        name: One of `specification_names()`.

    Returns:
        The specification.

    Raises:
        NotFoundError: If there is none of that name.

    Examples:
        >>> specification("fci-errs").edges
        ()
    """
    return parse(specification_text(name), source=name)


def claims_alone(m: Mixture) -> Mixture:
    """Turn a model into a specification, to ask whether a smaller one makes the same point.

    Args:
        m: A model with `expect` lines.

    Returns:
        The lines and the variables that they name, with their roles and waves, and no edges. If a
        line is about an algorithm or says `inseparable`, every observed variable stays.

    Examples:
        >>> m = parse("dag { A -> B -> C } expect { A ancestor of C }")
        >>> claims_alone(m).variables, claims_alone(m).edges
        (('A', 'C'), ())
    """
    structure_of(m)
    named = named_variables(m.expectations)
    named.update(map(str, m.observed if ranges_over_observed(m.expectations) else ()))
    kept = [v for v in m.variables if str(v) in named]
    return Mixture.from_gates(
        [],
        mixing={t: own[:2] for t, own in m.mixing_values.items() if t in kept},
        variables=kept,
        latent=[v for v in m.latent if v in kept],
        selection=[v for v in m.selection if v in kept],
        observed_mixing=[t for t in m.observed_mixing if t in kept],
        waves={v: wave for v, wave in m.waves.items() if v in kept},
    ).expecting(m.expectations)
