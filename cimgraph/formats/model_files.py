"""`load` and `parse`: a model from a file or a text in any format that cimgraph reads."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import islice

from cimgraph.errors import (
    ArgumentTypeError,
    CimgraphError,
    CimgraphWarning,
    LimitError,
    NotFoundError,
    ParseError,
    ReadingWarning,
)
from cimgraph.files import FilePath, decode, read_bytes, source_name
from cimgraph.formats.adjacency import read_adjacency_list, read_adjacency_matrix
from cimgraph.formats.bif import read_bif
from cimgraph.formats.bnlearn import read_bnlearn
from cimgraph.formats.dot import NotDot, read_dot
from cimgraph.formats.edge_lists import read_edge_list
from cimgraph.formats.formulas import read_formulas
from cimgraph.formats.matrix_files import NPY_MAGIC
from cimgraph.formats.networkx_files import read_gml, read_graphml
from cimgraph.formats.old_dagitty import read_old_dagitty
from cimgraph.formats.recognition import format_of, may_be_dagitty, refuse_binary
from cimgraph.formats.several_dags import mix
from cimgraph.formats.tetrad import read_tetrad_model
from cimgraph.formats.written_dag import WrittenDag
from cimgraph.language import reader
from cimgraph.limits import MAX_TOKENS
from cimgraph.model.mixture import Mixture
from cimgraph.model.names import suggestion

_READERS: dict[str, Callable[[str], WrittenDag]] = {
    "dot": read_dot,
    "edgelist": read_edge_list,
    "adjlist": read_adjacency_list,
    "tetrad": read_tetrad_model,
    "bnlearn": read_bnlearn,
    "gml": read_gml,
    "graphml": read_graphml,
    "bif": read_bif,
    "dagitty-old": read_old_dagitty,
    "formulas": read_formulas,
    "lavaan": partial(read_formulas, is_lavaan=True),
}
MATRIX_FORMATS = ("adjacency", "adjacency-transposed", "pcalg", "pcalg-cpdag", "causal-learn")
MODEL_FORMATS = ("dag", *_READERS, *MATRIX_FORMATS)
_ALIASES = {"dagitty": "dag", "gv": "dot", "edge-list": "edgelist", "edges": "edgelist"}
_ALIASES |= {"matrix": "adjacency", "formula": "formulas"}

_TOKEN = re.compile(r'"[^"\n]*"|[\w.]+|[-<>]+|\S')
_FENCE = re.compile(r"(?m)^```[\w-]* *$")  # of text that was copied from Markdown


def parse(text: str | bytes, *, source: str | None = None, format: str | None = None) -> Mixture:
    """The model that a text describes: a model file, or one DAG in another tool's format.

    A reading that the writer may not have meant gets a `CimgraphWarning` with its line.

    Args:
        text: The text, or its bytes in any Unicode encoding.
        source: What messages call the text. Its ending helps to tell the format.
        format: One of "dag" (model files and dagitty text), "dot", "edgelist", "adjlist",
            "adjacency" (rows point at columns), "adjacency-transposed", "pcalg", "pcalg-cpdag",
            "causal-learn", "tetrad", "bnlearn", "gml", "graphml", "bif", "dagitty-old",
            "formulas" and "lavaan". By default the content tells.

    Returns:
        The model.

    Raises:
        ParseError: The text cannot be read, is in a format that is not read, or has an edge with
            no direction.
        ModelError: What it describes is no model, as when a DAG has a cycle.
        LimitError: It is past a limit on size.

    Examples:
        >>> parse("mixture { dag { A -> B }  dag { B -> A } }").dags
        [(('A', 'B'), ('T', 'A'), ('T', 'B')), (('B', 'A'), ('T', 'A'), ('T', 'B'))]
        >>> parse("C ~ A + B") == parse("[A][B][C|A:B]") == parse("digraph { {A B} -> C }")
        True
    """
    return _read(text, source, None, model_format(format))


def load(
    path: FilePath | Iterable[FilePath],
    *more: FilePath,
    encoding: str | None = None,
    format: str | None = None,
) -> Mixture:
    """The model in a file, or the mixture of several files that hold one DAG each.

    Several DAGs are numbered in the order of their files, and a latent mixing variable `T` is
    added. A role or a wave that one file gives holds in all.

    Args:
        path: A file in any format that `parse` reads, `-` for standard input, or a list of files.
            A matrix may be a `.npy` file.
        *more: Further files.
        encoding: Needed only for a code page other than Windows-1252.
        format: As for `parse`. It holds for every file.

    Returns:
        The model.

    Raises:
        FileError: A file cannot be read.
        ParseError: As for `parse`.
        ModelError: A file is no model, or one of several is a mixture or contradicts another.
        LimitError: A file is past a limit on size.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     day, night = pathlib.Path(folder, "day.csv"), pathlib.Path(folder, "night.dot")
        ...     _ = day.write_text("A,B"), night.write_text("digraph { B -> A }")
        ...     load([day, night]).edges
        (('A', 'B'), ('B', 'A'), ('T', 'A'), ('T', 'B'))
    """
    format = model_format(format)
    if isinstance(path, set | frozenset):
        raise ArgumentTypeError("the files of a mixture need an order, which a set lacks")
    is_one = (
        isinstance(path, str | bytes) or hasattr(path, "read") or not isinstance(path, Iterable)
    )
    paths: list[FilePath] = [*([path] if is_one else path), *more]  # type: ignore[misc]
    files = []
    for one in paths:
        data, source = read_bytes(one), source_name(one)
        files.append((source, _read(data, source, encoding, format)))
    return files[0][1] if len(files) == 1 else mix(files)


def model_format(name: str | None) -> str | None:
    """The usual name of a format in which a model can be read."""
    if name is None:
        return None
    usual = _ALIASES.get(str(name).lower(), str(name).lower())
    if usual not in MODEL_FORMATS:
        raise NotFoundError(f"unknown model format {name!r}; {suggestion(usual, MODEL_FORMATS)}")
    return usual


def _read(
    data: str | bytes, source: str | None, encoding: str | None, format: str | None
) -> Mixture:
    if isinstance(data, bytes):
        with reader.naming(source):
            refuse_binary(data)
            if data.startswith(NPY_MAGIC):
                matrix = format if format in MATRIX_FORMATS else None
                return _told(read_adjacency_matrix(data, matrix), source)
    text = _FENCE.sub("", decode(data, source, encoding))
    with reader.naming(source):
        found = format or format_of(text, os.path.splitext(source or "")[1].lower())
        if found != "dag" and not text.strip():
            raise ParseError("there is no graph here: the text is empty")
        if found in MATRIX_FORMATS:
            return _told(read_adjacency_matrix(text, format), source)
        if found != "dag" and (format or found != "dot"):
            return _told(_written(text, found), source)
    return _digraph(text, source) if found == "dot" else reader.parse(text, source=source)


def _written(text: str, format: str) -> WrittenDag:
    # BIF's tables are skipped, and GraphML is counted in elements.
    is_counted = len(text) > MAX_TOKENS and format not in ("bif", "graphml")
    if is_counted and next(islice(_TOKEN.finditer(text), MAX_TOKENS, None), None):
        raise LimitError(f"the text has more than the limit of {MAX_TOKENS:,} names and signs")
    dag = _READERS[format](text)
    if not dag.variables and format != "dot":
        raise ParseError(f"there is no graph here: read as {format}, the text has no variables")
    return dag


def _digraph(text: str, source: str | None) -> Mixture:
    """`digraph {` opens both DOT and dagitty text, which has more arrows, and an expect block."""
    with reader.naming(source):
        try:
            dag = _written(text, "dot")
        except NotDot:
            if not may_be_dagitty(text):
                raise
            dag = None
        m = _told(dag, source) if dag else None
    if m is None:
        return reader.parse(text, source=source)
    if re.search("[=[]", text) and may_be_dagitty(text):
        # Where the two readings agree, dagitty's also keeps positions and other options.
        with suppress(CimgraphError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if (same := reader.parse(text)) == m:
                return same
    return m


def _told(dag: WrittenDag, source: str | None) -> Mixture:
    """The model, after a warning for each doubt and remark."""
    m = dag.model()
    for reason, line in dag.doubts.values():
        warnings.warn(ReadingWarning(reason, line, source=source), stacklevel=4)
    for remark in dag.remarks[:3]:
        warnings.warn(f"{source}: {remark}" if source else remark, CimgraphWarning, stacklevel=4)
    return m
