//! Checks clean streams, and turns them into other streams, without ever making pixels.

use std::mem;
use std::ops::Range;

use super::Params;
use super::decode::clean::{self, Halt};
use super::decode::cursor::{Codes, Cursor, Step};
use super::encode::stream::StreamWriter;
use super::row::Row;
use crate::cpu::Cpu;

/// A part of a page that is coded by itself.
#[derive(Clone, Copy)]
pub(crate) struct Strip<'a> {
    pub(crate) data: &'a [u8],
    /// 0 if it is not known.
    pub(crate) rows: u32,
}

/// How a clean strip ended. The first three fields are those of [`Decoded`](super::Decoded).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StripEnd {
    pub(crate) rows: u32,
    pub(crate) bytes_used: usize,
    pub(crate) end_mark: bool,
    pub(crate) met_uncompressed_mode: bool,
}

/// A page as one stream.
pub(crate) struct Recoded {
    pub(crate) data: Vec<u8>,
    pub(crate) rows: u32,
    /// One for each strip that the page came from.
    pub(crate) ends: Vec<StripEnd>,
}

/// How each strip ends, if the page is clean: it has rows, none is damaged or missing, and it is within the limits.
pub(crate) fn check(strips: &[Strip], params: &Params) -> Option<Vec<StripEnd>> {
    let mut cursor = cursor_for(strips, params)?;
    read_page(&mut cursor, strips, |cursor, data| clean::read(cursor, data, |_, _, _| {}).ok())
}

/// A page that is clean, as [`check`] has it, coded as `to` says.
///
/// Plain code words are copied wherever they fit, and the other rows are coded from their changes. So the result is
/// that of decoding and encoding, unless the page's encoder chose other modes than the standard does.
pub(crate) fn recode(strips: &[Strip], from: &Params, to: &Params) -> Option<Recoded> {
    if from.columns != to.columns {
        return None;
    }
    let mut cursor = cursor_for(strips, from)?;
    let mut recoder = Recoder {
        stream: StreamWriter::new(to, strips.iter().map(|strip| strip.data.len()).sum()),
        last: Row::new(to.columns),
        inverse: (from.black_is_1 != to.black_is_1).then(|| Row::new(to.columns)),
    };
    let ends = read_page(&mut cursor, strips, |cursor, data| recoder.put_strip(cursor, data))?;
    let rows = ends.iter().map(|end| end.rows).sum();
    (to.rows == 0 || to.rows == rows).then(|| Recoded { data: recoder.stream.finish(), rows, ends })
}

/// A cursor in the dialect of the first strip.
fn cursor_for(strips: &[Strip], params: &Params) -> Option<Cursor> {
    /// Enough to see that the likeliest dialect is the wrong one, and too few to cost anything if it is right.
    const FIRST_ROWS: u32 = 8;

    params.check_columns().ok()?;
    let first = strips.first()?;
    let mut cursor = Cursor::new(&Params { rows: first.rows, ..*params });
    let sample = params.bit_order.to_msb_first(&first.data[..first.data.len().min(cursor.sample_bytes())]);
    while cursor.rows < FIRST_ROWS {
        match cursor.look(&sample) {
            Ok(Step::Row) => cursor.accept(),
            Ok(Step::End { .. }) => break,
            Err(_) => {
                cursor.choose_framing(&sample);
                break;
            }
        }
    }
    Some(cursor)
}

/// Has `read_strip` go through the MSB-first data of each strip, for as long as all is well.
fn read_page(
    cursor: &mut Cursor,
    strips: &[Strip],
    mut read_strip: impl FnMut(&mut Cursor, &[u8]) -> Option<Halt>,
) -> Option<Vec<StripEnd>> {
    let mut ends = Vec::with_capacity(strips.len());
    let mut rows = 0;
    for strip in strips {
        cursor.params.rows = strip.rows;
        let data = cursor.params.bit_order.to_msb_first(strip.data);
        let Halt::End { end, mark } = read_strip(cursor, &data)? else { return None };
        if cursor.rows < strip.rows {
            return None;
        }
        rows += cursor.rows;
        cursor.params.check_rows(rows).ok()?;
        ends.push(StripEnd {
            rows: cursor.rows,
            bytes_used: end.div_ceil(8),
            end_mark: mark,
            met_uncompressed_mode: cursor.met_uncompressed_mode,
        });
    }
    (rows > 0).then_some(ends)
}

/// Adds strips to a stream.
struct Recoder {
    stream: StreamWriter,
    /// The last row of the strips so far. If the page is inverted, the last row that was written.
    last: Row,
    /// Room for a row, if the page is inverted.
    inverse: Option<Row>,
}

impl Recoder {
    fn put_strip(&mut self, cursor: &mut Cursor, data: &[u8]) -> Option<Halt> {
        match &mut self.inverse {
            None => self.put_upright(cursor, data),
            Some(inverse) => clean::read(cursor, data, |cpu, cursor, count| {
                for _ in 0..count {
                    inverse.set_inverse(&cursor.row);
                    self.stream.put_row(cpu, inverse, &self.last);
                    mem::swap(inverse, &mut self.last);
                }
            })
            .ok(),
        }
    }

    fn put_upright(&mut self, cursor: &mut Cursor, data: &[u8]) -> Option<Halt> {
        let Self { stream, last, .. } = self;
        // Code words that wait to be copied, so that those of many rows go in one piece.
        let mut waiting: Option<Range<usize>> = None;
        let stop = clean::read(cursor, data, |cpu, cursor, count| {
            // A strip is coded against a white row, but in the stream it follows the strip before.
            let is_first = cursor.rows == count;
            let fits = |codes: &Codes| codes.one_dimensional == stream.next_is_1d() && !is_first;
            let codes = cursor.plain_codes.clone().filter(fits).map(|codes| codes.bits);
            match (&mut waiting, codes) {
                (Some(waiting), Some(codes)) if waiting.end == codes.start => waiting.end = codes.end,
                (_, Some(codes)) if !stream.rows_abut() => stream.copy_codes(cpu, data, codes),
                (_, codes) => {
                    copy(cpu, stream, data, mem::replace(&mut waiting, codes));
                    if waiting.is_none() {
                        stream.put_row(cpu, &cursor.row, if is_first { last } else { &cursor.draft });
                    }
                }
            }
            for _ in 1..count {
                copy(cpu, stream, data, waiting.take());
                stream.put_row(cpu, &cursor.row, &cursor.row);
            }
        });
        copy(Cpu::best(), stream, data, waiting);
        if cursor.rows > 0 {
            last.set(cursor.row.changes());
        }
        stop.ok()
    }
}

fn copy(cpu: Cpu, stream: &mut StreamWriter, data: &[u8], codes: Option<Range<usize>>) {
    if let Some(codes) = codes {
        stream.copy_codes(cpu, data, codes);
    }
}

#[cfg(test)]
mod tests;
