"""Bare CCITT streams, as PDFs hold them.

The keywords are the parameters of PDF's CCITTFaxDecode filter in snake case, with PDF's defaults:

| keyword | meaning |
|---|---|
| `k` | 0 for MH, positive for MR, negative for MMR (Group 4) |
| `columns`, `rows` | the size; `rows` is 0 if it is not known |
| `end_of_line` | an EOL stands before each row |
| `encoded_byte_align` | each row starts on a byte |
| `end_of_block` | an end mark closes the data |
| `black_is_1` | in the pixels 1 is black; by default 0 is, as in Pillow's mode "1" |

Pixels are rows that each start on a byte, with the leftmost pixel in its highest bit.
"""

import warnings
from dataclasses import dataclass, field

from . import _native
from ._findings import DamageWarning
from ._types import BitOrder, Bytes, as_bytes

__all__ = ["Decoded", "decode", "encode"]


@dataclass(frozen=True)
class Decoded:
    """A decoded stream."""

    pixels: bytes = field(repr=False)
    """The rows, as the filter would give them."""
    columns: int
    """Pixels in a row."""
    rows: int
    """The number of rows."""
    bytes_used: int
    """The length of the stream with its end mark. Whatever follows was left alone."""
    end_mark: bool
    """Whether the stream had its end mark."""
    damaged_rows: list[int]
    """The rows, counted from 0, that were repaired or lost."""
    lost_rows: list[int]
    """Those of the damaged rows that could not be repaired."""


def decode(
    data: Bytes,
    *,
    k: int = 0,
    columns: int = 1728,
    rows: int = 0,
    end_of_line: bool = False,
    encoded_byte_align: bool = False,
    end_of_block: bool = True,
    black_is_1: bool = False,
    damaged_rows_before_error: int = 0,
    bit_order: BitOrder = "msb",
    strict: bool = False,
    max_pixels: int | None = None,
) -> Decoded:
    """Decodes a stream. Damage is repaired and gives a `DamageWarning`, or raises `Error` with `strict=True`.

    `damaged_rows_before_error` is taken so that a whole dictionary of parameters can be passed, and has no effect.
    """
    keywords = {name: value for name, value in locals().items() if name not in ("data", "damaged_rows_before_error")}
    decoded = Decoded(**_native.ccitt_decode(as_bytes(data), keywords))
    if decoded.damaged_rows:
        damaged, lost = len(decoded.damaged_rows), len(decoded.lost_rows)
        text = f"damaged rows: {damaged - lost} repaired and {lost} lost, starting at row {decoded.damaged_rows[0]}"
        warnings.warn(text, DamageWarning, stacklevel=2)
    return decoded


def encode(
    pixels: Bytes,
    *,
    k: int = 0,
    columns: int = 1728,
    rows: int = 0,
    end_of_line: bool = False,
    encoded_byte_align: bool = False,
    end_of_block: bool = True,
    black_is_1: bool = False,
    bit_order: BitOrder = "msb",
) -> bytes:
    """Encodes whole rows of pixels."""
    keywords = {name: value for name, value in locals().items() if name != "pixels"}
    return _native.ccitt_encode(as_bytes(pixels), keywords)
