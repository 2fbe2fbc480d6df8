import sys

import pytest


@pytest.mark.parametrize("command", ["generate", "simulate"])
def test_a_terminal_gets_a_few_rows_and_programs_get_all(cli, tmp_path, monkeypatch, command):
    arguments = command, tmp_path / "m.dag" if command == "generate" else "thyroid", "-n", 300
    piped = cli(*arguments).out
    assert len(piped.splitlines()) == 301

    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    shown = cli(*arguments).out
    assert len(shown.splitlines()) < 10 and "300 rows" in shown and "-o rows.csv" in shown
    assert ("Wrote the model" in shown) == (command == "generate")
    assert cli(*arguments, "-o", "-").out == piped
    assert cli(*arguments, "--json").json["csv"] == piped
    assert cli(*arguments[:-1], 1).out.splitlines()[0] == piped.splitlines()[0]
