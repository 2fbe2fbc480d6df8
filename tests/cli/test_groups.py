import re

from cimgraph.cli.framework import REGISTERED
from cimgraph.cli.groups import GROUPS


def test_help_lists_every_command_in_one_group(cli):
    listing = cli("--help").out.partition("Commands:")[2]
    assert re.findall(r"^  (\S.*):$", listing, re.MULTILINE) == list(GROUPS)
    listed = re.findall(r"^    (\S+) +\S", listing, re.MULTILINE)
    assert sorted(listed) == sorted(REGISTERED), "put the command in cimgraph/cli/groups.py"
    assert "..." not in listing
