//! Decodes a page record by record, so that a damaged row cannot move or harm another.

use std::iter;

use super::NAME;
use super::records::{PageHeader, Record};
use crate::ccitt::{self, BitOrder, Coding, Decoded, Fault, PageDecoder, Params};
use crate::page::{Error, Finding, Page, Picture, ReadOptions, Report};

/// An EOL with fill, LSB first.
const EOL: [u8; 2] = [0x00, 0x80];

/// The records of one page.
#[derive(Clone)]
pub(in crate::formats) struct SffPage {
    pub(super) header: PageHeader,
    pub(super) records: Vec<u8>,
    pub(super) ending: Ending,
    /// What was odd about the file after this page.
    pub(super) findings: Vec<Finding>,
}

/// What comes after a page's last whole record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// The next page, or the end record.
    Marked,
    /// Nothing.
    Unmarked,
    /// A piece of a record.
    Cut,
}

/// A row that came with code words.
struct CodedRow<'a> {
    y: u32,
    codes: &'a [u8],
    is_sound: bool,
}

impl SffPage {
    pub(in crate::formats) fn decode(self, options: &ReadOptions) -> Result<(Picture, Report), Error> {
        let PageHeader { resolution, coding, width, height } = self.header;
        if coding != 0 {
            return Err(Error::Unsupported(format!("this SFF page has coding {coding}, and only 0 (MH) is defined")));
        }
        let rows: u64 = self.records().map(|record| u64::from(rows_in(&record))).sum();
        if rows == 0 {
            return Err(Error::malformed(NAME, "the page has no rows"));
        }
        let missing = u64::from(height).saturating_sub(rows).max((self.ending == Ending::Cut).into());
        options.limits.check_page(width.into(), rows + missing)?;

        let params = options.applied_to(Params { bit_order: BitOrder::LsbFirst, ..Params::new(Coding::Mh, width) });
        let (mut decoded, coded) = self.decode_records(&params)?;
        add_missing_rows(&mut decoded, missing as u32, params.stride());
        if let Some(fault) = decoded.fault.filter(|_| options.strict) {
            return Err(ccitt::Error::Damaged { row: decoded.damaged_rows[0], fault }.into());
        }
        decoded.check_saved()?;
        mend(&mut decoded, &coded, rows as u32, &params);

        let mut findings = self.findings;
        if self.ending == Ending::Unmarked && decoded.fault.is_none() {
            findings.push(Finding::no_end_mark());
        }

        let report = Report { findings, ..Report::of_fax(&params, self.records.len()) }.with_repair(&decoded);
        let mut page = Page::new(width, decoded.rows, decoded.pixels)?;
        (page.resolution, page.damaged_rows) = (resolution, decoded.damaged_rows);
        Ok((Picture::Bilevel(page), report))
    }

    pub(in crate::formats) fn own_bytes(&self) -> usize {
        self.records.len()
    }

    fn records(&self) -> impl Iterator<Item = Record<'_>> {
        iter::successors(Record::split(&self.records), |(_, rest)| Record::split(rest)).map(|(record, _)| record)
    }

    /// The page with its damaged rows left white, and the rows that came with code words.
    fn decode_records(&self, params: &Params) -> Result<(Decoded, Vec<CodedRow<'_>>), Error> {
        let mut decoder = PageDecoder::new(&Params { strict: true, ..*params }, 0)?;
        let mut page = Decoded::default();
        let mut coded = Vec::new();
        for record in self.records().filter(|record| rows_in(record) > 0) {
            let y = page.rows;
            let fault = match record {
                Record::Row(codes) => {
                    let fault = append_row(&mut decoder, codes, &mut page)?;
                    coded.push(CodedRow { y, codes, is_sound: fault.is_none() });
                    fault
                }
                Record::BadRow => Some(Fault::InvalidCode),
                _ => None,
            };
            page.rows = y + rows_in(&record);
            page.pixels.resize(page.rows as usize * params.stride(), 0);
            page.fault = page.fault.or(fault);
            page.damaged_rows.extend(fault.map(|_| y));
        }
        Ok((page, coded))
    }
}

