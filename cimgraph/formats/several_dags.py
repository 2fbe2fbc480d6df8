"""One mixture from several models that each hold one DAG."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterator, Sequence

from cimgraph.errors import CimgraphWarning, ModelError, ReadingWarning
from cimgraph.formats.written_dag import spelling
from cimgraph.model.frozen import FrozenDict
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import Variable
from cimgraph.model.notes import Notes, Options


def mix(files: Sequence[tuple[str, Mixture]]) -> Mixture:
    """The mixture of the files' DAGs, in order. A role or a wave in one file holds in all."""
    roles: dict[Variable, tuple[str, str]] = {}
    waves: dict[Variable, tuple[float, str]] = {}
    options: dict[Variable, Options] = {}
    for source, m in files:
        if m.mixing or len(m.dags) > 1:
            raise ModelError(
                f"{source} is a mixture already; where several files make one, each holds one DAG "
                "and no mixing variable"
            )
        for role, own in (("latent", m.latent), ("selected", m.selection)):
            for v in own:
                if (first := roles.setdefault(v, (role, source)))[0] != role:
                    raise ModelError(f"{v} is {first[0]} in {first[1]}, but {role} in {source}")
        for v, wave in m.waves.items() if set(m.waves.values()) != {1} else ():
            if (earlier := waves.setdefault(v, (wave, source)))[0] != wave:
                raise ModelError(
                    f"{v} is in wave {earlier[0]} in {earlier[1]}, but in wave {wave} in {source}"
                )
        options = {**m.notes.variables, **options}
    mixture = Mixture(
        [m.edges for _, m in files],
        variables=[v for _, m in files for v in m.variables],
        latent=[v for v, (role, _) in roles.items() if role == "latent"],
        selection=[v for v, (role, _) in roles.items() if role == "selected"],
        waves={v: wave for v, (wave, _) in waves.items()} or None,
    )
    for source, m in files:
        for v in (v for v in m.observed if v in roles):
            role, where = roles[v]
            remark = f"{source}: {v} is {role} in {where}, and so in the whole mixture"
            warnings.warn(remark, CimgraphWarning, stacklevel=3)
    for source, reason in _doubts(files):
        warnings.warn(ReadingWarning(reason, source=source), stacklevel=3)
    if mixture.mixing != ("T",) and not mixture.parents("T"):
        reason = (
            f"T is an ordinary variable of these files, and {mixture.mixing[0]} was added to "
            "choose between their DAGs; if T does that, write a model file with T [mixing]"
        )
        warnings.warn(ReadingWarning(reason), stacklevel=3)
    return mixture.with_notes(Notes(variables=FrozenDict({**options, **mixture.notes.variables})))


def _doubts(files: Sequence[tuple[str, Mixture]]) -> Iterator[tuple[str, str]]:
    """Each file that may not belong with the others, and why."""
    spellings: dict[str, tuple[Variable, str, set[Variable]]] = {}
    counts = Counter(v for _, m in files for v in m.variables)
    for source, m in files:
        if m.expectations:
            yield source, "its expect lines are about its own DAG, and were left out"
        own = set(m.variables)
        if own and all(counts[v] == 1 for v in own):
            yield source, "it shares no variable with the other files; check its names"
        for v in m.variables:
            other, where, theirs = spellings.setdefault(spelling(v), (v, source, own))
            if v not in theirs and other not in own:
                yield source, f"{v} and the {other} of {where} were read as two variables"
