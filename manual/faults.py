"""What can be wrong with a built site. This reads the HTML, so it sees what a browser would."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str] = set()
        self.addresses: list[tuple[str, str]] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for key, value in attrs:
            if value and key == "id":
                self.anchors.add(value)
            elif value and key in ("href", "src", "data", "xlink:href"):
                self.addresses.append((tag, value))


def faults(site: Path, names: Iterable[str]) -> Iterator[str]:
    """Each broken link or anchor, thing loaded from another host, and name with no entry."""
    site = site.resolve()
    pages = {path: _Page(path) for path in sorted(site.rglob("*.html"))}
    for path, page in pages.items():
        where = path.relative_to(site)
        for tag, address in page.addresses:
            url = urlsplit(address)
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if url.scheme or url.netloc:
                if tag != "a" and url.scheme != "data":
                    yield f"{where} loads {address} from another host"
            elif not (target.is_file() and target.is_relative_to(site)):
                yield f"{where} links to {address}, which is not in the site"
            elif target in pages and unquote(url.fragment) not in {"", *pages[target].anchors}:
                yield f"{where} links to {address}, which has no such anchor"
    for sheet in sorted(site.rglob("*.css")):
        remote = r"""(?:url\(|@import)\s*["']?((?:https?:)?//[^"')]+)"""
        for address in re.findall(remote, sheet.read_text(encoding="utf-8")):
            yield f"{sheet.relative_to(site)} loads {address} from another host"
    anchors = {anchor for page in pages.values() for anchor in page.anchors}
    yield from (f"the public name {name} has no entry" for name in names if name not in anchors)
