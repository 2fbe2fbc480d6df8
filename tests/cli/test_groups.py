import re
from pathlib import Path

from cimgraph.cli.framework import REGISTERED
from cimgraph.cli.groups import GROUPS


def test_help_lists_every_command_in_one_group(cli):
    listing = cli("--help").out.partition("Commands:")[2]
    assert re.findall(r"^  (\S.*):$", listing, re.MULTILINE) == list(GROUPS)
    listed = re.findall(r"^    (\S+) +\S", listing, re.MULTILINE)
    assert sorted(listed) == sorted(REGISTERED), "put the command in cimgraph/cli/groups.py"
    assert "..." not in listing


def test_the_manual_lists_the_commands_in_the_same_groups():
    page = (Path(__file__).parents[2] / "docs" / "commands.md").read_text(encoding="utf-8")
    listed = {}
    for title, text in re.findall(r"^### (.*)\n((?:(?!#).*\n)*)", page, re.MULTILINE):
        first_cells = " ".join(re.findall(r"^\| (`.*?) \|", text, re.MULTILINE))
        listed[title] = re.findall(r"`([a-z-]+)", first_cells)
    assert list(listed.items()) == list(GROUPS.items())