fn add_missing_rows(page: &mut Decoded, count: u32, stride: usize) {
    page.damaged_rows.extend(page.rows..page.rows + count);
    page.rows += count;
    page.pixels.resize(page.rows as usize * stride, 0);
    page.fault = page.fault.or((count > 0).then_some(Fault::Cut));
}

/// Repairs the damaged ones of the `stored_rows`, or failing that makes each a copy of the row above.
fn mend(page: &mut Decoded, coded: &[CodedRow], stored_rows: u32, params: &Params) {
    let repaired = repair(coded, params, page);
    page.lost_rows = page.damaged_rows.iter().copied().filter(|y| repaired.binary_search(y).is_err()).collect();
    for &y in page.lost_rows.iter().filter(|y| (1..stored_rows).contains(y)) {
        let start = y as usize * params.stride();
        page.pixels.copy_within(start - params.stride()..start, start);
    }
}

fn rows_in(record: &Record) -> u32 {
    match *record {
        // Some writers keep the EOLs that end the page.
        Record::Row(codes @ [0, ..]) if holds_only_eols(codes) && codes.iter().any(|&byte| byte != 0) => 0,
        Record::Row(_) | Record::BadRow => 1,
        Record::WhiteRows(rows) => rows,
        _ => 0,
    }
}

fn holds_only_eols(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| byte.count_ones() <= 1)
}

/// Adds the pixels of a row to `page`, or tells what is wrong with it.
fn append_row(decoder: &mut PageDecoder, codes: &[u8], page: &mut Decoded) -> Result<Option<Fault>, Error> {
    let top = page.pixels.len();
    let fault = match decoder.append(codes, 1, page) {
        Ok(()) if holds_only_eols(&codes[page.bytes_used.min(codes.len())..]) => return Ok(None),
        Ok(()) => Fault::TooLong,
        Err(ccitt::Error::Damaged { fault: Fault::Cut, .. }) => Fault::TooShort,
        Err(ccitt::Error::Damaged { fault, .. }) => fault,
        Err(error) => return Err(error.into()),
    };
    page.pixels.truncate(top);
    Ok(Some(fault))
}

/// Repairs the rows that are not sound, and returns those that it could.
///
/// With their EOLs back, the rows are the stream that came down the line, which is what repair works on.
fn repair(coded: &[CodedRow], params: &Params, page: &mut Decoded) -> Vec<u32> {
    // Repair may find a row more or less than the records have, and sound rows then show how far it is out of step.
    const SLIPS: [isize; 5] = [0, 1, -1, 2, -2];

    if coded.iter().all(|row| row.is_sound) {
        return Vec::new();
    }
    let stream: Vec<u8> = coded.iter().flat_map(|row| EOL.iter().chain(row.codes)).chain(&EOL).copied().collect();
    let Ok(whole) = ccitt::decode(&stream, params) else { return Vec::new() };
    (page.repair_steps, page.repair_cut_short) = (whole.repair_steps, whole.repair_cut_short);
    let stride = params.stride();
    let found: Vec<&[u8]> = whole.pixels.chunks_exact(stride).collect();

    let mut repaired = Vec::new();
    let mut index: usize = 0;
    for row in coded {
        let place = &mut page.pixels[row.y as usize * stride..][..stride];
        if row.is_sound {
            let mut near = SLIPS.into_iter().filter_map(|slip| index.checked_add_signed(slip));
            index = near.find(|&near| found.get(near) == Some(&&*place)).unwrap_or(index);
        } else if index < found.len() && whole.lost_rows.binary_search(&(index as u32)).is_err() {
            place.copy_from_slice(found[index]);
            repaired.push(row.y);
        }
        index += 1;
    }
    repaired
}
