"""Telling which format a model's text is in. The content decides, and the ending breaks ties."""

from __future__ import annotations

import re

from cimgraph.errors import ParseError
from cimgraph.formats.adjacency import NETWORKX_STAMP, is_adjacency_matrix
from cimgraph.formats.bnlearn import is_bnlearn
from cimgraph.formats.delimited import number_in
from cimgraph.formats.edge_lists import EDGE_DATA, has_header, rows_of
from cimgraph.formats.formulas import is_quoted_formulas
from cimgraph.formats.old_dagitty import is_old_dagitty
from cimgraph.formats.tetrad import is_tetrad_model

_STRING = r'"(?:[^"\\\n]|\\.)*"?|“[^”\n]*”?'
_COMMENTS = re.compile(r"(?:\s+|(?:#|//)[^\n]*|/\*.*?\*/)*", re.DOTALL)
_STRING_OR_COMMENT = re.compile(rf"({_STRING})|(?:#|//)[^\n]*")
_HEADER = re.compile(rf"(?i)(?:strict\s+)?(\w+)\b\s*(?:(?:{_STRING}|[^\s{{<>-]+)\s*)?\{{")
_OURS = ("dag", "mixture", "pdag", "mag", "pag")
_GML = re.compile(
    r'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,9}graph\s*\[\s*(?:#.*\s*)?\w+(?:\s*["[]|\s+\d)'
)
_BIF = re.compile(r"(?im)^[ \t]*(?:variable\s+\S+\s*\{\s*(?:type|property)|probability\s*\()")
_ARROW = re.compile(r"[-‐-—−=]>|<[-‐-—−]|--|@-@|[←-⇿⟰-⟿➔-➾\uf0df\uf0e0]")
_ONLY_DOT = re.compile(r"(?i)[\s{;](?:(?:node|edge|graph)\s*\[\s*\w+\s*=|subgraph\b[\w\s]*\{)|/\*")
_TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".edgelist", ".edges", ".el", ".ncol")

_UNREAD_BYTES = {
    b"PK\x03\x04": "a zip archive, or an Office file such as a workbook",
    b"\xd0\xcf\x11\xe0": "an Office file such as a workbook",
    b"\x1f\x8b": "a gzip file, such as R's .rds and .rda",
    b"\xfd7zXZ": "an xz file, such as R's .rds and .rda",
    b"BZh9": "a bzip2 file, such as R's .rds and .rda",
    **{bytes([0x80, protocol]): "a Python pickle" for protocol in range(2, 6)},
    b"\x89PNG": "a PNG picture",
    b"\xff\xd8\xff": "a JPEG picture",
    b"%PDF-": "a PDF",
    b"PAR1\x15": "a Parquet table",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB 5.0": "a MATLAB file",
}
_UNREAD_TEXT = {
    r'\{\s*"[^"\n]*"\s*:|\[\s*(?:[{"]|\[\s*["\d-])': "JSON",
    r"\{\s*'[^'\n]*'\s*:|\[\s*[(\[]\s*['\"\d]": "Python code",
    r"(?i)\*(?:vertices|network)\b": "Pajek's format",
    r"net\s*\{|(?:\w+\s+)?node\s+\w+\s*\{\s*(?:states|label)\s*=": "Hugin's NET",
    r"bnet\s+\w+\s*\{": "Netica's DNE",
    r"(?:BAYES|MARKOV)\s+\d+\s+\d": "UAI",
    r"LEDA\.GRAPH\s": "LEDA's format",
    r"%%MatrixMarket": "Matrix Market",
    r">>(?:di)?(?:graph|sparse)6<<": "graph6",
    r"(?i)nodedef>|dl\s+n\s*=\s*\d+\s+format": "GDF or UCINET's DL",
    r"\{\\rtf": "rich text (RTF)",
    r"(?:---\s*\n|%YAML)|(?:\w+:.*\n\s*){0,9}(?:nodes|edges|links):\s*(?:\[|\n\s*-\s)": "YAML",
    r"version https://git-lfs": "a Git LFS pointer",
    r"(?:\d+(?: .*)?\n)+#[ \t]*\n\d+ \d+": "the Trivial Graph Format",
}
_UNREAD_XML = {"bif": "XMLBIF", "gexf": "GEXF", "smile": "GeNIe's XDSL", "svg": "an SVG picture"}
_UNREAD_XML |= {"html": "a web page", "mxfile": "a draw.io diagram", "graph": "XGMML"}
_UNREAD_ENDINGS = {".json": "JSON", ".yaml": "YAML", ".yml": "YAML", ".tgf": "TGF", ".sif": "SIF"}


