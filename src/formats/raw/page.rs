//! One page of a raw stream.

use crate::ccitt::{self, Decoded, Detection, Params, Probe, Strip};
use crate::formats::coded::Coded;
use crate::page::{Error, Finding, FindingKind, Page, Picture, ReadOptions, Report, Resolution};

/// Up to this many bytes after a page are a modem's noise, and not a lost page.
pub(super) const MAX_NOISE: usize = 64;
/// Up to this many bytes after a damaged row are the rest of that row.
const MAX_DEBRIS: usize = 8;

/// The bytes of one page, and their settings.
#[derive(Clone)]
pub(in crate::formats) struct RawPage {
    pub(super) data: Vec<u8>,
    pub(super) detection: Detection,
    pub(super) resolution: Option<Resolution>,
    /// The data was cut from the stream at an end mark.
    pub(super) has_end_mark: bool,
    /// Bytes of noise after the page.
    pub(super) trailing: usize,
}

impl RawPage {
    pub(in crate::formats) fn decode(self, options: &ReadOptions) -> Result<(Picture, Report), Error> {
        let params = options.applied_to(self.detection.params);
        let decoded = ccitt::decode(&self.data, &params)?;

        let mut report = self.report().with_repair(&decoded);
        if !decoded.end_mark && params.rows == 0 && decoded.fault.is_none() && self.trailing == 0 {
            report.findings.push(Finding::no_end_mark());
        }
        report.findings.extend(self.unread(&params, &decoded)?);
        if options.strict {
            report.check_complete("stream")?;
        }
        let mut page = Page::new(params.columns, decoded.rows, decoded.pixels)?;
        (page.resolution, page.damaged_rows) = (self.resolution, decoded.damaged_rows);
        Ok((Picture::Bilevel(page), report))
    }

    /// The page's fax data, if it is known where the page ends.
    pub(in crate::formats) fn coded(&self, options: &ReadOptions) -> Option<Coded<'_>> {
        let params = options.applied_to(self.detection.params);
        (self.has_end_mark || params.rows > 0).then(|| Coded {
            params,
            strips: vec![Strip { data: &self.data, rows: params.rows }],
            resolution: self.resolution,
            metadata: Box::default(),
            report: self.report(),
        })
    }

    pub(in crate::formats) fn own_bytes(&self) -> usize {
        self.data.len()
    }

    /// What is known before the page is decoded.
    fn report(&self) -> Report {
        let Detection { params, width_assumed, .. } = self.detection;
        let findings = [
            width_assumed.then_some(Finding::width_assumed(params.columns)),
            (self.trailing > 0).then_some(Finding::trailing_bytes(self.trailing)),
        ];
        Report { findings: findings.into_iter().flatten().collect(), ..Report::of_fax(&params, self.data.len()) }
    }

    /// What to say of the data that gave no rows.
    fn unread(&self, params: &Params, decoded: &Decoded) -> Result<Option<Finding>, Error> {
        let rest = &self.data[decoded.bytes_used..];
        let (is_damaged, is_all_read) = (decoded.fault.is_some(), params.is_only_eols(rest));
        // Repair passes over the rows below a stated height.
        if params.rows > 0 && (is_damaged || !is_all_read) {
            let rows = Probe::new(params, false)?.measure(&self.data, 0).good_rows;
            if rows > decoded.rows {
                return Ok(Some(Finding::extra_rows(rows - decoded.rows)));
            }
        }
        Ok(match rest.len() {
            _ if is_all_read => None,
            len if is_damaged && !decoded.end_mark => (len > MAX_DEBRIS).then_some(Finding::unread_bytes(len)),
            len @ ..=MAX_NOISE => Some(Finding::trailing_bytes(len)),
            len => Some(Finding::new(
                FindingKind::DataLeftOut,
                format!("{len} bytes after the page's last row could not be read"),
            )),
        })
    }
}
