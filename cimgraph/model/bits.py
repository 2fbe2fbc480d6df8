"""Sets of small numbers, such as DAG indices, held as the bits of one int."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import compress
from typing import TypeVar

T = TypeVar("T")

_DIGITS = bytes.maketrans(b"01", b"\0\1")


def lowest(bits: int) -> int:
    """The smallest member of a set that is not empty."""
    return (bits & -bits).bit_length() - 1


def members(bits: int) -> Iterator[int]:
    """The members, smallest first."""
    digits = bin(bits)[:1:-1]
    place = digits.find("1")
    while place >= 0:
        yield place
        place = digits.find("1", place + 1)


def select(things: Iterable[T], bits: int) -> Iterator[T]:
    """The things at the places that `bits` holds. On a large set this beats `members`."""
    return compress(things, bin(bits).encode().translate(_DIGITS)[:1:-1])


def bit_set(numbers: Collection[int]) -> int:
    """The set of these numbers, in time linear in the largest."""
    octets = bytearray(max(numbers, default=0) // 8 + 1)
    for number in numbers:
        octets[number >> 3] |= 1 << (number & 7)
    return int.from_bytes(octets, "little")


def repeated(pattern: int, period: int, length: int) -> int:
    """`pattern`, again every `period` bits, up to `length` bits."""
    while period < length:
        pattern |= pattern << period
        period *= 2
    return pattern & ((1 << length) - 1)
