"""The types of arguments."""

from os import PathLike
from typing import IO, Literal

Bytes = bytes | bytearray | memoryview
Path = str | PathLike[str]
Source = Path | Bytes | IO[bytes]
Target = Path | IO[bytes]

Format = Literal["g3", "g4", "tiff", "tif", "pdf", "png", "pbm"]
Coding = Literal["mh", "mr", "mmr"]
BitOrder = Literal["msb", "lsb"]
Binarize = Literal["threshold", "document", "photo"]
Contrast = Literal["lighter", "normal", "darker"]
Paper = Literal["a4", "letter", "legal"]
Resolution = str | float | tuple[float, float]


def as_bytes(data: Bytes) -> bytes:
    """Any buffer as bytes, which no other thread can change while the GIL is released."""
    return data if isinstance(data, bytes) else memoryview(data).tobytes()
