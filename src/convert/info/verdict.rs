//! Whether a file can be sent as it is, and the command that mends it.

use std::path::Path;

use super::facts::PageInfo;
use crate::ccitt::Hints;
use crate::convert::Word;
use crate::convert::findings::FindingsBuilder;
use crate::convert::text::quoted;
use crate::formats::Format;
use crate::page::{FAX_WIDTH, Finding, FindingKind, Resolution};
use crate::prepare::sendable::fax_resolution;
use crate::prepare::{self, label};

/// What can go wrong with a page that is sendable all the same.
pub(super) fn caution(resolution: Option<Resolution>) -> Option<Finding> {
    let text = "a superfine call fails if the receiver lacks superfine; --fit --resolution fine suits every machine";
    (fax_resolution(resolution?)? == Resolution::SUPERFINE).then(|| Finding::new(FindingKind::CallMayFail, text))
}

/// Why the file cannot be sent as it is.
pub(super) fn problems(format: Format, pages: &[PageInfo]) -> Vec<String> {
    let of_format = match format {
        Format::Tiff => None,
        Format::G3 => {
            Some("it is a raw stream, which suits mgetty; HylaFAX, Asterisk and FreeSWITCH take TIFF-F".into())
        }
        Format::G4 => Some("it is a raw G4 stream, which no fax server takes".into()),
        format => Some(format!("fax servers do not send {format} files as they are")),
    };
    let mut problems = FindingsBuilder::default();
    for page in pages {
        let of_size = prepare::problems(page.width, page.height, page.resolution);
        let mut texts: Vec<String> = of_size.iter().map(ToString::to_string).collect();
        texts.extend(page.report.departures.iter().map(ToString::to_string));
        if page.report.fault.is_some() || !page.damaged_rows.is_empty() {
            texts.push("its data is damaged".into());
        }
        problems.add_page(
            page.number,
            texts.into_iter().map(|text| Finding::new(FindingKind::CallMayFail, text)).collect(),
        );
    }
    problems.finish(Some(pages.len())).lines.into_iter().map(|line| line.text).chain(of_format).collect()
}

/// A command that makes a sendable file, with its pages upright and in proportion.
pub(super) fn mend(path: &Path, format: Format, pages: &[PageInfo], hints: &Hints) -> String {
    // `--fit` by itself takes a page that states no resolution for fine, which would squash a standard one.
    let unlabelled = pages.iter().filter(|page| page.width == FAX_WIDTH && page.resolution.is_none());
    let likely = unlabelled.map(|page| label::by_height(page.height)).find(|&likely| likely != Resolution::FINE);
    let resolution = likely.map_or(String::new(), |likely| format!(" --resolution {}", label::name(likely)));

    let file = quoted(path);
    let output =
        if path.file_name().is_some_and(|name| name == "sendable.tif") { "mended.tif" } else { "sendable.tif" };
    if *hints == Hints::default() || !matches!(format, Format::G3 | Format::G4) {
        return format!("huff-fax encode {file} --fit{resolution} -o {output}");
    }
    // Only `decode` can be told what a raw stream is.
    let flags = flags(hints);
    format!("huff-fax decode {file}{flags} --format pbm -o - | huff-fax encode - --fit{resolution} -o {output}")
}

fn flags(hints: &Hints) -> String {
    let flags = [
        hints.coding.map(|coding| format!(" --coding {}", coding.word())),
        hints.columns.map(|width| format!(" --width {width}")),
        hints.rows.map(|height| format!(" --height {height}")),
        hints.bit_order.map(|order| format!(" --bit-order {}", order.word())),
        hints.byte_aligned.filter(|&aligned| aligned).map(|_| " --byte-align".into()),
    ];
    flags.into_iter().flatten().collect()
}
