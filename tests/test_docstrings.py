"""The API reference is made from the docstrings, so those of the public names must be whole."""

import ast
import builtins
import dataclasses
import doctest
import enum
import inspect
import re

import pytest

import cimgraph as cg
from manual import reference
from tests.interface import INTERNAL

PUBLIC = {name: getattr(cg, name) for name in cg.__all__ if name != "strategies"} | {
    f"strategies.{name}": getattr(cg.strategies, name) for name in cg.strategies.__all__
}


def members(owner):
    """The public methods and properties that cimgraph gives a class."""
    return {
        name: getattr(owner, name)
        for base in owner.__mro__
        if base.__module__.startswith("cimgraph")
        for name, value in vars(base).items()
        if not name.startswith("_") and name not in INTERNAL
        if inspect.isroutine(value) or isinstance(value, property)
    }


METHODS = {
    f"{owner}.{name}": member
    for owner, thing in PUBLIC.items()
    if inspect.isclass(thing)
    for name, member in members(thing).items()
    if inspect.isroutine(member)
}


def section(text, title):
    found = re.search(rf"^{title}:\n((?:(?: +.*)?\n)+)", f"{text}\n", re.MULTILINE)
    return found[1] if found else ""


def entries(text, title):
    return set(re.findall(r"^ {4}\**(\w+): \S", section(text, title), re.MULTILINE))


def function_gaps(function):
    text, signature = inspect.getdoc(function) or "", inspect.signature(function)
    wanted, given = set(signature.parameters) - {"self"}, entries(text, "Args")
    yield from (f"Args lacks {name}" for name in sorted(wanted - given))
    yield from (f"Args has {name}, which is no parameter" for name in sorted(given - wanted))
    returns = signature.return_annotation not in (None, "None")
    if returns and not section(text, "Returns") + section(text, "Yields"):
        yield "no Returns"
    raises = re.search(r"^ +raise ", inspect.getsource(function), re.MULTILINE)
    if raises and not entries(text, "Raises"):
        yield "no Raises"
    if ">>> " not in section(text, "Examples"):
        yield "no Examples"


def class_gaps(owner):
    text = inspect.cleandoc(vars(owner).get("__doc__") or "")
    if issubclass(owner, enum.Enum):
        wanted = set(owner.__members__)
    elif dataclasses.is_dataclass(owner) or issubclass(owner, tuple):
        wanted = set(inspect.get_annotations(owner)) & set(inspect.signature(owner).parameters)
    elif getattr(owner.__init__, "__module__", "").startswith("cimgraph"):
        wanted = set(inspect.signature(owner.__init__).parameters) - {"self"}
    else:
        wanted = set()
    given = entries(text, "Args") | entries(text, "Attributes")
    yield from (f"lacks {name}" for name in sorted(wanted - given) if not name.startswith("_"))
    yield from (f"{name} has none" for name, m in members(owner).items() if not inspect.getdoc(m))
    if ">>> " not in section(text, "Examples"):
        yield "no Examples"


@pytest.mark.parametrize("name", [*(name for name in PUBLIC if callable(PUBLIC[name])), *METHODS])
def test_the_docstring_is_whole(name):
    thing = (PUBLIC | METHODS)[name]
    assert not list(class_gaps(thing) if inspect.isclass(thing) else function_gaps(thing))


@pytest.mark.parametrize("name", [*PUBLIC, *METHODS])
def test_the_example_needs_only_public_names(name):
    # A doctest sees all of its module's names, and a reader who copies it does not.
    examples = doctest.DocTestParser().get_examples(inspect.getdoc((PUBLIC | METHODS)[name]) or "")
    known, used = {*dir(builtins), *cg.__all__, *cg.strategies.__all__}, set()
    for node in ast.walk(ast.parse("".join(example.source for example in examples))):
        if isinstance(node, ast.Name):
            (used if isinstance(node.ctx, ast.Load) else known).add(node.id)
        known |= {getattr(node, field, None) for field in ("name", "asname", "arg")}
    assert not used - known
    assert not any(example.options.get(doctest.SKIP) for example in examples)


def test_the_examples_of_type_aliases_run():
    # pytest's own collection of doctests cannot see these docstrings.
    aliases = [entry for entry in reference.entries() if not callable(entry.thing)]
    assert aliases
    for entry in aliases:
        test = doctest.DocTestParser().get_doctest(entry.docstring, {}, entry.name, None, 0)
        failed, attempted = doctest.DocTestRunner(verbose=False).run(test)
        assert attempted and not failed, entry.name


def test_each_kind_of_gap_is_noticed():
    def careless(m, *, limit=None) -> int:
        """Count.

        Args:
            m: The model.
            most: A parameter that has been renamed.
        """
        raise NotImplementedError

    assert list(function_gaps(careless)) == [
        "Args lacks limit",
        "Args has most, which is no parameter",
        "no Returns",
        "no Raises",
        "no Examples",
    ]
