"""Huffman coding for any bytes, in the `.huf` format of the command line."""

from . import _native
from ._types import Bytes, as_bytes


def compress(data: Bytes, *, adaptive: bool = False) -> bytes:
    """Huffman-codes `data`. `adaptive` codes in one pass, with a tree that follows the data."""
    return _native.compress(as_bytes(data), adaptive)


def decompress(data: Bytes, *, max_size: int | None = None) -> bytes:
    """Restores what `compress` made. Raises `Error` if it is damaged, or stands for more than `max_size` bytes."""
    return _native.decompress(as_bytes(data), max_size)
