"""Writing a file that something else holds."""

import os

import pytest

from cimgraph import files
from cimgraph.errors import FileError


def test_a_file_that_is_held_for_a_moment_is_written_and_one_held_for_good_is_kept(
    tmp_path, monkeypatch
):
    path, replace, refusals = tmp_path / "out", os.replace, [2]

    def held(*paths):
        refusals[0] -= 1
        if refusals[0] >= 0:
            raise PermissionError(13, "Access is denied")
        replace(*paths)

    monkeypatch.setattr(os, "replace", held)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)
    files.write_file(path, "first")
    refusals[0] = 100
    with pytest.raises(FileError, match="access is denied"):
        files.write_file(path, "second")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["first"]
