"""The command as a process: limits under a cap on memory, consoles, pipes and Ctrl-C."""

import os
import signal
import subprocess
import sys

import pytest

import cimgraph as cg
from benchmarks.models import gated_model

resource = pytest.importorskip("resource", reason="needs a POSIX system")
COMMAND = [sys.executable, "-m", "cimgraph"]


def run(*arguments, stdin="", **options):
    def cap_memory():
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    return subprocess.run(
        [*COMMAND, *arguments],
        input=stdin.encode(),
        capture_output=True,
        preexec_fn=cap_memory,
        **options,
    )


def names(letter, count):
    return " ".join(f"{letter}{i}" for i in range(count))


PAST_A_LIMIT = {
    "empty": lambda: "",
    "nest deeper": lambda: "{" * 50_000 + "}" * 50_000,
    "contexts": lambda: f"mixture {{ {{{names('T', 200)}}} [mixing] a -> b }}",
    "16 MiB": lambda: "#" * (2**24 + 1),
    "more edges": lambda: f"{{{names('a', 2000)}}} -> {{{names('b', 2000)}}}",
    "their product": lambda: f"mixture {{ {{{names('T', 20)}}} [mixing] {names('v', 3000)} }}",
    "100,001 variables": lambda: names("v", 100_001),
}


@pytest.mark.parametrize("cause", PAST_A_LIMIT)
def test_past_a_limit_is_exit_2_and_one_line(cause):
    ran = run("show", "-", stdin=PAST_A_LIMIT[cause]())
    assert ran.returncode == 2
    assert cause in ran.stderr.decode() and ran.stderr.count(b"\n") == 1


def test_discovery_on_too_many_variables_is_refused():
    ran = run("cim", "-", stdin=names("v", 10_000))
    assert ran.returncode == 2 and b"the limit for discovery" in ran.stderr


def test_a_chain_of_10_000_variables_loads_and_answers():
    text = names("v", 10_000).replace(" ", " -> ")
    assert run("dsep", "-", "v0", "v9999", stdin=text).stdout.count(b"->") == 9999
    m = cg.parse(f"mixture {{ dag {{ {text} }} dag {{ v9999 -> v0 }} }}")
    assert cg.d_separated(m, "v0", "v2", ["v1", "T"])
    assert len(cg.ancestors(m, "v0")) == 10_001
    assert [len(cycle) for cycle in cg.fused_cycles(m)] == [10_000]
    assert cg.parse(cg.dumps(m)) == m and cg.check_premises(m) == []
    assert next(cg.minimal_separators(cg.parse(text), "v0", "v9999")) == {"v1"}


def test_a_console_that_is_not_utf8_gets_escapes():
    screen, terminal = os.openpty()
    env = {**os.environ, "PYTHONIOENCODING": "ascii"}
    text = "Größe -> 体重".encode()
    subprocess.run([*COMMAND, "cim", "-"], input=text, stdout=terminal, env=env, check=True)
    os.close(terminal)
    assert rb"Gr\xf6\xdfe o-o \u4f53\u91cd" in os.read(screen, 4096)
    os.close(screen)


def test_redirected_output_is_utf8_whatever_the_code_page():
    env = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    ran = run("cim", "-", "--format", "tetrad", stdin="α -> ö", env=env)
    assert cg.parse_graph(ran.stdout.decode("utf-8")).variables == ("ö", "α")


def test_a_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    ran = subprocess.run([*COMMAND, "examples"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (ran.returncode, ran.stderr) == (0, b"")


def test_a_long_search_shows_progress_on_a_terminal_and_stops_at_ctrl_c(tmp_path):
    (path := tmp_path / "large.dag").write_text(cg.dumps(gated_model(600, 10)))
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "cim", path],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"skeleton" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(screen, 4096)
        assert (process.wait(), process.stdout.read()) == (130, b"")
    os.close(screen)
    assert b"Traceback" not in shown


def test_import_and_help_load_nothing_heavy():
    script = (
        "import sys, cimgraph.cli\n"
        "try: cimgraph.cli.main(['--help'])\n"
        "finally: print(*sys.modules, file=sys.stderr)"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    heavy = {"networkx", "numpy", "sympy", "hypothesis", "lark", "pandas", "pygraphviz", "dask"}
    assert "Commands:" in ran.stdout and not heavy & set(ran.stderr.split())
