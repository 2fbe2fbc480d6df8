"""Work for the tests of shards. Workers import it, so it is kept light."""

import os
import signal
import sys
import time
from pathlib import Path


def square(folder, number):
    """Notes each call in `folder`. A file `kill-N` or `hang-N` there sets a trap for shard N."""
    folder = Path(folder)
    with open(folder / "calls", "a") as calls:
        calls.write(f"{number}\n")
    if (trap := folder / f"kill-{number}").exists():
        if trap.read_text() == "once":
            trap.unlink()
        os.kill(os.getpid(), signal.SIGKILL)
    if (folder / f"hang-{number}").exists():
        (folder / "hanging.tmp").write_text(str(os.getpid()))
        (folder / "hanging.tmp").replace(folder / "hanging")
        time.sleep(600)
    return {"square": number * number}


def job_in(folder, count=8):
    from functools import partial

    from cimgraph.jobs.shards import Job

    return Job("squares", {"count": count}, partial(square, str(folder)), range(count))


if __name__ == "__main__":
    from cimgraph.jobs.shards import run_shards

    try:
        run_shards(job_in(sys.argv[1]), workers=2, checkpoint=Path(sys.argv[1], "state.json"))
    except KeyboardInterrupt:
        sys.exit(130)
