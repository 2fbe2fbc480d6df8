"""Run the benchmark suites and print one table. Needs the extra `bench`."""

from __future__ import annotations

import argparse
import pkgutil
import platform
from importlib import import_module
from pathlib import Path

from benchmarks import suites
from cimgraph import CimgraphError


def main() -> None:
    """Parse the arguments and run."""
    known = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(known)}; all by default")
    parser.add_argument("--data", type=Path, help="a folder with networks/ and framingham.csv")
    parser.add_argument("--against", metavar="COMMIT", help="run the suite scale on it too")
    parser.add_argument(
        "--dagitty", type=Path, metavar="FOLDER", help="dagitty's R package; by default ask Rscript"
    )
    options = parser.parse_args()
    if unknown := set(options.suites) - set(known):
        parser.error(f"unknown suite {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    if options.against and "scale" not in (options.suites or known):
        parser.error("--against is for the suite scale")
    if options.dagitty and "listings" not in (options.suites or known):
        parser.error("--dagitty is for the suite listings")
    if options.data is None:
        print("No --data folder: the rows that need third-party graphs or tables are left out.")
    elif not (options.data / "networks").is_dir():
        parser.error(f"{options.data} has no folder networks/")
    print(f"Python {platform.python_version()} on {platform.machine()}\n")
    print("| work | cimgraph | peer | times faster | note |\n| --- | --- | --- | --- | --- |")
    extras = {"scale": [options.against], "listings": [options.dagitty]}
    try:
        for name in options.suites or known:
            suite = import_module(f"benchmarks.suites.{name}")
            for row in suite.run(options.data, *extras.get(name, [])):
                print(row, flush=True)
    except CimgraphError as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
