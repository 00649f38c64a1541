import _thread
import io
import itertools
import os
import pickle

import numpy
import pytest
from PIL import Image, ImageSequence

import huff_fax


def frames(file):
    with Image.open(file) as image:
        return [numpy.asarray(frame.convert("1")) for frame in ImageSequence.Iterator(image)]


def test_pages_images_and_arrays_come_out_alike():
    page = next(huff_fax.read("drawing.png"))
    white, image = numpy.asarray(page), page.to_pil()
    greys = white.astype(numpy.uint8) * 255
    pictures = [page, white, numpy.asfortranarray(white), greys, greys.astype(numpy.uint16) * 257]
    pictures += [numpy.dstack([greys] * 3), *(image.convert(mode) for mode in ["1", "L", "P", "RGB", "CMYK"])]
    pictures += [Image.merge("LA", [Image.new("L", image.size, 0), Image.fromarray(~greys)])]
    huff_fax.write(iter(pictures), "out.tif", coding="mmr")
    written = frames("out.tif")
    assert len(written) == len(pictures) and all(numpy.array_equal(frame, white) for frame in written)


def test_one_value_may_hold_one_page_or_many():
    stack = numpy.ones((3, 5, 9), bool)
    with Image.open("three-pages.tif") as three:
        for pages, count in [(stack[0], 1), (stack, 3), (three, 3), (next(huff_fax.read("letter.png")), 1)]:
            huff_fax.write(pages, file := io.BytesIO())
            assert len(frames(file)) == count


def test_an_images_resolution_is_kept():
    image = Image.new("L", (20, 10), 255)
    image.info["dpi"] = (203.9874, 97.9932)
    huff_fax.write(image, "out.tif")
    assert next(huff_fax.read("out.tif")).resolution == (204, 98)


def test_a_failure_leaves_the_old_file(desk):
    (desk / "out.tif").write_bytes(b"old")
    before, good = sorted(os.listdir()), numpy.ones((2, 2), bool)
    for pages, error in [([good, "text"], TypeError), ([good, good * 0.5], huff_fax.Error), ([], huff_fax.Error)]:
        with pytest.raises(error):
            huff_fax.write(pages, "out.tif")
    with pytest.raises(FileNotFoundError):
        huff_fax.convert(["letter.png", "absent.png"], "out.tif")
    with pytest.raises(huff_fax.Error, match="is an input"):
        huff_fax.convert("letter-mh.tif", "letter-mh.tif")
    assert (desk / "out.tif").read_bytes() == b"old" and sorted(os.listdir()) == before


def test_convert_takes_the_commands_options():
    results = huff_fax.convert(["drawing.png", "three-pages.tif"], "out.tif", fit=True, coding="mr", pages="1")
    assert [(result.pages, [str(path) for path in result.outputs]) for result in results] == [(1, []), (1, ["out.tif"])]
    with Image.open("out.tif") as image:
        assert (image.n_frames, image.width, image.info["dpi"], image.tag_v2[292]) == (2, 1728, (204, 196), 1)
    huff_fax.convert("three-pages.tif", "page.png")
    assert numpy.array_equal(frames("page-3.png")[0], frames("three-pages.tif")[2])
    with pytest.raises(huff_fax.Error, match="G3 stream"):
        huff_fax.convert("letter.png", "out.g3", coding="mmr")


def test_a_batch_goes_on_and_then_raises():
    with pytest.warns(huff_fax.DamageWarning), pytest.raises(huff_fax.Error, match="make: this is text"):
        huff_fax.convert(["make", "noisy-letter.g3", "form-mr.tif"], out_dir="out", format="pdf")
    assert sorted(os.listdir("out")) == ["form-mr.pdf", "noisy-letter.pdf"]


