"""Builds the README and `docs/` as a site. `.ci/check-manual` runs it through MkDocs."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
