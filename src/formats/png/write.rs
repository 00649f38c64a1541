//! Pages to 1-bit PNG files.

use std::io;

use crate::formats::density::to_pixels_per_metre;
use crate::formats::{Error, Page};

/// Makes a 1-bit grey PNG, with the page's resolution if that is known.
pub(crate) fn write(page: &Page) -> Result<Vec<u8>, Error> {
    let mut out = Vec::new();
    let mut encoder = png::Encoder::new(&mut out, page.width(), page.height());
    encoder.set_depth(png::BitDepth::One);
    encoder.set_filter(png::Filter::NoFilter);
    encoder.set_pixel_dims(page.resolution.map(to_pixels_per_metre).map(|[xppu, yppu]| png::PixelDimensions {
        xppu,
        yppu,
        unit: png::Unit::Meter,
    }));
    let inverted: Vec<u8> = page.pixels().iter().map(|byte| !byte).collect();
    let mut writer = encoder.write_header().map_err(io::Error::from)?;
    writer.write_image_data(&inverted).map_err(io::Error::from)?;
    writer.finish().map_err(io::Error::from)?;
    Ok(out)
}
