//! The records that follow the document's header. The first byte of each tells its kind.

use crate::page::{FAX_WIDTHS, Resolution};

const LONG_ROW: u8 = 0;
const LONGEST_SHORT_ROW: u8 = 216;
const PAGE_HEADER: u8 = 254;
/// With a length of 0 a bad row, and otherwise the writer's own notes.
const OTHER: u8 = 255;
/// The bytes of a page header after its kind and its length.
const PAGE_HEADER_LEN: u8 = 16;

pub(super) enum Record<'a> {
    /// MH code words, LSB first. If the file ends in them, as many as there are.
    Row(&'a [u8]),
    WhiteRows(u32),
    /// A row that the receiver could not decode, or a byte that starts no record.
    BadRow,
    UserInformation,
    Page(PageHeader),
    /// The end of the document.
    End,
    /// The file ends in the first bytes of a record.
    Cut,
}

#[derive(Clone, Copy)]
pub(super) struct PageHeader {
    pub(super) resolution: Option<Resolution>,
    /// 0 stands for MH. No other was ever defined.
    pub(super) coding: u8,
    pub(super) width: u32,
    /// 0 if the writer did not know it.
    pub(super) height: u32,
}

impl<'a> Record<'a> {
    /// The record that `data` starts with, and what follows it.
    pub(super) fn split(data: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let take = |len: usize, from: &'a [u8]| from.split_at(len.min(from.len()));
        let row = |(codes, rest)| (Self::Row(codes), rest);
        Some(match *data {
            [] => return None,
            [LONG_ROW, low, high, ref rest @ ..] => row(take(u16::from_le_bytes([low, high]).into(), rest)),
            [LONG_ROW, ..] | [PAGE_HEADER | OTHER] => (Self::Cut, &[]),
            [len @ ..=LONGEST_SHORT_ROW, ref rest @ ..] => row(take(len.into(), rest)),
            [OTHER, 0, ref rest @ ..] => (Self::BadRow, rest),
            [OTHER, len, ref rest @ ..] => (Self::UserInformation, take(len.into(), rest).1),
            [PAGE_HEADER, 0, ref rest @ ..] => (Self::End, rest),
            // The older way to end a document: a page header with 255, which otherwise means 300 dpi, and no rows.
            [PAGE_HEADER, len @ PAGE_HEADER_LEN, 255, 0, ..] if !has_rows(&data[2..]) => {
                (Self::End, take(len.into(), &data[2..]).1)
            }
            [PAGE_HEADER, len, ref rest @ ..] => match rest.get(..len.into()).map(PageHeader::read) {
                Some(Some(header)) => (Self::Page(header), &rest[len.into()..]),
                None if len == PAGE_HEADER_LEN => (Self::Cut, &[]),
                _ => (Self::BadRow, &data[1..]),
            },
            [kind, ref rest @ ..] => (Self::WhiteRows((kind - LONGEST_SHORT_ROW).into()), rest),
        })
    }
}

impl PageHeader {
    fn read(fields: &[u8]) -> Option<Self> {
        let [vertical, horizontal, coding, _, width_low, width_high, height_low, height_high, ..] = *fields else {
            return None;
        };
        let width = u16::from_le_bytes([width_low, width_high]).into();
        let height = u16::from_le_bytes([height_low, height_high]).into();
        let header = Self { resolution: resolution(horizontal, vertical), coding, width, height };
        // A header of another length is believed only if all else is as usual: it may be the code of a row.
        let is_usual = fields.len() == PAGE_HEADER_LEN.into() || header.resolution.is_some() && coding == 0;
        (width > 0 && is_usual).then_some(header)
    }
}

/// Whether the fields of a page header state a width, and are followed by more than padding.
fn has_rows(fields: &[u8]) -> bool {
    let Some((header, rest)) = fields.split_at_checked(PAGE_HEADER_LEN.into()) else { return false };
    PageHeader::read(header).is_some() && rest.iter().take(3).any(|&byte| byte != 0) && rest[0] != PAGE_HEADER
}

/// Each axis has its own code.
fn resolution(horizontal: u8, vertical: u8) -> Option<Resolution> {
    let x_dpi = match horizontal {
        0 => Resolution::FINE.x_dpi(),
        255 => 300.0,
        254 => 400.0,
        _ => return None,
    };
    let y_dpi = match vertical {
        0 => Resolution::STANDARD.y_dpi(),
        1 => Resolution::FINE.y_dpi(),
        255 => 300.0,
        254 if horizontal == 0 => Resolution::SUPERFINE.y_dpi(),
        254 => 400.0,
        _ => return None,
    };
    Resolution::new(x_dpi, y_dpi)
}

/// Whether `data` starts with the header of an ordinary fax page. No MH row holds these bytes.
pub(super) fn starts_fax_page(data: &[u8]) -> bool {
    let [PAGE_HEADER, PAGE_HEADER_LEN, 0 | 1, 0, 0, 0, low, high, ..] = *data else { return false };
    FAX_WIDTHS.contains(&u16::from_le_bytes([low, high]).into())
}
