//! One page, from its tags and bytes to upright pixels and a report.

use super::metadata::Description;
use super::stored::Stored;
use super::{bilevel, colour, compression, fax, photometric};
use crate::ccitt::StepBudget;
use crate::formats::coded::Coded;
use crate::formats::jbig;
use crate::page::orient::orient;
use crate::page::{Error, Finding, FindingKind, Page, Picture, ReadOptions, Report, Severity};

#[derive(Clone)]
pub(in crate::formats) struct TiffPage {
    stored: Box<Stored>,
    /// The bytes of the file that pay for repairing it.
    pub(in crate::formats) own_bytes: usize,
    description: Description,
    /// On what stands next to the page in the file.
    findings: Vec<Finding>,
}

impl TiffPage {
    pub(super) fn new(stored: Stored, own_bytes: usize, description: Description, findings: Vec<Finding>) -> Self {
        Self { stored: Box::new(stored), own_bytes, description, findings }
    }

    /// Repair and the search for the right tags have `steps` together.
    pub(in crate::formats) fn decode(self, options: &ReadOptions, steps: u64) -> Result<(Picture, Report), Error> {
        self.stored.check(&options.limits)?;
        let (mut picture, report) = self.pixels(options, &mut StepBudget::new(steps))?;
        let report = self.complete(report);
        if options.strict {
            report.check_complete("TIFF")?;
        }
        match &mut picture {
            Picture::Bilevel(page) => page.resolution = self.description.resolution,
            Picture::Grey(page) => page.resolution = self.description.resolution,
        }
        *picture.metadata_mut() = *self.description.metadata;
        Ok((orient(picture, self.stored.tags.orientation), report))
    }

    /// The page's fax data, if nothing but decoding stands between it and the pixels.
    pub(in crate::formats) fn coded(&self, options: &ReadOptions) -> Option<Coded<'_>> {
        let tags = &self.stored.tags;
        let is_plain = tags.is_upright() && tags.photometric == Some(photometric::WHITE_IS_ZERO);
        if !is_plain || tags.allows_uncompressed_mode() || self.stored.check(&options.limits).is_err() {
            return None;
        }
        let (params, strips) = fax::plain_strips(&self.stored, &options.limits)?;
        let report = self.complete(Report::of_fax(&params, 0));
        let Description { resolution, metadata, .. } = self.description.clone();
        let has_only_notes = report
            .findings
            .iter()
            .all(|finding| finding.severity == Severity::Note && finding.kind != FindingKind::WrongTag);
        has_only_notes.then_some(Coded { params, strips, resolution, metadata, report })
    }

    fn pixels(&self, options: &ReadOptions, budget: &mut StepBudget) -> Result<(Picture, Report), Error> {
        let (page, report) = if self.stored.tags.is_jbig() {
            self.decode_jbig(options)?
        } else if self.stored.tags.is_ccitt() || self.is_fax_in_disguise(budget) {
            fax::decode(&self.stored, options, budget)?
        } else if self.is_bilevel() {
            bilevel::decode(&self.stored, options)?
        } else {
            return colour::decode(&self.stored, &options.limits);
        };
        Ok((Picture::Bilevel(page), report))
    }

    fn decode_jbig(&self, options: &ReadOptions) -> Result<(Page, Report), Error> {
        let tags = &self.stored.tags;
        if tags.tile.is_some() {
            return Err(Error::Unsupported("TIFF with JBIG in tiles is not supported".into()));
        }
        let stated = jbig::Stated { width: tags.width, height: tags.height, inverted: tags.is_inverted() };
        jbig::decode_strips(&self.stored.chunks().collect::<Vec<_>>(), stated, options)
    }

    fn is_bilevel(&self) -> bool {
        let tags = &self.stored.tags;
        tags.is_ccitt() || tags.is_jbig() || tags.has_one_bit() && !tags.is_jpeg()
    }

    /// Whether the page holds fax data, although its Compression tag says otherwise.
    fn is_fax_in_disguise(&self, budget: &mut StepBudget) -> bool {
        let tags = &self.stored.tags;
        let is_doubtful = if tags.compression == compression::NONE {
            // A missing tag means none, and then too few bytes give a fax away.
            tags.width == 0 || self.stored.coded_len() as u64 * 8 < u64::from(tags.width) * u64::from(tags.height)
        } else {
            !compression::is_general(tags.compression)
        };
        tags.has_one_bit() && is_doubtful && fax::fits_data(&self.stored, budget)
    }

    /// Adds what the tags show to what decoding found.
    fn complete(&self, mut report: Report) -> Report {
        let tags = &self.stored.tags;
        let omissions = [
            (self.stored.lacks_counts, "StripByteCounts is missing or 0, so the data was read to its end"),
            (
                self.is_bilevel() && tags.photometric.is_none(),
                "PhotometricInterpretation is missing, so 0 was taken as white",
            ),
        ];
        report.findings.extend(found(omissions).map(|text| Finding::new(FindingKind::WrongTag, text)));
        let departures = [
            (report.coding.is_none() && report.other_coding.is_none(), "it is not in a fax coding"),
            (matches!(tags.compression, compression::MH | compression::MH_WORDS), "its rows have no EOLs"),
            (
                self.is_bilevel() && tags.photometric.is_some_and(|value| value != photometric::WHITE_IS_ZERO),
                "it may arrive as a negative, since its photometric is not 0",
            ),
            (tags.is_jbig(), "it is coded in JBIG, which many fax servers cannot read"),
            (tags.tile.is_some(), "it is stored in tiles"),
            (!tags.is_upright(), "it is stored turned or mirrored"),
            (self.description.lacks_unit, "its resolution has no unit, so it is refused or arrives twice as long"),
            (
                report.findings.iter().any(|finding| finding.kind == FindingKind::WrongTag),
                "its tags do not fit its data",
            ),
        ];
        report.departures.extend(found(departures));
        report.bytes = self.stored.coded_len() as u64;
        report.findings.extend(self.description.bad_lines());
        report.findings.extend_from_slice(&self.findings);
        report
    }
}

/// The texts whose condition holds.
fn found<const N: usize>(texts: [(bool, &'static str); N]) -> impl Iterator<Item = &'static str> {
    texts.into_iter().filter_map(|(holds, text)| holds.then_some(text))
}