def test_ctrl_c_stops_a_conversion_and_leaves_nothing():
    class Endless:
        """More pages than a TIFF holds, so that only the interruption ends the work without an error."""

        data = itertools.cycle(b"P4 1728 64 " + bytes(216 * 64))
        calls = 0

        def read(self, size):
            self.calls += 1
            if self.calls == 20:
                _thread.interrupt_main()
            return bytes(itertools.islice(self.data, size))

    before, source = sorted(os.listdir()), Endless()
    with pytest.raises(KeyboardInterrupt):
        huff_fax.convert(source, "out.tif")
    assert source.calls < 50_000 and sorted(os.listdir()) == before


def test_a_photo_is_turned_and_its_preview_is_no_page(tmp_path):
    photo = Image.new("L", (64, 32), 255)
    photo.paste(0, (0, 0, 16, 16))
    exif = Image.Exif()
    exif[0x0112] = 6
    photo.save(tmp_path / "turned.jpg", exif=exif, dpi=(200, 100))
    photo.save(tmp_path / "views.mpo", exif=exif, save_all=True, append_images=[photo.resize((16, 8))])
    photo.save(tmp_path / "turned.tif", exif=exif, dpi=(200, 100))
    for name in ["turned.jpg", "views.mpo", "turned.tif"]:
        huff_fax.convert(tmp_path / name, tmp_path / "file.tif")
        with Image.open(tmp_path / name) as image:
            huff_fax.write(image, tmp_path / "image.tif")
        pages = list(huff_fax.read(tmp_path / "image.tif"))
        assert [(page.width, page.height) for page in pages] == [(32, 64)], name
        assert pages == list(huff_fax.read(tmp_path / "file.tif")), name


def test_a_write_that_returns_none_is_believed_only_if_the_position_moves():
    class Full:
        def write(self, data):
            return None

    class Response(io.BytesIO):
        def write(self, data):
            super().write(data)

    page = huff_fax.Page(8, 1, b"\x0f")
    with pytest.raises(OSError, match="returned None"):
        huff_fax.write(page, Full())
    huff_fax.write(page, response := Response(), format="pbm")
    assert response.getvalue() == b"P4\n8 1\n\x0f"


def test_findings_have_a_kind_and_pages(tmp_path):
    with pytest.warns(huff_fax.DamageWarning) as caught:
        [converted] = huff_fax.convert("noisy-letter.g3", tmp_path / "out.pbm")
    finding = pickle.loads(pickle.dumps(converted)).findings[-1]
    assert (finding.kind, finding.severity, finding.pages) == ("rows_repaired", "damage", [1])
    assert finding.text == converted.notes[-1] and caught[0].message.finding.kind == "rows_repaired"
    assert huff_fax.write(numpy.full((9, 9), 100, numpy.uint8), tmp_path / "grey.tif")[0].kind == "greys_reduced"


def test_straighten_sets_a_crooked_page_level():
    bars = numpy.ones((600, 800), bool)
    bars[100:500:40, 100:700] = bars[101:500:40, 100:700] = bars[102:500:40, 100:700] = False
    crooked = Image.fromarray(bars).rotate(3, fillcolor=1)
    crooked.save("crooked.png")
    huff_fax.write(crooked, "written.tif", straighten=True)
    huff_fax.convert("crooked.png", "converted.tif", straighten=True)
    pages = [next(huff_fax.read(name)) for name in ["written.tif", "converted.tif"]]
    for page in [*pages, next(huff_fax.read("crooked.png", straighten=True))]:
        assert ((~numpy.asarray(page)).sum(axis=1) > 500).sum() >= 10
    assert (~numpy.asarray(next(huff_fax.read("crooked.png")))).sum(axis=1).max() < 200


def test_the_colours_of_an_array_count_as_contrast():
    colours = numpy.full((200, 300, 3), 237, numpy.uint8)
    colours[100:103, 50:250] = (255, 255, 100)  # as bright as the paper
    huff_fax.write(colours, "out.tif", binarize="document")
    assert not numpy.asarray(next(huff_fax.read("out.tif")))[101, 55:245].any()
