"""Checkpoints: the results of a job's finished shards, in one JSON file that is replaced whole."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping
from typing import Any

from cimgraph.errors import FileError, ParseError
from cimgraph.files import FilePath, read_text, write_file

FORMAT, VERSION = "cimgraph-checkpoint", 1
MAX_CHECKPOINT_BYTES = 2**30


def as_stored(value: Any) -> Any:
    """`value` as it comes back from a checkpoint: tuples are lists, and keys are text."""
    return json.loads(json.dumps(value))


class Checkpoint:
    """The file at `path`, which may hold the results of this one job and no other."""

    def __init__(self, path: FilePath, job: str, bounds: Mapping[str, Any], shards: int) -> None:
        self.path = os.fspath(path)
        if self.path == "-" or (os.path.exists(self.path) and not os.path.isfile(self.path)):
            raise FileError(f"a checkpoint must be an ordinary file, and {self.path} is not")
        self._header = {
            "format": FORMAT,
            "version": VERSION,
            "job": job,
            "bounds": as_stored(dict(bounds)),
            "shards": shards,
        }

    def save(self, results: Mapping[int, Any]) -> None:
        """Replace the file by one with these results, which are keyed by shard number."""
        content = {**self._header, "results": {str(n): results[n] for n in sorted(results)}}
        write_file(self.path, json.dumps({**content, "sha256": _digest(content)}) + "\n")

    def load(self) -> dict[int, Any]:
        """The stored results: none if the file is absent or empty. Another job's are refused."""
        if (content := _read(self.path)) is None:
            return {}
        if differences := self._differences(content):
            raise FileError(
                f"the checkpoint {self.path} belongs to another run: {'; '.join(differences)}. "
                "Name another file, or delete this one to start again"
            )
        return {int(n): result for n, result in content["results"].items()}

    def _differences(self, content: dict[str, Any]) -> list[str]:
        ours: dict[str, Any] = self._header
        if content["job"] != ours["job"]:
            return [f"its job is '{content['job']}', not '{ours['job']}'"]
        found = [
            f"it has {key} = {stored}, not {wanted}"
            for key in sorted({*content["bounds"], *ours["bounds"]})
            if (stored := _canonical(content["bounds"].get(key)))
            != (wanted := _canonical(ours["bounds"].get(key)))
        ]
        if not found and content["shards"] != ours["shards"]:
            return [f"it has {content['shards']} shards, not {ours['shards']}"]
        return found


def stored_bounds(path: FilePath | None) -> Mapping[str, Any]:
    """The bounds of the job whose checkpoint is at `path`; none if nothing is stored there."""
    content = None if path is None else _read(os.fspath(path))
    return {} if content is None else content["bounds"]


def _read(path: str) -> dict[str, Any] | None:
    if path == "-" or not os.path.isfile(path) or not os.path.getsize(path):
        return None
    text = read_text(path, limit=MAX_CHECKPOINT_BYTES)
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise ParseError("this is not a checkpoint, or it is damaged", source=path)
    if content.get("version") != VERSION:
        raise ParseError(
            f"the checkpoint has format version {content.get('version')!r}, and this release "
            f"reads version {VERSION}",
            source=path,
        )
    if content.pop("sha256", None) != _digest(content):
        raise ParseError("the checkpoint is damaged or was edited", source=path)
    return content


def _canonical(value: Any) -> str:
    return json.dumps(value, sort_keys=True)


def _digest(content: dict[str, Any]) -> str:
    return hashlib.sha256(_canonical(content).encode()).hexdigest()
