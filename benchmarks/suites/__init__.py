"""One module for each suite, with `run(data: Path | None) -> Iterator[Row]`."""
