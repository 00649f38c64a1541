//! Making a straight page of a photo or a crooked scan.
//!
//! In a photo, [`outline`] finds the sheet's corners, [`perspective`] its true shape, and [`warp`] samples it. Any other
//! picture is taken for a flat scan: [`skew`] measures how far its lines slant, and [`turn`] sets them level.

mod edge;
mod outline;
mod perspective;
mod skew;
mod turn;
mod warp;

use super::binarize::{Binarize, Method};
use super::label::{self, LEAST_TRUE_DPI};
use super::resample::soft_copy;
use crate::page::grey::classify;
use crate::page::{Error, FAX_WIDTH, Finding, FindingKind, GreyPage, Limits, Page, Picture, Resolution};
use outline::{Doubt, Outline};
use perspective::Perspective;
use warp::Blank;

/// A sheet and its lines are looked for in a copy of about so many pixels.
const PREVIEW_PIXELS: f64 = 1.3e6;
/// A picture with a side of fewer pixels has no lines to go by.
const LEAST_SIDE: u32 = 48;
/// No scanner has pixels that are more than so many times as high as wide, or the reverse.
const MOST_OBLONG: f64 = 5.0;

/// What is to become of the straight picture.
#[derive(Clone, Copy)]
pub(super) struct Purpose {
    pub(super) is_fitted: bool,
    /// As in [`Options`](super::Options).
    pub(super) resolution: Option<Resolution>,
}

/// Gives the picture as it came if it is straight already. Fails if the result would be past `limits`.
pub(super) fn straighten(
    picture: Picture,
    purpose: Purpose,
    limits: &Limits,
    findings: &mut Vec<Finding>,
) -> Result<Picture, Error> {
    let picture = match picture {
        Picture::Grey(page) => classify(page),
        bilevel => bilevel,
    };
    let ((width, height), tallness) = (picture.size(), tallness(&picture, purpose));
    if width.min(height) < LEAST_SIDE || !(1.0 / MOST_OBLONG..=MOST_OBLONG).contains(&tallness) {
        return Ok(picture);
    }
    Ok(match picture {
        Picture::Bilevel(page) => Picture::Bilevel(match skew::measure(&page, tallness) {
            Some(angle) => turn::turn_bits(page, angle, tallness, limits)?,
            None => page,
        }),
        Picture::Grey(page) => Picture::Grey(straighten_greys(page, tallness, purpose, limits, findings)?),
    })
}

/// How many times as high as wide a pixel is.
fn tallness(picture: &Picture, purpose: Purpose) -> f64 {
    let (stated, implied) = match picture {
        Picture::Bilevel(page) => (page.resolution, implied_resolution(page, purpose)),
        Picture::Grey(page) => (page.resolution, None),
    };
    let given = purpose.resolution.filter(|_| !purpose.is_fitted);
    let resolution = given.or(implied).or(stated).or(label::by_aspect(picture.metadata()));
    resolution.map_or(1.0, |resolution| resolution.x_dpi() / resolution.y_dpi())
}

/// The likely resolution of a fax page that does not state its true one.
fn implied_resolution(page: &Page, purpose: Purpose) -> Option<Resolution> {
    let is_unstated = page.resolution.map_or(page.metadata.pixel_aspect.is_none(), label::is_a_screens);
    let is_fax = page.width() == FAX_WIDTH && page.is_fax_coded;
    (is_fax && is_unstated).then(|| purpose.resolution.unwrap_or(label::by_height(page.height())))
}

fn straighten_greys(
    page: GreyPage,
    tallness: f64,
    purpose: Purpose,
    limits: &Limits,
    findings: &mut Vec<Finding>,
) -> Result<GreyPage, Error> {
    let preview = preview(&page, tallness)?;
    let is_scan = page.resolution.is_some_and(|stated| stated.x_dpi().max(stated.y_dpi()) >= LEAST_TRUE_DPI);
    let mut tell = |text: &str| findings.push(Finding::new(FindingKind::SheetUnclear, text));
    let doubt = match Outline::find(&preview) {
        Ok(outline) if is_scan && outline.is_level_page(&preview) => Doubt::NoSurroundings,
        Ok(outline) => {
            if outline.leaves(&preview) {
                tell("a corner of the sheet lies outside the picture, and was left white");
            }
            if outline.is_split {
                tell("the picture may show two sheets, and both were kept");
            }
            return cut_out(page, &preview, &outline, is_scan, purpose, limits);
        }
        Err(doubt) => doubt,
    };
    match doubt {
        Doubt::NoSurroundings if is_scan => {}
        Doubt::WritingOutside => tell("there may be writing outside the sheet, so all of the picture was kept"),
        _ => tell("no single sheet with four clear edges was found, so all of the picture was kept"),
    }
    // The lines of sheets that lie about on a table have no one slant.
    if doubt == Doubt::NoEdges && !is_scan {
        return Ok(page);
    }
    let blank = Blank::usual(&preview);
    let print = Method::from(Binarize::Document).at_own_size(Picture::Grey(preview));
    match skew::measure(&print, 1.0) {
        Some(angle) => turn::turn_greys(page, &print, angle, tallness, blank, limits),
        None => Ok(page),
    }
}

/// A small copy, with square pixels.
fn preview(page: &GreyPage, tallness: f64) -> Result<GreyPage, Error> {
    let (width, height) = (f64::from(page.width()), f64::from(page.height()) * tallness);
    let factor = (PREVIEW_PIXELS / (width * height)).sqrt().min(1.0);
    let side = |length: f64| ((length * factor).round() as u32).max(1);
    soft_copy(page, side(width), side(height))
}

/// Samples the sheet alone. If it is to be fitted, it gets no more pixels than the fax has, and so is scaled only once.
fn cut_out(
    page: GreyPage,
    preview: &GreyPage,
    outline: &Outline,
    is_scan: bool,
    purpose: Purpose,
    limits: &Limits,
) -> Result<GreyPage, Error> {
    let perspective = Perspective::of(outline.corners);
    let (preview_width, preview_height) = (f64::from(preview.width()), f64::from(preview.height()));
    let (true_width, true_height) = perspective.true_size(preview_width, preview_height);
    let (across, down) = (f64::from(page.width()) / preview_width, f64::from(page.height()) / preview_height);
    let (mut width, mut height) = (true_width * across, true_height * across);

    // A scanner's pixels keep their size, but a camera's mean nothing.
    let is_measured = is_scan && outline.is_rectangle();
    let resolution = page.resolution.filter(|_| is_measured).and_then(|r| Resolution::new(r.x_dpi(), r.x_dpi()));
    if purpose.is_fitted && !is_measured {
        let target =
            purpose.resolution.filter(|wanted| wanted.y_dpi() > Resolution::FINE.y_dpi()).unwrap_or(Resolution::FINE);
        let (short, long) = if width <= height { (&mut width, &mut height) } else { (&mut height, &mut width) };
        let factor = f64::from(FAX_WIDTH) / *short;
        (*short, *long) = (*short * factor.min(1.0), *long * (factor * target.y_dpi() / target.x_dpi()).min(1.0));
    }
    let (width, height) = (width.round().max(1.0), height.round().max(1.0));
    limits.check_picture(width as u64, height as u64, 1)?;

    let mut metadata = page.metadata.clone();
    metadata.pixel_aspect =
        purpose.is_fitted.then_some((width / true_width) / (height / true_height)).filter(|_| !is_measured);
    let mut sheet = warp::warp(page, perspective.scaled(across, down), width as u32, height as u32, outline.paper)?;
    (sheet.resolution, sheet.metadata) = (resolution, metadata);
    Ok(sheet)
}
