//! Warnings about a page that will not look, or travel, as the user expects.

use super::options::{Direction, Options};
use crate::formats::{Format, WriteOptions};
use crate::page::{Page, Resolution};
use crate::prepare;
use crate::prepare::sendable::{FAX_WIDTH, fax_resolution, is_sendable_pair};

/// A page with less ink than this share is nearly all white. One line of print has three times as much.
const FAINTEST: f64 = 0.0005;
/// A page with more is nearly all black.
const DARKEST: f64 = 0.9;

/// `204 x 98 dpi`.
pub(super) fn dpi(resolution: Resolution) -> String {
    let [x, y] = [resolution.x_dpi(), resolution.y_dpi()].map(|dpi| (dpi * 100.0).round() / 100.0);
    format!("{x} x {y} dpi")
}

/// Whether greys have become a page on which nothing can be seen.
pub(super) fn about_ink(page: &Page, options: &Options) -> Option<String> {
    let (words, rest) = page.pixels().as_chunks();
    let words = words.iter().map(|&word| u64::from_ne_bytes(word)).chain(rest.iter().map(|&byte| byte.into()));
    let black: u64 = words.map(|word| u64::from(word.count_ones())).sum();
    // Fitting puts white margins beside a narrow picture, which do not count.
    let margin =
        page.rows().fold(page.stride(), |margin, row| row[..margin].iter().take_while(|&&byte| byte == 0).count());
    let margins = if options.prepare.fit { (16 * margin as u32).min(page.width() / 4 * 3) } else { 0 };
    let share = black as f64 / (f64::from(page.width() - margins) * f64::from(page.height()));
    let (colour, contrast) = match share {
        ..FAINTEST => ("white", "darker"),
        DARKEST.. => ("black", "lighter"),
        _ => return None,
    };
    let remedy = match options.prepare.method().binarize {
        _ if options.direction == Direction::Decode => "`huff-fax encode` with --binarize".into(),
        prepare::Binarize::Threshold => "--binarize document or photo".into(),
        _ => format!("--contrast {contrast}"),
    };
    Some(format!("the page came out nearly all {colour}; if the original is not, try {remedy}"))
}

/// What the hints about an output go by.
pub(super) struct Outlook<'a> {
    pub(super) width: u32,
    pub(super) resolution: Option<Resolution>,
    pub(super) was_fax: bool,
    pub(super) options: &'a Options,
    pub(super) write: &'a WriteOptions,
}

impl Outlook<'_> {
    pub(super) fn hints(&self) -> impl Iterator<Item = String> {
        [self.about_resolution(), self.about_width()].into_iter().flatten()
    }

    fn about_resolution(&self) -> Option<String> {
        let format = self.write.format;
        let Some(resolution) = self.resolution else {
            if self.options.square_pixels {
                return Some("the resolution is not known, so nothing was stretched; give --resolution".into());
            }
            return (self.was_fax && matches!(format, Format::Tiff | Format::Pdf)).then(|| FINE_ASSUMED.into());
        };
        if self.options.prepare.fit && !is_sendable_pair(resolution) {
            return Some(format!("{} is no fax resolution, so the page cannot be sent", dpi(resolution)));
        }
        if format == Format::Png && !self.options.square_pixels && resolution.x_dpi() > 1.5 * resolution.y_dpi() {
            let at = dpi(resolution);
            return Some(format!("at {at} the page looks squashed in most viewers; --square-pixels stretches it"));
        }
        let fax = fax_resolution(resolution).filter(|&fax| fax != Resolution::FINE)?;
        let advice = match format {
            Format::G3 if fax == Resolution::STANDARD => "send it with mgetty's `sendfax -n`, and decode it",
            Format::G3 | Format::G4 => "decode it",
            _ => return None,
        };
        let name = prepare::label::name(fax);
        Some(format!(
            "a raw stream cannot state that the page has {name} resolution; {advice} with --resolution {name}"
        ))
    }

    fn about_width(&self) -> Option<String> {
        if self.write.format != Format::G4 || self.width == FAX_WIDTH {
            return None;
        }
        let align = if self.write.byte_align { " --byte-align" } else { "" };
        Some(format!("a G4 stream does not state its width; decode it with --coding mmr --width {}{align}", self.width))
    }
}

pub(super) const FINE_ASSUMED: &str =
    "the resolution is not known, so fine was assumed; if the page looks squashed, give --resolution standard";
