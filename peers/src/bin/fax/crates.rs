//! The `hayro-ccitt` and `fax` crates, brought to the same job: packed pixels in or out.

use huff_fax::ccitt::Coding;

use crate::pages::Page;

/// Both crates give colour changes. This fills the black runs a byte at a time, as libtiff does.
struct Canvas<'a> {
    rows: std::slice::ChunksExactMut<'a, u8>,
    width: u32,
}

impl hayro_ccitt::Decoder for Canvas<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        let Some(row) = self.rows.next() else { return };
        row.fill(0);
        for run in changes.chunks(2) {
            let (start, end) = (run[0] as usize, *run.get(1).unwrap_or(&self.width) as usize);
            if start < end {
                let (first, last) = (start / 8, (end - 1) / 8);
                let (head, tail) = (0xFF >> (start % 8), 0xFF << (7 - (end - 1) % 8));
                if first == last {
                    row[first] |= head & tail;
                } else {
                    row[first] |= head;
                    row[first + 1..last].fill(0xFF);
                    row[last] = tail;
                }
            }
        }
    }
}

fn canvas<'a>(page: &Page, pixels: &'a mut [u8]) -> Canvas<'a> {
    Canvas { rows: pixels.chunks_exact_mut(page.stride()), width: page.width }
}

pub fn hayro_decode(stream: &[u8], page: &Page, coding: Coding, pixels: &mut [u8]) {
    use hayro_ccitt::{DecodeSettings, EncodingMode};
    let settings = DecodeSettings {
        columns: page.width,
        rows: page.height,
        end_of_block: true,
        end_of_line: coding != Coding::Mmr,
        rows_are_byte_aligned: false,
        encoding: match coding {
            Coding::Mh => EncodingMode::Group3_1D,
            Coding::Mr => EncodingMode::Group3_2D,
            Coding::Mmr => EncodingMode::Group4,
        },
        strict: true,
        cancel: Default::default(),
    };
    hayro_ccitt::decode(stream, &mut canvas(page, pixels), &settings).expect("hayro-ccitt decodes the stream");
}

/// MH or MMR; the crate has no MR.
pub fn fax_decode(stream: &[u8], page: &Page, coding: Coding, pixels: &mut [u8]) {
    let mut canvas = canvas(page, pixels);
    let paint = |changes: &[u32]| hayro_ccitt::Decoder::push_row(&mut canvas, changes);
    let bytes = stream.iter().copied();
    match coding {
        Coding::Mmr => fax::decoder::decode_g4(bytes, page.width, Some(page.height), paint),
        _ => fax::decoder::decode_g3(bytes, paint),
    }
    .expect("fax decodes the stream");
}

/// MMR, the only coding that the crate writes.
pub fn fax_encode(page: &Page) -> Vec<u8> {
    let mut encoder = fax::encoder::Encoder::new(fax::VecWriter::new());
    for row in page.pixels.chunks_exact(page.stride()) {
        let colour = |x: usize| if row[x / 8] << (x % 8) >= 0x80 { fax::Color::Black } else { fax::Color::White };
        let Ok(()) = encoder.encode_line((0..page.width as usize).map(colour), page.width);
    }
    let Ok(writer) = encoder.finish();
    writer.finish()
}
