//! What a user can do about a finding, and notes about a page that will not look, or travel, as expected.

use super::options::{Direction, Options};
use crate::formats::{Format, WriteOptions};
use crate::page::{FAX_WIDTH, Finding, FindingKind, Resolution};
use crate::prepare::sendable::{fax_resolution, is_sendable_pair};
use crate::prepare::{Binarize, Contrast, label};

/// Adds the option to try, where there is one.
pub(super) fn add_remedy(finding: &mut Finding, options: &Options) {
    let (how, is_decoding) = (&options.prepare, options.direction == Direction::Decode);
    let other_greys = |contrast| match how.method().binarize {
        _ if is_decoding => "`huff-fax encode` with --binarize",
        Binarize::Threshold => "--binarize document or photo",
        _ => contrast,
    };
    finding.text += &match finding.kind {
        FindingKind::WidthAssumed => "; if that is wrong, decode with --width".into(),
        FindingKind::GreysReduced if !how.fit && how.binarize.is_none() && !is_decoding => {
            " at 50%; see --binarize for other ways".into()
        }
        FindingKind::NearlyWhite => format!("; if the original is not, try {}", other_greys("--contrast darker")),
        FindingKind::NearlyBlack => format!("; if the original is not, try {}", other_greys("--contrast lighter")),
        FindingKind::FaintMarksDropped if how.contrast == Contrast::Darker => "; --binarize photo keeps them".into(),
        FindingKind::FaintMarksDropped => "; to keep them, try --contrast darker".into(),
        FindingKind::SheetSmall => "; --straighten cuts it out".into(),
        _ => String::new(),
    };
}

/// A page on its way into an output.
pub(super) struct OutgoingPage<'a> {
    pub(super) width: u32,
    pub(super) resolution: Option<Resolution>,
    pub(super) was_fax: bool,
    pub(super) options: &'a Options,
    pub(super) write: &'a WriteOptions,
}

impl OutgoingPage<'_> {
    pub(super) fn findings(&self) -> impl Iterator<Item = Finding> {
        [self.about_resolution(), self.about_width()].into_iter().flatten()
    }

    fn about_resolution(&self) -> Option<Finding> {
        let format = self.write.format;
        let Some(resolution) = self.resolution else {
            if self.options.square_pixels {
                let text = "the resolution is not known, so nothing was stretched; give --resolution";
                return Some(Finding::new(FindingKind::OptionIgnored, text));
            }
            return (self.was_fax && matches!(format, Format::Tiff | Format::Pdf)).then(label::fine_assumed);
        };
        if self.options.prepare.fit && !is_sendable_pair(resolution) {
            let text = format!("{resolution} is no fax resolution, so the page cannot be sent");
            return Some(Finding::new(FindingKind::CallMayFail, text));
        }
        if format == Format::Png && !self.options.square_pixels && resolution.x_dpi() > 1.5 * resolution.y_dpi() {
            let text = format!("at {resolution} the page looks squashed in most viewers; --square-pixels stretches it");
            return Some(Finding::new(FindingKind::OutputAdvice, text));
        }
        let fax = fax_resolution(resolution).filter(|&fax| fax != Resolution::FINE)?;
        let advice = match format {
            Format::G3 if fax == Resolution::STANDARD => "send it with mgetty's `sendfax -n`, and decode it",
            Format::G3 | Format::G4 => "decode it",
            _ => return None,
        };
        let name = label::name(fax);
        let text =
            format!("a raw stream cannot state that the page has {name} resolution; {advice} with --resolution {name}");
        Some(Finding::new(FindingKind::OutputAdvice, text))
    }

    fn about_width(&self) -> Option<Finding> {
        if self.write.format != Format::G4 || self.width == FAX_WIDTH {
            return None;
        }
        let (width, align) = (self.width, if self.write.byte_align { " --byte-align" } else { "" });
        let text = format!("a G4 stream does not state its width; decode it with --coding mmr --width {width}{align}");
        Some(Finding::new(FindingKind::OutputAdvice, text))
    }
}
