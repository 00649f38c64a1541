//! Mending the index of a TrueType font's glyphs.
//!
//! Programs that cut a font down for a PDF often leave its `loca` table irregular: out of order, a little too long, or
//! of an unknown format. Viewers put up with that, but `skrifa` gives empty outlines.

use skrifa::Tag;
use skrifa::raw::FontRef;

/// Where `head` keeps the format of `loca`, and `maxp` the number of glyphs.
const FORMAT_AT: usize = 50;
const GLYPHS_AT: usize = 4;
/// The bytes before the table records, and of each.
const HEADER_LEN: usize = 12;
const RECORD_LEN: usize = 16;

/// The font with its glyphs in order under a new index, unless it is regular as it is or no TrueType font.
pub(in crate::render) fn repaired(data: &[u8]) -> Option<Vec<u8>> {
    let records = FontRef::new(data).ok()?.table_directory().table_records();
    let index_of = |tag: &[u8; 4]| records.iter().position(|record| record.tag() == Tag::new(tag));
    let [head, maxp, loca, glyf] = [index_of(b"head")?, index_of(b"maxp")?, index_of(b"loca")?, index_of(b"glyf")?];
    let table = |index: usize| {
        let rest = data.get(records[index].offset() as usize..).unwrap_or_default();
        &rest[..rest.len().min(records[index].length() as usize)]
    };
    let word = |index: usize, at: usize| table(index).get(at..)?.first_chunk().map(|&bytes| u16::from_be_bytes(bytes));
    let (format, count) = (word(head, FORMAT_AT)?, usize::from(word(maxp, GLYPHS_AT)?));

    let is_long = format == 1 || format > 1 && table(loca).len() >= 4 * count;
    let mut starts: Vec<usize> = if is_long {
        table(loca).as_chunks().0.iter().map(|&bytes| u32::from_be_bytes(bytes) as usize).collect()
    } else {
        table(loca).as_chunks().0.iter().map(|&bytes| 2 * usize::from(u16::from_be_bytes(bytes))).collect()
    };
    starts.truncate(count + 1);
    let glyphs = table(glyf);
    let is_whole = glyphs.len() == records[glyf].length() as usize && starts.len() > count;
    if format <= 1 && is_whole && starts.is_sorted() && starts[count] <= glyphs.len() {
        return None;
    }

    let (new_glyphs, new_index) = reordered(&starts, count, glyphs)?;
    let mut font = data.to_vec();
    font[records[head].offset() as usize + FORMAT_AT..][..2].copy_from_slice(&1_u16.to_be_bytes());
    for (index, bytes) in [(glyf, new_glyphs), (loca, new_index)] {
        font.resize(font.len().next_multiple_of(4), 0);
        let place = [font.len() as u32, bytes.len() as u32].map(u32::to_be_bytes).concat();
        font[HEADER_LEN + RECORD_LEN * index + 8..][..8].copy_from_slice(&place);
        font.extend(bytes);
    }
    Some(font)
}

/// The glyphs in order, and their long index. Each ends where the next in the table begins, whichever that is.
fn reordered(starts: &[usize], count: usize, glyphs: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
    let mut sorted = starts.to_vec();
    sorted.sort_unstable();
    let (mut new_glyphs, mut new_index) = (Vec::new(), 0_u32.to_be_bytes().to_vec());
    for glyph in 0..count {
        if let Some(&start) = starts.get(glyph).filter(|&start| starts.get(glyph + 1) != Some(start)) {
            let next = sorted.get(sorted.partition_point(|&other| other <= start));
            new_glyphs
                .extend(glyphs.get(start..next.map_or(glyphs.len(), |&end| end.min(glyphs.len()))).unwrap_or_default());
        }
        // Only a hostile index uses the same bytes over and over.
        if new_glyphs.len() > 2 * glyphs.len() {
            return None;
        }
        new_index.extend((new_glyphs.len() as u32).to_be_bytes());
    }
    Some((new_glyphs, new_index))
}
