//! What the tags say of a page besides how to decode it: its resolution, and where it came from.

use std::io::{Read, Seek};

use super::directory::{Directory, TiffFile};
use super::tag;
use crate::formats::density::pixel_aspect;
use crate::page::{Error, Finding, FindingKind, Metadata, Resolution, Text};

/// Bytes that are kept of a text. A sender has 20, but other programs put whole documents in ImageDescription.
const MAX_TEXT: usize = 1024;

const NO_UNIT: u32 = 1;
const CENTIMETRE: u32 = 3;

#[derive(Clone, Default)]
pub(super) struct Description {
    pub(super) resolution: Option<Resolution>,
    /// ResolutionUnit says that the resolution is only a ratio.
    pub(super) lacks_unit: bool,
    pub(super) metadata: Box<Metadata>,
}

impl Description {
    pub(super) fn read<R: Read + Seek>(file: &mut TiffFile<R>, directory: &Directory) -> Result<Self, Error> {
        let x = file.fractions(directory, tag::X_RESOLUTION, 1)?.pop();
        let y = file.fractions(directory, tag::Y_RESOLUTION, 1)?.pop();
        let unit = file.value(directory, tag::RESOLUTION_UNIT)?;
        let density = x.zip(y);
        let resolution = density.and_then(|(x, y)| resolution(x, y, unit));
        let lacks_unit = unit == Some(NO_UNIT);
        let ratio = density.filter(|_| lacks_unit && resolution.is_none());
        let metadata = Metadata {
            image_description: text(file, directory, tag::IMAGE_DESCRIPTION)?,
            date_time: text(file, directory, tag::DATE_TIME)?,
            make: text(file, directory, tag::MAKE)?,
            model: text(file, directory, tag::MODEL)?,
            fax_recv_params: file.value(directory, tag::FAX_RECV_PARAMS)?,
            fax_sub_address: text(file, directory, tag::FAX_SUB_ADDRESS)?,
            fax_recv_time: file.value(directory, tag::FAX_RECV_TIME)?,
            fax_dcs: text(file, directory, tag::FAX_DCS)?,
            bad_fax_lines: file.value(directory, tag::BAD_FAX_LINES)?,
            clean_fax_data: file.value(directory, tag::CLEAN_FAX_DATA)?.and_then(|value| value.try_into().ok()),
            consecutive_bad_fax_lines: file.value(directory, tag::CONSECUTIVE_BAD_FAX_LINES)?,
            pixel_aspect: ratio.and_then(|(x, y)| pixel_aspect(x, y)),
        };
        Ok(Self { resolution, lacks_unit, metadata: Box::new(metadata) })
    }

    /// A note on the rows that the receiver found bad. It may have hidden them, so the data need not show them.
    pub(super) fn bad_lines(&self) -> Option<Finding> {
        let lines = match (self.metadata.bad_fax_lines, self.metadata.clean_fax_data) {
            (Some(1), _) => "1 bad line".into(),
            (Some(lines @ 2..), _) => format!("{lines} bad lines"),
            (None, Some(1 | 2)) => "bad lines".into(),
            _ => return None,
        };
        Some(Finding::new(FindingKind::BadReception, format!("the tags say that the page was received with {lines}")))
    }
}

fn resolution(x: f64, y: f64, unit: Option<u32>) -> Option<Resolution> {
    let fax = |x: f64, y: f64| {
        let near = |dpi: f64, nominal: f64| (dpi / nominal - 1.0).abs() < 0.01;
        let all = [Resolution::STANDARD, Resolution::FINE, Resolution::SUPERFINE];
        all.into_iter().find(|fax| near(x, fax.x_dpi()) && near(y, fax.y_dpi()))
    };
    match unit {
        // Without a unit the numbers are only a ratio, unless they are plainly a fax's.
        Some(NO_UNIT) => fax(x, y),
        // T.4 is metric: 204 x 98 is only the name of 80.37 x 38.5 per centimetre.
        Some(CENTIMETRE) => {
            fax(x * 2.54, y * 2.54).or(Resolution::new((x * 254.0).round() / 100.0, (y * 254.0).round() / 100.0))
        }
        _ => Resolution::new(x, y),
    }
}

/// A tag's bytes up to the first NUL, if there are any.
fn text<R: Read + Seek>(file: &mut TiffFile<R>, directory: &Directory, tag: u16) -> Result<Option<Text>, Error> {
    let mut bytes = file.bytes(directory, tag, MAX_TEXT as u64)?;
    bytes.truncate(bytes.iter().take(MAX_TEXT).take_while(|&&byte| byte != 0).count());
    // Half a character at the cut would make all the text pass for Latin-1.
    if let Err(error) = str::from_utf8(&bytes)
        && error.error_len().is_none()
        && bytes.len() == MAX_TEXT
    {
        bytes.truncate(error.valid_up_to());
    }
    Ok((!bytes.is_empty()).then(|| Text::new(bytes)))
}
