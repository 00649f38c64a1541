import io

import pytest
from PIL import Image

import huff_fax
from huff_fax import ccitt

# Two rows of 8 pixels in MMR: horizontal mode, 2 white, 3 black and V0; three times V0; and EOFB.
ROWS = b"\x2f\x78\x00\x80\x08"


def test_the_defaults_are_pdfs():
    decoded = ccitt.decode(ROWS + b"endstream", k=-1, columns=8)
    assert (decoded.pixels, decoded.rows, decoded.bytes_used, decoded.end_mark) == (b"\xc7\xc7", 2, 5, True)
    assert ccitt.decode(bytearray(ROWS), k=-1, columns=8, black_is_1=True).pixels == b"\x38\x38"
    assert ccitt.encode(b"\xc7\xc7", k=-1, columns=8) == ROWS
    # A white row of 1,728 pixels in MH, with no EOL: make-up code 1728, and terminating code 0.
    assert ccitt.encode(b"\xff" * 216, end_of_block=False) == b"\x4d\x9a\x80"


def test_group_4_is_libtiffs():
    with Image.open("drawing.png") as image:
        image.save(file := io.BytesIO(), "TIFF", compression="group4", strip_size=1 << 30)
        pixels, width = image.tobytes(), image.width
    with Image.open(file) as tiff:
        strip = file.getvalue()[tiff.tag_v2[273][0] :][: tiff.tag_v2[279][0]]
    assert ccitt.encode(pixels, k=-1, columns=width, black_is_1=True) == strip
    assert ccitt.decode(strip, k=-1, columns=width, black_is_1=True).pixels == pixels


def test_damage_and_bad_parameters():
    with pytest.warns(huff_fax.DamageWarning, match="2 lost"):
        assert ccitt.decode(ROWS, k=-1, columns=8, rows=4).damaged_rows == [2, 3]
    for options in [{"rows": 3, "strict": True}, {"columns": 0}, {"rows": -1}, {"rows": 3, "max_pixels": 8}]:
        with pytest.raises(huff_fax.Error):
            ccitt.decode(ROWS, **{"k": -1, "columns": 8, **options})
    with pytest.raises(huff_fax.Error, match="bytes of pixels"):
        ccitt.encode(b"\0" * 3, columns=16)
    with pytest.raises(TypeError):
        ccitt.decode(1000)


@pytest.mark.parametrize("adaptive", [False, True])
def test_any_bytes_come_back(adaptive):
    data = b"a fax is a facsimile. " * 100
    packed = huff_fax.compress(data, adaptive=adaptive)
    assert packed.startswith(b"\x89HUF") and len(packed) < len(data) / 2 and huff_fax.decompress(packed) == data
    with pytest.raises(huff_fax.Error, match="truncated"):
        huff_fax.decompress(packed[:-1])
    with pytest.raises(huff_fax.Error, match="too many"):
        huff_fax.decompress(packed, max_size=100)
