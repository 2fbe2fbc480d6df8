"""The manual's picture of the playground: `python -m benchmarks.screenshot`.

It needs playwright, Pillow, Chromium and npm, and writes docs/images/playground.png.
"""

from __future__ import annotations

import io
from pathlib import Path

from PIL import Image

from benchmarks.playground import SETTLED, offline_page

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "images" / "playground.png"

TEXT = """\
# A path that no DAG holds
# F joins A to C. In M they are separated.
mixture {
  A [pos="0,0"]  B [pos="1,1.4"]
  C [pos="2,0"]  T [mixing, pos="3,1.4"]
  T -> {B C}
  dag { A -> B }
  dag { B -> C }
}
expect {
  A _||_ C
  not A _||_ C | B
  not A _||_ C in fused
}
"""


def main() -> None:
    with offline_page(TEXT) as (page, address):
        page.set_viewport_size({"width": 1280, "height": 800})
        page.goto(f"{address}#between=A&between=C")
        page.evaluate(SETTLED)
        shot = Image.open(io.BytesIO(page.screenshot(animations="disabled")))
    # With a palette the file is less than half the size.
    shot.quantize().save(PICTURE, optimize=True)
    print(f"Wrote {PICTURE.name} ({PICTURE.stat().st_size / 1000:.0f} kB)")


if __name__ == "__main__":
    main()
