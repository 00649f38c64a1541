"""A black-and-white page."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _native
from ._findings import Finding
from ._types import Bytes, Resolution, as_bytes

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray
    from PIL import Image


class Page:
    """A black-and-white page.

    `numpy.asarray(page)` gives booleans with True for white, and a notebook shows it as a picture.
    """

    __slots__ = ("_page", "findings", "notes")

    notes: list[str]
    """What was assumed, overruled or damaged when the page was read."""
    findings: list[Finding]
    """The same, each with its kind and severity."""

    def __init__(
        self,
        width: int,
        height: int,
        pixels: Bytes,
        resolution: Resolution | None = None,
        damaged_rows: Iterable[int] = (),
    ) -> None:
        """Makes a page from packed rows, laid out as `pixels` describes."""
        self._page = _native.Page(width, height, as_bytes(pixels), resolution, list(damaged_rows))
        self.notes, self.findings = [], []

    @classmethod
    def _of(cls, native: _native.Page, findings: list[Finding]) -> Page:
        page = cls.__new__(cls)
        page._page, page.notes, page.findings = native, [finding.text for finding in findings], findings
        return page

    @property
    def width(self) -> int:
        """Pixels in a row."""
        return self._page.width

    @property
    def height(self) -> int:
        """Rows in the page."""
        return self._page.height

    @property
    def pixels(self) -> bytes:
        """The rows as in a PBM file: each starts on a byte, the leftmost pixel is its highest bit, and 1 is black."""
        return self._page.pixels

    @property
    def resolution(self) -> tuple[float, float] | None:
        """Dots per inch along a row and down the page, if the file states them. Fax pixels are not square."""
        return self._page.resolution

    @property
    def damaged_rows(self) -> list[int]:
        """The rows, counted from 0, that were repaired or lost."""
        return self._page.damaged_rows

    @property
    def sender(self) -> str | None:
        """Who sent the fax, as the file has it. It may hold control characters."""
        return self._page.sender

    @property
    def date(self) -> str | None:
        """When the fax was received, as the file has it: usually `YYYY:MM:DD HH:MM:SS`."""
        return self._page.date

    def to_pil(self) -> Image.Image:
        """The page as a Pillow image of mode "1", with its resolution in `info["dpi"]`."""
        from PIL import Image

        image = Image.frombytes("1", (self.width, self.height), self.pixels, "raw", "1;I")
        if self.resolution:
            image.info["dpi"] = self.resolution
        return image

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        import numpy

        if copy is False:
            raise ValueError("a page's pixels are packed, so an array of them is always a copy")
        packed = numpy.frombuffer(self.pixels, numpy.uint8).reshape(self.height, -1)
        return numpy.asarray(numpy.unpackbits(~packed, axis=1, count=self.width).view(numpy.bool_), dtype)

    def _repr_png_(self) -> bytes:
        return self._page.preview()

    def __repr__(self) -> str:
        resolution = " at {:g} x {:g} dpi".format(*self.resolution) if self.resolution else ""
        return f"<huff_fax.Page {self.width} x {self.height}{resolution}>"

    def __eq__(self, other: object) -> bool:
        return self._page == other._page if isinstance(other, Page) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the pixels, the resolution and the damaged rows, but not the file's tags."""
        return Page, (self.width, self.height, self.pixels, self.resolution, self.damaged_rows)
