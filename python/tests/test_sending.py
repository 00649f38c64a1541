"""Text, the header line, turning and passwords."""

import io

import numpy
import pikepdf
import pytest

import huff_fax


def written(inputs, **keywords):
    out = io.BytesIO()
    huff_fax.convert(inputs, out, **keywords)
    return out.getvalue()


def pixels(source, **keywords):
    return [numpy.asarray(page) for page in huff_fax.read(source, **keywords)]


def test_text_is_known_by_its_name_or_the_keyword(tmp_path):
    (tmp_path / "cover.txt").write_text("Dear reader")
    [page] = pixels(tmp_path / "cover.txt", paper="a4")
    assert page.shape == (2292, 1728) and not page.all()
    assert (pixels(b"Dear reader", text=True, paper="a4")[0] == page).all()
    with pytest.raises(huff_fax.Error, match="this is text"):
        pixels(b"Dear reader")


def test_a_header_counts_the_pages_of_an_iterator():
    white = numpy.ones((50, 1728), bool)
    counted, stated = io.BytesIO(), io.BytesIO()
    huff_fax.write(iter([white] * 3), counted, header="of {pages}")
    huff_fax.write([white] * 3, stated, header="of 3")
    assert counted.getvalue() == stated.getvalue()
    page = pixels(counted.getvalue())[0]
    assert page[-50:].all() and not page[:-50].all()
    with pytest.raises(huff_fax.Error, match="name"):
        huff_fax.write(white, io.BytesIO(), header="{name}")


def test_rotate_takes_degrees_or_pages():
    fax = written(b"one\ftwo", text=True)
    one, two = pixels(fax)
    assert (pixels(fax, rotate=90)[0] == numpy.rot90(one, -1)).all()
    turned = pixels(fax, rotate=["180:2"])
    assert (turned[0] == one).all() and (turned[1] == numpy.rot90(two, 2)).all()
    with pytest.raises(huff_fax.Error, match="90, 180, 270"):
        pixels(fax, rotate=45)


@pytest.mark.parametrize("revision", [4, 6])
def test_either_password_opens_a_pdf(revision):
    plain, locked = written(b"secret", text=True, format="pdf"), io.BytesIO()
    pikepdf.open(io.BytesIO(plain)).save(locked, encryption=pikepdf.Encryption(user="clé", owner="Tür", R=revision))
    for password in ["clé", "Tür"]:
        assert (pixels(locked.getvalue(), password=password)[0] == pixels(plain)[0]).all()
    assert len(huff_fax.info(locked.getvalue(), password="clé")["pages"]) == 1
    with pytest.raises(huff_fax.Error, match="password is wrong"):
        pixels(locked.getvalue(), password="cle")


def test_fonts_are_looked_for_where_the_keywords_say(tmp_path):
    with pytest.warns(huff_fax.DamageWarning, match="cannot be shown"):
        pixels("漢".encode(), text=True, font_dirs=tmp_path, system_fonts=False)
    with pytest.raises(OSError, match="font folder"):
        pixels(b"a", text=True, font_dirs=[tmp_path / "missing"])
