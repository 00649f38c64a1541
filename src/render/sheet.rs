//! A page's size, and its place among the pixels.

use hayro_interpret::kurbo::{Affine, Rect, Size};

use super::device::{Grid, POINTS_PER_INCH};
use crate::page::{Error, Limits, Page, Resolution};
use crate::prepare::fit::{Original, Placement};
use crate::prepare::{Options, Rotation};

/// What a pixel may take besides the canvas, which has a limit of its own.
const BYTES_PER_PIXEL: u64 = 3;

/// Letter and legal sheets are six pixels wider than a fax. So little is taken from the width alone.
const UNSEEN_SQUEEZE: f64 = 0.005;

/// A page as a viewer shows it: cropped and rotated.
#[derive(Clone, Copy)]
pub(super) struct Sheet {
    /// In points.
    pub(super) size: Size,
    /// From the page's space to points from the top left corner.
    pub(super) transform: Affine,
}

impl Sheet {
    /// The sheet that `bounds` become under `transform`.
    pub(super) fn new(bounds: Rect, transform: Affine) -> Self {
        let moved = transform.transform_rect_bbox(bounds);
        Self { size: moved.size(), transform: transform.then_translate(-moved.origin().to_vec2()) }
    }

    /// A sheet that holds just this image.
    pub(super) fn of_image(image: &Page) -> Self {
        let resolution = image.resolution.unwrap_or(Resolution::FINE);
        let inches =
            Size::new(f64::from(image.width()) / resolution.x_dpi(), f64::from(image.height()) / resolution.y_dpi());
        Self { size: inches * POINTS_PER_INCH, transform: Affine::IDENTITY }
    }

    /// The size in pixels at its own scale.
    pub(super) fn pixels_at(&self, resolution: Resolution, limits: &Limits) -> Result<(u32, u32), Error> {
        let pixels = |points: f64, dpi: f64| ((points * dpi / POINTS_PER_INCH).round() as u64).max(1);
        let (width, height) =
            (pixels(self.size.width, resolution.x_dpi()), pixels(self.size.height, resolution.y_dpi()));
        limits.check_page(width, height)?;
        Ok((width as u32, height as u32))
    }

    /// Pixels for a part of a sheet, at its own scale.
    pub(super) fn grid_of_part(part: Rect, resolution: Resolution, limits: &Limits) -> Result<Grid, Error> {
        let options = Options { resolution: Some(resolution), ..Options::default() };
        Self::new(part, Affine::IDENTITY).grid_from_outside(&options, limits)
    }

    /// A grid whose transform starts from the space that this sheet was cut from.
    fn grid_from_outside(&self, options: &Options, limits: &Limits) -> Result<Grid, Error> {
        let grid = self.grid(options, limits)?;
        Ok(Grid { transform: grid.transform * self.transform, ..grid })
    }

    /// The pixels that `options` ask for. Its transform starts from the sheet's points.
    pub(super) fn grid(&self, options: &Options, limits: &Limits) -> Result<Grid, Error> {
        if let Some(rotation) = options.rotate {
            let [cosine, sine] = match rotation {
                Rotation::Quarter => [0.0, 1.0],
                Rotation::Half => [-1.0, 0.0],
                Rotation::ThreeQuarters => [0.0, -1.0],
            };
            let turned = Self::new(self.size.to_rect(), Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0]));
            return turned.grid_from_outside(&Options { rotate: None, ..*options }, limits);
        }
        let resolution = options.resolution.unwrap_or(Resolution::FINE);
        let Placement { is_turned, width, height } = if options.fit {
            let inches = self.size / POINTS_PER_INCH;
            let placed = Original::sheet(inches.width, inches.height).place(resolution, limits)?;
            let length = (if placed.is_turned { inches.width } else { inches.height } * resolution.y_dpi()).round();
            let keeps_length = length <= f64::from(placed.height) * (1.0 + UNSEEN_SQUEEZE);
            Placement { height: if keeps_length { placed.height.max(length as u32) } else { placed.height }, ..placed }
        } else {
            let (width, height) = self.pixels_at(resolution, limits)?;
            Placement { is_turned: false, width, height }
        };
        limits.check_picture(width.into(), height.into(), BYTES_PER_PIXEL)?;

        let to_unit_square = Affine::scale_non_uniform(self.size.width.recip(), self.size.height.recip());
        let turn = if is_turned { Affine::new([0.0, -1.0, 1.0, 0.0, 0.0, 1.0]) } else { Affine::IDENTITY };
        let to_pixels = Affine::scale_non_uniform(width.into(), height.into());
        Ok(Grid { width, height, resolution, transform: to_pixels * turn * to_unit_square })
    }
}
