"""Runs the tutorial. `python -m tests.tutorial` saves it with fresh outputs."""

from pathlib import Path
from tempfile import TemporaryDirectory

import nbclient
import nbformat

TUTORIAL = Path(__file__).resolve().parents[1] / "docs" / "tutorial.ipynb"


def saved():
    return nbformat.read(TUTORIAL, as_version=4)


def executed():
    """The notebook, run from top to bottom in an empty folder."""
    notebook = saved()
    metadata = nbformat.from_dict(notebook.metadata)
    with TemporaryDirectory() as folder:
        client = nbclient.NotebookClient(
            notebook,
            timeout=600,
            record_timing=False,
            coalesce_streams=True,
            resources={"metadata": {"path": folder}},
        )
        # With no kernel folders, the kernel is this Python and not one that the user installed.
        client.km = client.create_kernel_manager()
        client.km.kernel_spec_manager.kernel_dirs = []
        client.execute(cleanup_kc=True)
    notebook.metadata = metadata  # not the version of this Python
    return notebook


if __name__ == "__main__":
    nbformat.write(executed(), TUTORIAL)
