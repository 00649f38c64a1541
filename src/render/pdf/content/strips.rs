//! Putting a scan together that was stored in strips, so that it is scaled and judged as the one image that it is.

use std::rc::Rc;

use hayro_interpret::kurbo::{Affine, Point};

use crate::page::{GreyPage, Page, Report};
use crate::render::colour::Colour;
use crate::render::image::{Image, Samples};
use crate::render::list::{Drawing, Figure, Item, Paint};

/// How far a strip may be out of place, in its own pixels. Writers round the places.
const SLACK: f64 = 0.75;
/// The most pixels that are put together.
const MOST_PIXELS: u64 = 1 << 27;

pub(super) fn joined(items: Vec<Item>) -> Vec<Item> {
    if !items.windows(2).any(|pair| continues(&pair[0], &pair[1]) || continues(&pair[1], &pair[0])) {
        return items;
    }
    let mut all = Vec::with_capacity(items.len());
    for downwards in items.chunk_by(continues) {
        all.extend(join(downwards.iter().collect()).map_or_else(|| downwards.to_vec(), |whole| vec![whole]));
    }
    let mut whole = Vec::with_capacity(all.len());
    for upwards in all.chunk_by(|first, next| continues(next, first)) {
        whole.extend(join(upwards.iter().rev().collect()).map_or_else(|| upwards.to_vec(), |whole| vec![whole]));
    }
    whole
}

fn as_strip(item: &Item) -> Option<(&Drawing, &Image, Affine)> {
    let Item::Draw(drawing @ Drawing { figure: Figure::Image(image, transform), compositing, .. }) = item else {
        return None;
    };
    let is_plain = compositing.is_plain() && compositing.clip.path.is_none() && image.mask.is_none();
    is_plain.then_some((drawing, image, *transform))
}

/// Whether `next` has the rows that follow those of `first`.
fn continues(first: &Item, next: &Item) -> bool {
    let (Some((above, upper, to_list)), Some((below, lower, next_to_list))) = (as_strip(first), as_strip(next)) else {
        return false;
    };
    let ((width, height), (next_width, next_height)) = (upper.size(), lower.size());
    let to_pixels = Affine::scale_non_uniform(width.into(), height.into()) * to_list.inverse() * next_to_list;
    let lies_at = |corner: (f64, f64), x: u32, y: u32| {
        (to_pixels * Point::from(corner)).distance((f64::from(x), f64::from(y)).into()) <= SLACK
    };
    let is_in_place = lies_at((0.0, 0.0), 0, height) && lies_at((1.0, 1.0), width, height + next_height);

    // Each strip may have a clip of its own, which then must not cut it.
    let is_uncut =
        |drawing: &Drawing| drawing.compositing.clip.bounds.inflate(0.5, 0.5).contains_rect(drawing.figure.bounds());
    let has_same_clip =
        above.compositing.clip.bounds == below.compositing.clip.bounds || is_uncut(above) && is_uncut(below);
    let has_same_paint = match (&upper.samples, &lower.samples, &above.paint, &below.paint) {
        (Samples::Stencil(_), Samples::Stencil(_), Paint::Colour(one), Paint::Colour(other)) => one == other,
        _ => upper.is_opaque() && lower.is_opaque(),
    };
    width == next_width && is_in_place && has_same_clip && has_same_paint
}

/// The strips are in order from the top.
fn join(items: Vec<&Item>) -> Option<Item> {
    let strips: Vec<(&Drawing, &Image, Affine)> = items.into_iter().map(as_strip).collect::<Option<_>>()?;
    let [(first, _, top), .., (_, _, bottom)] = strips[..] else { return None };
    let images: Vec<&Image> = strips.iter().map(|strip| strip.1).collect();
    let (width, height) = (images[0].size().0, images.iter().map(|image| u64::from(image.size().1)).sum::<u64>());
    if u64::from(width) * height > MOST_PIXELS {
        return None;
    }
    let samples =
        joined_bits(&images, width, height as u32).or_else(|| joined_colours(&images, width, height as u32))?;

    let ([a, b, _, _, x, y], end) = (top.as_coeffs(), bottom * Point::new(0.0, 1.0));
    let bytes = images.iter().map(|image| image.report.bytes).sum();
    let lost_rows = images.iter().map(|image| image.report.lost_rows).sum();
    let fault = images.iter().find_map(|image| image.report.fault);
    let image = Image { samples, mask: None, report: Report { bytes, lost_rows, fault, ..images[0].report.clone() } };
    let mut whole = Drawing {
        figure: Figure::Image(Rc::new(image), Affine::new([a, b, end.x - x, end.y - y, x, y])),
        ..first.clone()
    };
    whole.compositing.clip.bounds =
        strips.iter().fold(first.compositing.clip.bounds, |all, strip| all.union(strip.0.compositing.clip.bounds));
    Some(Item::Draw(whole))
}

fn joined_bits(images: &[&Image], width: u32, height: u32) -> Option<Samples> {
    let (mut pixels, mut damaged_rows, mut top, mut colours) = (Vec::new(), Vec::new(), 0, None);
    for image in images {
        let (bits, own) = match &image.samples {
            Samples::Stencil(bits) => (bits, None),
            Samples::TwoColours { bits, ink, paper } => (bits, Some((*ink, *paper))),
            _ => return None,
        };
        if *colours.get_or_insert(own) != own {
            return None;
        }
        pixels.extend_from_slice(bits.pixels());
        damaged_rows.extend(bits.damaged_rows.iter().map(|row| top + row));
        top += bits.height();
    }
    let mut bits = Page::new(width, height, pixels).ok()?;
    bits.damaged_rows = damaged_rows;
    Some(match colours? {
        Some((ink, paper)) => Samples::TwoColours { bits, ink, paper },
        None => Samples::Stencil(bits),
    })
}

fn joined_colours(images: &[&Image], width: u32, height: u32) -> Option<Samples> {
    let is_grey = |colour: Colour| colour == Colour::grey(colour.0[0]);
    let is_all_grey = images.iter().all(|image| match image.samples {
        Samples::TwoColours { ink, paper, .. } => is_grey(ink) && is_grey(paper),
        _ => matches!(image.samples, Samples::Grey(_)),
    });
    let plane = |channel: usize| {
        let mut values = Vec::with_capacity(width as usize * height as usize);
        for image in images {
            for y in 0..image.size().1 as usize {
                values.extend((0..width as usize).map(|x| image.colour_at(x, y).0[channel]));
            }
        }
        GreyPage::new(width, height, values).ok()
    };
    Some(if is_all_grey {
        Samples::Grey(plane(0)?)
    } else {
        Samples::Colour(Box::new([plane(0)?, plane(1)?, plane(2)?]))
    })
}
