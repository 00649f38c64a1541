//! Small readers for PDF objects.

use hayro_interpret::hayro_syntax::object::{Array, Dict, MaybeRef, Name, Object};
use hayro_interpret::hayro_syntax::xref::XRef;
use hayro_interpret::kurbo::{Affine, Rect};

pub(super) fn catalog(xref: &XRef) -> Dict<'_> {
    xref.get(xref.root_id()).unwrap_or_default()
}

/// Whether the entry `key` is the name `name`.
pub(super) fn has_name(dict: &Dict, key: &str, name: &str) -> bool {
    dict.get::<Name>(key).is_some_and(|value| *value == *name.as_bytes())
}

/// An entry that inline images may give under a short key.
pub(super) fn entry<'a>(dict: &Dict<'a>, short: &str, long: &str) -> Option<Object<'a>> {
    dict.get(short).or_else(|| dict.get(long))
}

/// The elements of an array, or else the object alone.
pub(super) fn one_or_many(object: Option<Object<'_>>) -> Vec<Object<'_>> {
    match object {
        Some(Object::Array(array)) => array.iter().collect(),
        other => other.into_iter().collect(),
    }
}

/// The elements of an array that is mostly references, and `None` for each that leads nowhere.
pub(super) fn elements<'a>(array: &Array<'a>, xref: &'a XRef) -> Vec<Option<Object<'a>>> {
    let resolve = |element| match element {
        MaybeRef::Ref(id) => xref.get(id.into()),
        MaybeRef::NotRef(object) => Some(object),
    };
    array.raw_iter().map(resolve).collect()
}

pub(super) fn numbers(dict: &Dict, key: &str) -> Vec<f32> {
    dict.get::<Array>(key).map_or_else(Vec::new, |array| array.iter().collect())
}

/// The `Matrix` of a form or a pattern.
pub(super) fn matrix(dict: &Dict) -> Affine {
    dict.get("Matrix").map_or(Affine::IDENTITY, Affine::new)
}

pub(super) fn rectangle(dict: &Dict, key: &str) -> Option<Rect> {
    let corners: Vec<f64> = dict.get::<Array>(key)?.iter().take(4).collect();
    <[f64; 4]>::try_from(corners).ok().map(|[x0, y0, x1, y1]| Rect::new(x0, y0, x1, y1).abs())
}

/// An image's width and height, unless it has no pixels.
pub(super) fn image_size(dict: &Dict) -> Option<(u32, u32)> {
    let side = |short, long| dict.get::<u32>(short).or_else(|| dict.get(long)).filter(|&side| side > 0);
    Some((side("W", "Width")?, side("H", "Height")?))
}

/// PDFDocEncoding's codes 0x80 to 0xA0. The others that are in use are those of Latin-1.
const UNLIKE_LATIN_1: &str = "•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\u{FFFD}€";

/// Gives `None` if PDFDocEncoding lacks one of the characters.
pub(super) fn pdf_doc_encoded(text: &str) -> Option<Vec<u8>> {
    let unlike_latin_1 = |character| Some(0x80 + UNLIKE_LATIN_1.chars().position(|known| known == character)? as u8);
    text.chars().map(|character| unlike_latin_1(character).or(character.try_into().ok())).collect()
}

/// Decodes a text string: UTF-16 or UTF-8 behind a byte order mark, and otherwise PDFDocEncoding.
pub(super) fn text_string(bytes: &[u8]) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    let unlike_latin_1 = |byte: u8| UNLIKE_LATIN_1.chars().nth(byte.checked_sub(0x80)?.into());
    match bytes {
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest).into_owned(),
        _ => bytes.iter().map(|&byte| unlike_latin_1(byte).unwrap_or(byte.into())).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_strings_have_three_encodings() {
        assert_eq!(text_string(b"K\xF6ln \xA0 \x95\x84"), "Köln € Ł—");
        assert_eq!(text_string(b"\xFE\xFF\x01\x41\0o"), "Ło");
        assert_eq!(text_string(b"\xEF\xBB\xBF\xC5\x81o"), "Ło");
    }
}
