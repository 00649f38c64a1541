"""Files to files, files to pages, and pages to files."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native, _pictures
from ._findings import Finding, report
from ._page import Page
from ._types import Binarize, BitOrder, Coding, Contrast, Format, Paper, Path, Resolution, Source, Target

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL import Image
    from typing_extensions import Self

    Picture = Page | Image.Image | NDArray[Any]

Pages = str | int | Iterable[int]
Rotate = int | str | Iterable[str]
Folders = Path | Iterable[Path]


@dataclass(frozen=True)
class Converted:
    """What became of one input of `convert`."""

    input: str
    """Its name, safe to print."""
    outputs: list[pathlib.Path]
    """The files that were written. Those of a joined document stand with its last input."""
    pages: int
    """The pages that it gave."""
    notes: list[str]
    """What the command line would have said about it."""
    damaged: bool
    """Whether it gave a `DamageWarning`."""
    findings: list[Finding] = field(default_factory=list)
    """The notes, each with its kind, severity and pages."""


def convert(
    inputs: Source | Iterable[Source],
    output: Target | None = None,
    *,
    out_dir: Path | None = None,
    force: bool = False,
    format: Format | None = None,
    coding: Coding | None = None,
    bit_order: BitOrder = "msb",
    byte_align: bool = False,
    paper: Paper | None = None,
    fit: bool = False,
    straighten: bool = False,
    binarize: Binarize | None = None,
    contrast: Contrast = "normal",
    resolution: Resolution | None = None,
    square_pixels: bool = False,
    rotate: Rotate | None = None,
    header: str | None = None,
    text: bool = False,
    password: str | None = None,
    font_dirs: Folders = (),
    system_fonts: bool = True,
    pages: Pages | None = None,
    strict: bool = False,
    max_pixels: int | None = None,
    threads: int | None = None,
    width: int | None = None,
    height: int | None = None,
    input_coding: Coding | None = None,
    input_bit_order: BitOrder | None = None,
    input_byte_align: bool = False,
) -> list[Converted]:
    """Converts PDFs, text, pictures and faxes, as `huff-fax encode` and `huff-fax decode` do.

    An input is a path, bytes or a binary file. With `output`, a path or a binary file, all inputs become one document.
    Without it, each gets a file beside it or in `out_dir`; a bad input then does not stop the others, and its error
    is raised at the end. A file appears whole or not at all. Ctrl-C stops the work between pages.

    The keywords are the command line's options. `format` goes by the extension of `output`, and is otherwise "tiff".
    `resolution` is "standard", "fine", "superfine", dots per inch, or a pair. `pages` counts from 1: "1,3-5" or
    `[1, 3]`. `rotate` is 90, 180 or 270, or "180:2,4-6" for some pages, or a list of such texts. `coding`, `bit_order`
    and `byte_align` describe the output; `width`, `height` and the `input_` keywords describe a raw stream, where its
    data does not show them.
    """
    options = _options(locals(), "inputs", "output", "out_dir")
    if output is not None and out_dir is not None:
        raise _native.Error("give output or out_dir, not both")
    is_one = isinstance(inputs, (str, os.PathLike, bytes, bytearray, memoryview)) or hasattr(inputs, "read")
    sources: Any = [inputs] if is_one else inputs
    results = _native.convert([_source(source) for source in sources], output, out_dir, options)

    converted = []
    for result in results:
        findings = report(result["input"], result["findings"])
        notes = [finding.text for finding in findings]
        damaged = any(finding.severity != "note" for finding in findings)
        outputs = [pathlib.Path(path) for path in result["outputs"]]
        converted.append(Converted(result["input"], outputs, result["pages"], notes, damaged, findings))
    for result in results:
        if result["error"]:
            raise result["error"]
    return converted


class Reader:
    """The pages of a file, one at a time. The file is closed after the last, or on leaving a `with` block."""

    def __init__(self, native: _native.Reader) -> None:
        self._reader: _native.Reader | None = native
        self.findings: list[Finding] = []
        """All that has been found so far, also about pages that gave nothing."""

    def __iter__(self) -> Reader:
        return self

    def __next__(self) -> Page:
        reader = self._reader
        if reader is None:
            raise StopIteration
        page, found = reader.read()
        findings = report(reader.name, found)
        self.findings += findings
        if page is None:
            self.close()
            raise StopIteration
        return Page._of(page, findings)

    def close(self) -> None:
        """Closes a file that was given by its path. There are no more pages."""
        self._reader = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def read(
    source: Source,
    *,
    pages: Pages | None = None,
    strict: bool = False,
    max_pixels: int | None = None,
    fit: bool = False,
    straighten: bool = False,
    binarize: Binarize | None = None,
    contrast: Contrast = "normal",
    resolution: Resolution | None = None,
    square_pixels: bool = False,
    rotate: Rotate | None = None,
    text: bool = False,
    paper: Paper | None = None,
    password: str | None = None,
    font_dirs: Folders = (),
    system_fonts: bool = True,
    coding: Coding | None = None,
    width: int | None = None,
    height: int | None = None,
    bit_order: BitOrder | None = None,
    byte_align: bool = False,
) -> Reader:
    """Opens a fax, a PDF, a text or a picture, given as a path, bytes or a binary file, and yields its pages.

    A page is decoded when it is asked for. The keywords are those of `convert`; the last five describe a raw stream.
    """
    return Reader(_native.Reader(_source(source), _about_input(_options(locals(), "source"))))


def write(
    pages: Picture | Iterable[Picture],
    output: Target,
    *,
    format: Format | None = None,
    coding: Coding | None = None,
    bit_order: BitOrder = "msb",
    byte_align: bool = False,
    paper: Paper | None = None,
    fit: bool = False,
    straighten: bool = False,
    binarize: Binarize | None = None,
    contrast: Contrast = "normal",
    resolution: Resolution | None = None,
    square_pixels: bool = False,
    rotate: Rotate | None = None,
    header: str | None = None,
    font_dirs: Folders = (),
    system_fonts: bool = True,
    max_pixels: int | None = None,
    force: bool = False,
) -> list[Finding]:
    """Writes pages, Pillow images or arrays as one document, to a path or a binary file. Returns any findings.

    An array is rows of booleans with True for white, or of uint8 or uint16 greys, RGB or RGBA. One Pillow image by
    itself gives all its frames. The keywords are those of `convert`, and a file appears whole or not at all.
    """
    options = _options(locals(), "pages", "output")
    return report("write", _native.write(_pictures.each(pages), output, options))


def info(
    source: Source,
    *,
    max_pixels: int | None = None,
    threads: int | None = None,
    password: str | None = None,
    font_dirs: Folders = (),
    system_fonts: bool = True,
    coding: Coding | None = None,
    width: int | None = None,
    height: int | None = None,
    bit_order: BitOrder | None = None,
    byte_align: bool = False,
) -> dict[str, Any]:
    """What a fax file or PDF is, and whether it can be sent: the object of `huff-fax info --json`.

    The last five keywords describe a raw stream.
    """
    text, name, findings = _native.info(_source(source), _about_input(_options(locals(), "source")))
    report(name, findings)
    facts: dict[str, Any] = json.loads(text)
    return facts


def _options(arguments: dict[str, Any], *others: str) -> dict[str, Any]:
    """A function's arguments but for `others`, as the native module takes them."""
    options = {name: value for name, value in arguments.items() if name not in others}
    pages = options.get("pages")
    if pages is not None:
        options["pages"] = str(pages) if isinstance(pages, (str, int)) else ",".join(map(str, pages))
    rotate = options.get("rotate")
    if rotate is not None:
        turns = [rotate] if isinstance(rotate, (str, int)) else rotate
        options["rotate"] = [str(turn) for turn in turns if turn != 0]
    folders = options["font_dirs"]
    options["font_dirs"] = [folders] if isinstance(folders, (str, os.PathLike)) else list(folders)
    return options


def _about_input(options: dict[str, Any]) -> dict[str, Any]:
    """Where there is no output, the words for a coding describe the input."""
    for name in ("coding", "bit_order", "byte_align"):
        options[f"input_{name}"] = options.pop(name)
    return options


def _source(source: Source) -> object:
    return source.tobytes() if isinstance(source, memoryview) else source
