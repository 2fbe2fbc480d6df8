"""A saved notebook as a page of the site."""

from __future__ import annotations

import json
from pathlib import Path


def as_page(notebook: Path) -> dict[str, str]:
    """The page, with the saved outputs, and its pictures: the text of each file by its name."""
    files: dict[str, str] = {}
    parts = []
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        source = "".join(cell["source"])
        parts.append(source if cell["cell_type"] == "markdown" else f"````python\n{source}\n````")
        for output in cell.get("outputs", []):
            data = output.get("data") or {"text/plain": output["text"]}
            if "image/svg+xml" in data:
                name = f"images/{notebook.stem}-{len(files) + 1}.svg"
                files[name] = "".join(data["image/svg+xml"])
                parts.append(f"![The picture that the code above draws]({name})")
            else:
                parts.append(f"````{{.text .output}}\n{''.join(data['text/plain']).rstrip()}\n````")
    title, _, rest = "\n\n".join(parts).partition("\n")
    offer = f'To run the cells, <a href="{notebook.name}" download>download the notebook</a>.'
    return {**files, f"{notebook.stem}.md": f"{title}\n\n{offer}\n{rest}\n"}
