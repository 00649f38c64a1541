//! CALS type 1 drawings (MIL-R-28002): sixteen records of text, and then one page in MMR.

use crate::ccitt::{self, Coding, Params};
use crate::page::orient::orient_page;
use crate::page::{Error, Finding, FindingKind, Page, Picture, ReadOptions, Report, Resolution};

const NAME: &str = "CALS";
const RECORD_LEN: usize = 128;
const HEADER_LEN: usize = 16 * RECORD_LEN;
/// What the first record starts with, in the editions of MIL-STD-1840.
const FIRST_NAMES: [&str; 4] = ["srcdocid:", "specversion:", "version: MIL-STD-1840", "rorient:"];
/// Files are filled up to a whole record or block with one of these.
const PADDING: &[u8] = b"\0 ^\x1A\xFF";
/// Up to this many bytes after the page are too few to hold another.
const MAX_NOISE: usize = 8;

pub(super) fn is_cals(head: &[u8]) -> bool {
    let starts_with = |name: &str| head.get(..name.len()).is_some_and(|is| is.eq_ignore_ascii_case(name.as_bytes()));
    FIRST_NAMES.into_iter().any(starts_with)
}

/// The records, each `name: value`.
struct Header<'a>(&'a [u8]);

impl Header<'_> {
    fn value(&self, name: &str) -> Option<&str> {
        self.0.chunks(RECORD_LEN).find_map(|record| {
            let text = record.utf8_chunks().next()?.valid();
            let (key, value) = text.split_once(':')?;
            let value = value.split(|c: char| c.is_control()).next()?;
            key.trim().eq_ignore_ascii_case(name).then_some(value.trim())
        })
    }

    /// A value such as `001728,002200`.
    fn pair(&self, name: &str) -> Option<(u32, u32)> {
        let (first, second) = self.value(name)?.split_once(',')?;
        Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
    }

    fn resolution(&self) -> Option<Resolution> {
        let dpi = self.value("rdensty")?.parse().ok()?;
        Resolution::new(dpi, dpi)
    }

    /// The orientation as TIFF numbers it, or `None` if the record makes no sense.
    ///
    /// Both angles run anticlockwise: that of a row from the page's x axis, and that of the way to the next row from
    /// the row. ImageMagick measures the second from the x axis too, which shows where it gives 0 or 180.
    fn orientation(&self) -> Option<u8> {
        if self.value("rorient").is_none_or(|value| value.is_empty() || value.eq_ignore_ascii_case("NONE")) {
            return Some(1);
        }
        match self.pair("rorient")? {
            (0, 270) => Some(1),
            (180, 90) => Some(2),
            (180, 270) => Some(3),
            (0, 90) => Some(4),
            (270, 90 | 0) => Some(5),
            (270, 270 | 180) => Some(6),
            (90, 90 | 180) => Some(7),
            (90, 270 | 0) => Some(8),
            _ => None,
        }
    }
}

pub(super) fn decode(file: &[u8], options: &ReadOptions) -> Result<(Picture, Report), Error> {
    let (header, data) = file.split_at_checked(HEADER_LEN).ok_or(Error::malformed(NAME, "the header is cut short"))?;
    let header = Header(header);
    if header.value("rtype").and_then(|value| value.parse().ok()).is_some_and(|kind: u32| kind != 1) {
        return Err(Error::Unsupported("this CALS file is not of type 1; save it untiled, or as a TIFF".into()));
    }
    let Some((width @ 1.., height)) = header.pair("rpelcnt") else {
        return Err(Error::malformed(NAME, "no rpelcnt record gives the size of a drawing"));
    };
    options.limits.check_page(width.into(), height.into())?;

    let params = options.applied_to(Params { rows: height, ..Params::new(Coding::Mmr, width) });
    let mut decoded = ccitt::decode(data, &params)?;
    let mut findings = Vec::new();
    if let Some(longer) = with_extra_rows(data, &params, &decoded) {
        findings.push(Finding::new(
            FindingKind::WrongHeader,
            format!("the data has {} rows, but rpelcnt says {height}", longer.rows),
        ));
        decoded = longer;
    }
    findings.extend(finding_on_rest(&data[decoded.bytes_used..]));
    let orientation = header.orientation().unwrap_or_else(|| {
        findings.push(Finding::new(
            FindingKind::WrongHeader,
            "the rorient record is no orientation, so the page was left as it is",
        ));
        1
    });

    let report = Report { findings, ..Report::of_fax(&params, decoded.bytes_used) }.with_repair(&decoded);
    let mut page = Page::new(width, decoded.rows, decoded.pixels)?;
    (page.resolution, page.damaged_rows) = (header.resolution(), decoded.damaged_rows);
    Ok((Picture::Bilevel(orient_page(page, orientation)), report))
}

/// The whole page, if its data goes on cleanly below the stated height.
fn with_extra_rows(data: &[u8], params: &Params, stated: &ccitt::Decoded) -> Option<ccitt::Decoded> {
    if stated.end_mark || stated.fault.is_some() {
        return None;
    }
    let whole = ccitt::decode(data, &Params { rows: 0, strict: true, ..*params }).ok()?;
    (whole.end_mark && whole.rows > stated.rows).then_some(whole)
}

/// What to say of the bytes after the page, unless they are padding.
fn finding_on_rest(rest: &[u8]) -> Option<Finding> {
    let len = rest.iter().rposition(|byte| !PADDING.contains(byte))? + 1;
    if len <= MAX_NOISE {
        return Some(Finding::trailing_bytes(len));
    }
    Some(Finding::new(
        FindingKind::DataLeftOut,
        format!("{len} bytes after the last row of the drawing could not be read"),
    ))
}
