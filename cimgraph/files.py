"""Reading and writing users' files. All text is decoded here."""

from __future__ import annotations

import codecs
import os
import re
import stat
import sys
import time
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cimgraph.errors import (
    ArgumentTypeError,
    CimgraphWarning,
    FileError,
    LimitError,
    MissingFileError,
    ParseError,
)
from cimgraph.limits import MAX_FILE_BYTES

FilePath = str | os.PathLike[str]

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACES = str.maketrans("\xa0\u2007\u202f", "   ", "\u200b\ufeff")


def plain(text: str) -> str:
    """One spelling for texts that look alike: composed accents, and no odd or invisible spaces."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text.translate(_ODD_SPACES))


def source_name(path: FilePath) -> str:
    """What messages call the file. `-` is standard input."""
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def parsing(source: str | None) -> Iterator[None]:
    """Put the name of the file into the place of any `ParseError` raised inside."""
    try:
        yield
    except ParseError as error:
        raise ParseError(error.reason, error.line, error.column, error.source or source) from None


def read_bytes(path: FilePath, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file, or of standard input for `-`, if it is at most `limit` bytes."""
    if not isinstance(path, str | os.PathLike):
        raise ArgumentTypeError(f"expected the path of a file, not {type(path).__name__}")
    try:
        if path == "-":
            data = sys.stdin.buffer.read(limit + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                data = file.read(limit + 1)
    except FileNotFoundError:
        raise MissingFileError(f"there is no file {source_name(path)}") from None
    except (OSError, ValueError) as error:
        raise FileError(f"cannot read {source_name(path)}: {_cause(error)}") from None
    if len(data) > limit:
        raise LimitError(f"{source_name(path)} is larger than the limit of {limit >> 20:,} MiB")
    return data


def read_text(path: FilePath, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> str:
    """The text of a file, however it was saved."""
    return decode(read_bytes(path, limit), source_name(path), encoding)


def decode(data: bytes | str, source: str | None = None, encoding: str | None = None) -> str:
    """Text with `\\n` line ends, composed accents, ordinary spaces and no byte-order mark.

    Bytes that are not Unicode are read as Windows-1252, with a warning, since a code page leaves no
    mark to tell it by.
    """
    if isinstance(data, bytes):
        data = _to_text(data, source, encoding)
    if not isinstance(data, str):
        raise ArgumentTypeError(f"expected text, not {type(data).__name__}")
    if "\0" in data:
        raise ParseError("this is not plain text: it has NUL characters", source=source)
    text = data.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Ctrl-Z ends some files from DOS programs.
    return plain(text.rstrip("\x1a"))


def _to_text(data: bytes, source: str | None, encoding: str | None) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data[:4096])
    try:
        return data.decode(known or "utf-8")
    except LookupError:
        raise ParseError(f"unknown encoding '{encoding}'", source=source) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if known is None and b"\0" not in data and not _partly_utf8(data):
            with suppress(UnicodeError):
                text = data.decode("cp1252")
                warnings.warn(
                    f"{source or 'the text'} is not UTF-8 (see line {line}), so it was read as "
                    "Windows-1252; if names look wrong, save it as UTF-8",
                    CimgraphWarning,
                    stacklevel=2,
                )
                return text
        what = f"valid {known}" if known else "text in one known encoding"
        raise ParseError(f"this is not {what}; save it as UTF-8", line, source=source) from None


def _partly_utf8(data: bytes) -> bool:
    """A code page's bytes can pass for UTF-8 by chance, as `É”` does, but seldom and oddly."""
    text = data.decode("utf-8", "replace")
    invalid = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return valid > invalid or bool(re.search("[\xa0-\xff\u2010-\u22ff]", text))


def _unmarked_utf16(head: bytes) -> str | None:
    """Text that is mostly Latin letters, digits and signs has a zero in every other byte."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def write_file(path: FilePath, content: str | bytes) -> None:
    """Write a whole file, text as UTF-8, or leave what was there untouched."""
    data = content.encode() if isinstance(content, str) else content
    try:
        existing = os.stat(path) if os.path.exists(path) else None
        if existing and not stat.S_ISREG(existing.st_mode):
            Path(path).write_bytes(data)  # a device or a pipe must not be replaced
            return
        if existing and not os.access(path, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".cimgraph-{os.urandom(6).hex()}.tmp")
        try:
            draft.write_bytes(data)
            if existing:
                draft.chmod(stat.S_IMODE(existing.st_mode))
            _replace(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except (OSError, ValueError) as error:
        cause = (
            "its folder does not exist" if isinstance(error, FileNotFoundError) else _cause(error)
        )
        raise FileError(f"cannot write {os.fspath(path)}: {cause}") from None


def _replace(draft: Path, target: Path) -> None:
    """On Windows a virus scanner or an indexer may hold the target for a moment."""
    for attempt in range(7):
        with suppress(PermissionError):
            return os.replace(draft, target)
        time.sleep(0.01 * 2**attempt)
    return os.replace(draft, target)


def _cause(error: Exception) -> str:
    if isinstance(error, IsADirectoryError):
        return "it is a folder"
    return str(getattr(error, "strerror", None) or error).lower()
