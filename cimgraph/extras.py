"""Optional dependencies, imported when they are first needed."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from cimgraph.errors import MissingExtraError


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or say in one line how to install the extra that brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, from the extra '{extra}': "
            f"run pip install '.[{extra}]' in your clone of cimgraph"
        ) from error
