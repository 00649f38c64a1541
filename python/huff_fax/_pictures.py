"""Pillow images and arrays in the forms that the library takes. Neither package is imported unless it is in use."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from . import _native
from ._page import Page

if TYPE_CHECKING:
    from PIL import Image

_ORIENTATION = 0x0112
_X_RESOLUTION = 0x011A


def each(pages: Any) -> Iterator[_native.Page | _native.Samples]:
    """The pictures of an iterable, the frames of one image, or one page or array."""
    if _is_image(pages):
        from PIL import ImageSequence

        # A camera attaches previews and other views to its photo, and those are no pages.
        pages = [pages] if pages.format == "MPO" else ImageSequence.Iterator(pages)
    elif isinstance(pages, Page) or hasattr(pages, "__array__") and not _is_stack(pages):
        pages = [pages]
    return map(_picture, pages)


def _is_image(value: object) -> bool:
    return "PIL.Image" in sys.modules and isinstance(value, sys.modules["PIL.Image"].Image)


def _is_stack(array: Any) -> bool:
    """Whether an array's first axis counts pages. Otherwise a third axis is the channels of a pixel."""
    shape: tuple[int, ...] = getattr(array, "shape", ())
    return len(shape) > 3 or len(shape) == 3 and shape[2] > 4


def _picture(value: Any) -> _native.Page | _native.Samples:
    if isinstance(value, Page):
        return value._page
    if _is_image(value):
        return _from_image(value)
    if hasattr(value, "__array__"):
        return _from_array(value)
    raise TypeError(f"expected a Page, a Pillow image or an array, not {type(value).__name__}")


def _from_image(image: Image.Image) -> _native.Page | _native.Samples:
    # PNG states whole dots per metre, which Pillow does not round. For a TIFF that states nothing, it says 1.
    x_dpi, y_dpi = (round(float(dpi), 1) for dpi in image.info.get("dpi", (0, 0)))
    resolution = (x_dpi, y_dpi) if 1 < x_dpi <= 100_000 and 1 < y_dpi <= 100_000 else None
    # Pillow turns a TIFF as it loads it, and leaves all other formats to the caller.
    orientation = image.getexif().get(_ORIENTATION, 1)
    # For a photo whose Exif states no resolution, it makes up 72 dpi.
    if image.format in ("JPEG", "MPO") and resolution == (72, 72) and _X_RESOLUTION not in image.getexif():
        resolution = resolution if image.info.get("jfif_unit") in (1, 2) else None
    if orientation != 1:
        from PIL import ImageOps

        _load_without_mapping(image)
        image = ImageOps.exif_transpose(image) or image
        if resolution and orientation in (5, 6, 7, 8):
            resolution = (y_dpi, x_dpi)
    if image.mode == "1":
        return _native.Page(image.width, image.height, image.tobytes("raw", "1;I"), resolution, [])
    if image.mode.startswith("I;16"):
        high = 0 if image.mode == "I;16B" else 1
        return _native.Samples(image.size, 1, image.tobytes()[high::2], resolution)
    if image.mode in ("I", "F"):
        raise _native.Error(f'mode "{image.mode}" does not say which value is white; convert the image to "L"')
    if image.mode not in ("L", "LA", "RGB", "RGBA") or "transparency" in image.info:
        image = image.convert("RGBA")
    return _native.Samples(image.size, len(image.mode), image.tobytes(), resolution)


def _load_without_mapping(image: Any) -> None:
    """Pillow maps an uncompressed file that has a name, and then garbles a TIFF that is to be turned."""
    name, image.filename = getattr(image, "filename", ""), ""
    try:
        image.load()
    finally:
        image.filename = name


def _from_array(value: object) -> _native.Page | _native.Samples:
    import numpy

    array = numpy.asarray(value)
    if array.ndim == 2 and array.dtype == numpy.bool_:
        return _native.Page(array.shape[1], array.shape[0], numpy.packbits(~array, axis=1).tobytes(), None, [])
    if array.dtype == numpy.uint16:
        array = (array >> 8).astype(numpy.uint8)
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.dtype != numpy.uint8 or array.ndim not in (2, 3) or channels > 4:
        raise _native.Error(
            "an array must be rows of booleans, or of uint8 or uint16 with up to 4 channels, "
            f"not {array.dtype} of shape {array.shape}"
        )
    return _native.Samples((array.shape[1], array.shape[0]), channels, array.tobytes(), None)