def refuse_binary(data: bytes) -> None:
    """Name the kind of a file that is no text."""
    for start, name in _UNREAD_BYTES.items():
        if data.startswith(start):
            raise _unread(name)


def format_of(text: str, ending: str) -> str:
    """The name of the format. Text that no other format claims is a model file: `dag`."""
    start = text[_COMMENTS.match(text).end() :][:20_000]  # type: ignore[union-attr]
    header = _HEADER.match(start)
    if header and header[1].lower() in (*_OURS, "digraph", "graph"):
        return "dag" if header[1].lower() in _OURS else "dot"
    if re.match(r"<[?!\w]", start):
        root = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?-->", "", start))
        if root is None or root[1] == "graphml":
            return "graphml"
        raise _unread(_UNREAD_XML.get(root[1].lower(), f"XML with the root <{root[1]}>"))
    for pattern, name in _UNREAD_TEXT.items():
        if re.match(pattern, start):
            raise _unread(name)
    if _GML.match(start):
        return "gml"
    if _BIF.search(start):
        return "bif"
    if is_tetrad_model(text):
        return "tetrad"
    if is_bnlearn(text):
        return "bnlearn"
    signs = _signs(EDGE_DATA.sub(r"\1", text))
    has_tilde = "~" in signs and "->" not in signs and ending not in _TABLE_ENDINGS
    if has_tilde or is_quoted_formulas(text):
        return "formulas"
    # An edge list may have a column of arrows.
    if not _ARROW.search(re.sub(r"(?m)(?<=[,;\t])<?-+>?(?=[,;\t]|$)", "", signs)) and has_header(
        text
    ):
        return "edgelist"
    if _ARROW.search(signs):
        return "dag"
    if ending in _UNREAD_ENDINGS:
        raise _unread(_UNREAD_ENDINGS[ending])
    return _table_format(text, signs, ending)


def may_be_dagitty(text: str) -> bool:
    """Whether a `digraph` has none of the statements and comments that only DOT has."""
    return not _ONLY_DOT.search(_signs(text))


def _signs(text: str) -> str:
    """The text without comments, and with x for each quoted name."""
    return _STRING_OR_COMMENT.sub(lambda found: "x" if found[1] else "", text)


def _table_format(text: str, signs: str, ending: str) -> str:
    """The format of text with no arrows."""
    has_data = bool(EDGE_DATA.search(text))
    if ending == ".adjlist" or NETWORKX_STAMP.search(text):
        if has_data:
            raise _unread("networkx's multiline adjacency list")
        return "adjlist"
    if has_data:
        return "edgelist"
    is_table = ending in _TABLE_ENDINGS
    if not is_table and is_old_dagitty(text):
        return "dagitty-old"
    if not is_table and re.search(r"[][{}\\]|=\s*x\b", re.sub(r"\[,?\d+,?\]", "", signs)):
        return "dag"
    if is_adjacency_matrix(text):
        return "adjacency"
    rows = [[cell for cell in row.cells if cell] for row in rows_of(text)]
    if all(len(row) == 1 for row in rows):
        return "dag"
    names = [cell for row in rows for cell in row]
    # Names that each come once may as well be a model's variables, without edges.
    is_pairs = ending != ".dag" and all(
        (len(row) == 2 and re.search("[,\t]", signs))
        or (len(row) == 3 and number_in(row[2]) is not None)
        for row in rows
    )
    is_list = is_pairs or (len(rows) > 1 and len(set(names)) < len(names))
    return "edgelist" if is_table or is_list else "dag"


def _unread(name: str) -> ParseError:
    return ParseError(
        f"this is {name}, which cimgraph does not read as a model; save the graph as DOT, GraphML "
        "or an edge list (CSV with the columns from and to)"
    )
