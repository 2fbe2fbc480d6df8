"""Adding, removing, renaming and moving variables, and setting their roles and waves."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from cimgraph.errors import QueryError
from cimgraph.files import plain
from cimgraph.language.options import ROLES, read_option
from cimgraph.language.statements import contents_of
from cimgraph.language.syntax import Chain, first_word, names_in
from cimgraph.language.tokens import Word
from cimgraph.language.writer import spell_name
from cimgraph.model.building import free_name
from cimgraph.model.names import as_variable
from cimgraph.web.editing import chains
from cimgraph.web.editing.source import Placed, Source

_LETTERS = "ABCDEFGHJKNPQRVWXYZ"  # those that mean nothing else here


def add_variable(source: Source) -> Source:
    """With one more observed variable, named by a free letter. It joins the last wave."""
    taken = set(map(str, source.model.variables))
    name = next((letter for letter in _LETTERS if letter not in taken), free_name("X", taken))
    if _has_waves(source):
        return _in_wave(source, name, max(source.model.waves.values()))
    return source.with_statement(name)


def remove_variable(source: Source, name: str) -> Source:
    """Without the variable and its edges. A claim or a block that names it must go first."""
    source = written_out(source, name)
    for parent in source.model.parents(name):
        if parent not in source.model.mixing:
            source = written_out(source, str(parent))  # the cause behind a <-> stays
    if used := _other_uses(source, name):
        raise QueryError(f"line {used[0].line} needs {name}; change that line first")

    def rewrite(source: Source, placed: Placed) -> list[str] | None:
        chain = placed.chain
        if name not in chains.names_in(chain):
            return None
        if not chain.arrows:
            return _declaration_without(source, placed, name)
        kept = [hop for hop in chains.hops(chain) if name not in (hop.left, hop.right)]
        return chains.with_only(source, placed, kept, gone=name)

    others = [v for v in chains.written_names(source) if v != name]
    changed = chains.declaring(chains.rewritten(chains.flattened(source, name), rewrite), others)
    if len(changed.model.variables) >= len(source.model.variables):
        raise QueryError(f"{name} chooses between the DAGs, so it stays while there are several")
    return changed


def rename_variable(source: Source, name: str, new: str) -> Source:
    """With another name for the variable, in the claims too."""
    new = str(as_variable(plain(new).strip()))
    if new != name and new in source.model.variables:
        raise QueryError(f"there is a variable {new} already")
    source = written_out(source, name)
    words = [word for word in names_in(source.document.statements) if word.text == name]
    words += _other_uses(source, name)
    return source.spliced((source.span(word), spell_name(new)) for word in words)


def set_role(source: Source, name: str, role: str, mixing: bool) -> Source:
    """With the variable "observed", "latent" or "selected", and mixing or not."""
    for t in (name, *(source.model.mixing if mixing else ())):
        source = written_out(source, str(t))
    m = source.model
    options = {"mixing": ""} if mixing and name not in m.mixing else {}
    if role != ("latent" if mixing else "observed"):
        options[role] = ""
    # [mixing] stays where it is, since the order of these numbers the DAGs.
    dropped = [key for key in (*ROLES, "values") if not mixing or key not in ("mixing", "values")]
    if role == "observed" and _has_waves(source) and not _is_in_a_wave(source, name):
        source = _in_wave(source, name, min(m.waves.values()))
    elif role == "observed" and not _has_waves(source) and _is_in_a_wave(source, name):
        source = _with_all_in_waves(source)
    return with_options(source.with_header(mixture=mixing), name, options, dropped)


def set_wave(source: Source, name: str, wave: float) -> Source:
    """With the variable in this wave. Where there were none, the others go in wave 1."""
    source = with_options(_with_all_in_waves(written_out(source, name)), name, {}, ["wave"])
    moved: list[str] = []

    def rewrite(source: Source, placed: Placed) -> list[str] | None:
        chain = placed.chain
        if placed.wave is None or name not in chains.names_in(chain):
            return None
        if placed.block is not None:
            raise QueryError(
                f"line {placed.wave.keyword.line}: take the block out of this wave first"
            )
        if not chain.arrows:
            if options := chains.written_options(source, chain):
                moved.append(spell_name(name) + chains.spell_options({}, options))
            return _declaration_without(source, placed, name)
        own = [hop for hop in chains.hops(chain) if name in (hop.left, hop.right)]
        moved.extend(chains.spell_hops(source, chain, own))
        kept = [hop for hop in chains.hops(chain) if hop not in own]
        return chains.with_only(source, placed, kept, gone=name)

    source = chains.rewritten(source, rewrite)
    for statement in moved:
        source = source.with_statement(statement)
    source = _in_wave(source, name, wave)
    while empty := [own for own in source.waves if not own.group.statements]:
        source = source.replaced(empty[0], [])
    return source


def set_positions(source: Source, positions: Mapping[str, complex]) -> Source:
    """With a `pos` for each of these variables."""
    old = source.model.notes.variables
    for name, at in positions.items():
        pos = f"{round(at.real, 2) + 0:g},{round(at.imag, 2) + 0:g}"
        if old.get(name, {}).get("pos") != pos:
            source = with_options(written_out(source, name), name, {"pos": pos}, ["pos"])
    return source


def with_options(
    source: Source, name: str, options: Mapping[str, str], dropped: Iterable[str]
) -> Source:
    """With these options on the variable, and none of the `dropped` ones that it had."""

    def rewrite(source: Source, placed: Placed) -> list[str] | None:
        chain = placed.chain
        keys = {read_option(option)[0] for option in chain.options}
        if chain.arrows or keys.isdisjoint(dropped) or name not in chains.names_in(chain):
            return None
        if chain is _declaration(source, name):
            return None
        own = chains.spell_options({}, chains.written_options(source, chain, but=dropped))
        return [*_declaration_without(source, placed, name), spell_name(name) + own]

    source = chains.rewritten(chains.flattened(source, name), rewrite)
    if chain := _declaration(source, name):
        own = chains.spell_options(options, chains.written_options(source, chain, but=dropped))
        return source.replaced(chain, [spell_name(name) + own])
    own = chains.spell_options(options)
    return source.with_statement(spell_name(name) + own) if own else source


def _declaration(source: Source, name: str) -> Chain | None:
    """The first statement about this variable alone that is fit to take its options."""
    for chain, block, wave in source.chains:
        if not chain.arrows and chains.names_in(chain) == [name]:
            line = first_word(chain).line
            alone = sum(first_word(other.chain).line == line for other in source.chains) == 1
            if chain.options or (alone and not block and not wave):
                return chain
    return None


def written_out(source: Source, name: str) -> Source:
    """The same model, with `name` in the text if it was the reader that added it."""
    if name in chains.written_names(source):
        return source
    m = source.model
    children = [str(v) for u, v in m.edges if u == m.variable(name)]
    edges = f"{spell_name(name)} -> {chains.spell_term(children)}"
    if name in m.mixing:
        source = source.with_statement(f"{spell_name(name)} [mixing]")
        return source.with_statement(edges) if children else source

    def rewrite(source: Source, placed: Placed) -> list[str] | None:
        hops = chains.hops(placed.chain)
        kept = [h for h in hops if h.arrow != "<->" or {h.left, h.right} != set(children)]
        return None if kept == hops else [*chains.spell_hops(source, placed.chain, kept), edges]

    source = chains.rewritten(chains.flattened(source, children[0]), rewrite)
    options = {"latent": "", **m.notes.variables.get(name, {})}
    return source.with_statement(spell_name(name) + chains.spell_options(options))


def _declaration_without(source: Source, placed: Placed, name: str) -> list[str]:
    options = chains.spell_options({}, chains.written_options(source, placed.chain))
    return [spell_name(v) + options for v in chains.names_in(placed.chain) if v != name]


def _other_uses(source: Source, name: str) -> list[Word]:
    """Where the tests of blocks, and the claims, name the variable."""
    uses = [test.key for gate in source.gates for test in gate.tests]
    words = source.document.claims
    said = ["", "", *(word.text.lower() if word.kind == "NAME" else "" for word in words), "", ""]
    for i, word in enumerate(words, 2):
        names_a_graph = said[i - 1] == "in" or said[i - 2 : i] == ["in", "dag"]
        names_an_algorithm = said[i + 1] == "is" and "sound" in said[i + 2 : i + 4]
        if word.kind in ("NAME", "STRING") and not (names_a_graph or names_an_algorithm):
            uses.append(word)
    return [word for word in uses if word.text == name]


def _has_waves(source: Source) -> bool:
    return any(_is_in_a_wave(source, str(v)) for v in source.model.observed)


def _is_in_a_wave(source: Source, name: str) -> bool:
    return "wave" in contents_of(source.document).vertices.get(name, {})


def _with_all_in_waves(source: Source) -> Source:
    for v, wave in source.model.waves.items():
        if not _is_in_a_wave(source, str(v)):
            source = _in_wave(source, str(v), wave)
    return source


def _in_wave(source: Source, name: str, wave: float) -> Source:
    source = source.with_header(mixture=True)
    for own in source.waves:
        if float(own.number.text) == wave:
            return source.with_statement(spell_name(name), own.group)
    return source.with_statement(f"wave {wave:.15g} {{ {spell_name(name)} }}")
