"""Fax files in Python: CCITT Group 3 and Group 4, fax TIFF, JBIG, SFF, CALS and PDF.

`convert` turns files into files, `read` and `write` go to and from pages in memory, and `info` says what a file is.
`ccitt` codes bare streams, as PDFs hold them. `compress` and `decompress` are a Huffman coder for any bytes.

Bad input raises `Error`, and a file that cannot be opened `OSError`. Damage gives a `DamageWarning`, or an `Error`
with `strict=True`. The GIL is released during all work.
"""

from . import ccitt
from ._files import Converted, Reader, convert, info, read, write
from ._findings import DamageWarning, Finding
from ._huffman import compress, decompress
from ._native import VERSION as _VERSION
from ._native import Error
from ._page import Page

__version__: str = _VERSION

__all__ = [
    "Converted",
    "DamageWarning",
    "Error",
    "Finding",
    "Page",
    "Reader",
    "ccitt",
    "compress",
    "convert",
    "decompress",
    "info",
    "read",
    "write",
]
