"""bnlearn's model strings: `[A][B|A][C|A:B]` lists each variable with its parents."""

from __future__ import annotations

import re

from cimgraph.errors import ParseError
from cimgraph.formats.written_dag import WrittenDag, blanked

#: What R has around a model string: a call, quotes, or the rest of a printed network.
_BEFORE = (
    r"""(?:[\w.]+\s*(?:<-|=)\s*)?(?:(?:bnlearn::)?model2network\(\s*|\[1\]\s+(?="))?["'“‘]?"""
    r"|[^\[]{0,200}?\bmodel:\s+"
)
_AFTER = r"""(?<=\])["'”’]?\s*(?:\)\s*)?(?:;\s*)?\Z|\n[ \t]*nodes:(?s:.*)"""
_COMMENT = r"(?m)^[ \t]*(?:#.*|library\(\w+\).*)"
_FAMILY = re.compile(r"\[([^][|]+)(?:\|([^][|]*))?\]|\S+")


def is_bnlearn(text: str) -> bool:
    """Whether the text begins as a model string does."""
    start = blanked(_COMMENT, text[:10_000]).lstrip()
    if re.match(r"""(?:[\w.]+\s*(?:<-|=)\s*)?["“]\[[^]]*\]["”]""", start):
        return False  # a model file, with a name in brackets
    if re.match(r"\[[^]]*\][^[]*?(?:->|<-|→)", start):
        return False  # a heading or a name in brackets, and then edges
    # An odd first name needs a second family, or it could be a list in Python or JSON.
    first = r"""[^][,"'({]+\]|\w[^]["]*\]\["""
    return bool(re.match(rf"(?:{_BEFORE})\[(?:{first})", start))


def read_bnlearn(text: str) -> WrittenDag:
    """The DAG of a model string."""
    text = blanked(rf"\A\s*(?:{_BEFORE})(?=\[)|{_AFTER}", blanked(_COMMENT, text))
    dag = WrittenDag()
    families: dict[str, tuple[int, list[str]]] = {}
    line, place = 1, 0
    for found in _FAMILY.finditer(text):
        line, place = line + text.count("\n", place, found.start()), found.start()
        if found[1] is None:
            raise ParseError(
                f"unexpected '{found[0][:40]}' in a bnlearn string; write each variable with its "
                "parents, as in [A][B|A][C|A:B]",
                line,
            )
        if re.fullmatch("(?:partially |un)directed graph", found[1]):
            raise ParseError(f"this network is a {found[1]}; make it a DAG with cextend", line)
        name = dag.add_variable(found[1].strip(), line)
        if name in families:
            raise ParseError(f"{name} is listed twice; give all its parents at once", line)
        families[name] = line, [] if found[2] is None else found[2].split(":")
    for name, (line, parents) in families.items():
        for parent in map(str.strip, parents):
            if parent not in families:
                raise ParseError(
                    f"'{parent}', a parent of {name}, is not listed; give each parent its own "
                    "brackets, and put colons between them, as in [A][B][C|A:B]",
                    line,
                )
            dag.add_edge(parent, name, line)
    return dag
