import io
import multiprocessing
import os
import pickle
import threading

import numpy
import pytest
from PIL import Image, ImageSequence

import huff_fax

TIFFS = ["letter-mh.tif", "letter-mmr.tif", "form-mr.tif", "form-mh-strips.tif", "drawing-mmr-tiles.tif"]


@pytest.mark.parametrize("name", [*TIFFS, "three-pages.tif", "drawing-lzw.tif", "drawing.png"])
def test_pixels_are_pillows(name):
    with Image.open(name) as file:
        frames = [frame.convert("1") for frame in ImageSequence.Iterator(file)]
    for page, frame in zip(huff_fax.read(name), frames, strict=True):
        assert (page.to_pil().mode, (page.width, page.height), page.damaged_rows) == ("1", frame.size, [])
        assert page.to_pil().tobytes() == frame.tobytes()
        array = numpy.asarray(page)
        assert array.dtype == bool and numpy.array_equal(array, numpy.asarray(frame))


def test_a_raw_stream_needs_no_description_and_heeds_one():
    with Image.open("letter.png") as letter:
        assert next(huff_fax.read("letter-netpbm.g3")).to_pil().tobytes() == letter.tobytes()
    with pytest.raises(huff_fax.Error, match="does not decode as described"):
        huff_fax.read("letter-netpbm.g3", coding="mmr", width=100)


def test_every_kind_of_source_gives_the_same_pages(desk):
    data, pages = (desk / "three-pages.tif").read_bytes(), list(huff_fax.read("three-pages.tif"))
    later = io.BytesIO(b"header" + data)
    later.seek(6)
    reading, writing = os.pipe()

    def feed():
        with open(writing, "wb") as end:
            end.write(data)

    threading.Thread(target=feed).start()
    with open("three-pages.tif", "rb") as file, open(reading, "rb") as pipe:
        for source in [desk / "three-pages.tif", data, bytearray(data), memoryview(data), later, file, pipe]:
            assert list(huff_fax.read(source)) == pages
    assert list(huff_fax.read(data, pages=[3, 1])) == [pages[2], pages[0]]


def test_a_page_is_read_when_it_is_asked_for():
    reader = huff_fax.read(b"P4 8 1 \xf0P4 8 2 \xf0")
    assert next(reader).pixels == b"\xf0"
    with pytest.raises(huff_fax.Error, match="page 2: broken PBM"):
        next(reader)
    assert list(reader) == []


def test_damage_warns_or_raises():
    with pytest.warns(huff_fax.DamageWarning, match="noisy-letter.g3: page 1: .*damaged rows") as caught:
        page = next(huff_fax.read("noisy-letter.g3"))
    assert len(page.damaged_rows) > 100 and caught[0].filename == __file__
    with pytest.raises(huff_fax.Error, match="is damaged"):
        list(huff_fax.read("noisy-letter.g3", strict=True))


def test_a_lost_last_page_warns(desk):
    huff_fax.convert("three-pages.tif", "ours.tif")
    with Image.open("ours.tif") as file:
        file.seek(2)
        data = (desk / "ours.tif").read_bytes()[: file.tag_v2[273][0]]
    with pytest.warns(huff_fax.DamageWarning, match="page 3: .*left out"):
        assert len(list(huff_fax.read(data))) == 2


def test_bad_input_raises_at_once_and_prints_nothing(capfd):
    with pytest.raises(FileNotFoundError, match="absent.tif"):
        huff_fax.read("absent.tif")
    for data, words in [(b"", "empty"), (b"Dear reader", "this is text"), (b"II*\0\xff\xff\0\0", "broken TIFF")]:
        with pytest.raises(huff_fax.Error, match=words):
            huff_fax.read(data)
    with pytest.raises(huff_fax.Error, match="over the limit"):
        next(huff_fax.read("letter-mh.tif", max_pixels=1000))
    for options in [{"coding": "g5"}, {"width": -1}, {"pages": "0"}, {"resolution": "best"}]:
        with pytest.raises(huff_fax.Error):
            huff_fax.read("letter-mh.tif", **options)
    with pytest.raises(TypeError, match="binary mode"):
        huff_fax.read(io.StringIO("text"))
    with pytest.raises(TypeError, match="a path, bytes or a binary file"):
        huff_fax.read(17)
    assert capfd.readouterr() == ("", "")


def test_what_a_file_object_raises_comes_through():
    class Failing:
        def read(self, size):
            raise LookupError("mine")

    with pytest.raises(LookupError, match="mine"):
        huff_fax.read(Failing())


def test_a_page_shows_in_proportion_and_can_be_pickled():
    page = huff_fax.Page(16, 49, b"\xff\0" * 49, "standard")
    assert Image.open(io.BytesIO(page._repr_png_())).size == (16, 102)
    assert repr(page) == "<huff_fax.Page 16 x 49 at 204 x 98 dpi>" and page.to_pil().info["dpi"] == (204, 98)
    assert pickle.loads(pickle.dumps(page)) == page


def first_page(name):
    return next(huff_fax.read(name))


def test_a_forked_process_reads_pdfs_too():
    huff_fax.convert("letter-mh.tif", "letter.pdf")
    page = first_page("letter.pdf")
    assert page == first_page("letter-mh.tif")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(first_page, ["letter.pdf"]).get(60) == page


def test_info_is_the_commands_object():
    facts = huff_fax.info("three-pages.tif")
    assert (facts["file"], facts["format"], facts["sendable"]) == ("three-pages.tif", "tiff", False)
    assert [page["width"] for page in facts["pages"]] == [page.width for page in huff_fax.read("three-pages.tif")]
    with pytest.raises(huff_fax.Error, match="not a fax"):
        huff_fax.info("letter.png")
