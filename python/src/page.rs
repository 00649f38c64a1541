//! Pages, and other programs' pictures on their way to becoming pages.

use std::io::Cursor;

use huff_fax::formats::{self, Format, Limits, Picture, Resolution, Text, WriteOptions, Writer};
use huff_fax::prepare;
use image::{DynamicImage, ImageBuffer};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{detached, error};
use crate::options;

#[pyclass(frozen, eq, module = "huff_fax._native")]
#[derive(PartialEq)]
pub struct Page(pub formats::Page);

#[pymethods]
impl Page {
    #[new]
    fn new(
        width: u32,
        height: u32,
        pixels: &[u8],
        resolution: Option<&Bound<'_, PyAny>>,
        damaged_rows: Vec<u32>,
    ) -> PyResult<Self> {
        let mut page = formats::Page::new(width, height, pixels.into()).map_err(error)?;
        (page.resolution, page.damaged_rows) = (resolution.map(options::resolution).transpose()?, damaged_rows);
        Ok(Self(page))
    }

    #[getter]
    fn width(&self) -> u32 {
        self.0.width()
    }

    #[getter]
    fn height(&self) -> u32 {
        self.0.height()
    }

    #[getter]
    fn pixels(&self) -> &[u8] {
        self.0.pixels()
    }

    #[getter]
    fn resolution(&self) -> Option<(f64, f64)> {
        self.0.resolution.map(|resolution| (resolution.x_dpi(), resolution.y_dpi()))
    }

    #[getter]
    fn damaged_rows(&self) -> Vec<u32> {
        self.0.damaged_rows.clone()
    }

    #[getter]
    fn sender(&self) -> Option<String> {
        self.0.metadata.image_description.as_ref().map(Text::to_string)
    }

    #[getter]
    fn date(&self) -> Option<String> {
        self.0.metadata.date_time.as_ref().map(Text::to_string)
    }

    /// The page as a PNG file, stretched if it would look squashed.
    fn preview(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let write = || {
            let mut page = self.0.clone();
            if page.resolution.is_some_and(|dpi| !(0.8..1.25).contains(&(dpi.x_dpi() / dpi.y_dpi()))) {
                page = prepare::square_pixels(page, &Limits::default())?;
            }
            let mut writer = Writer::new(Cursor::new(Vec::new()), &WriteOptions::new(Format::Png))?;
            writer.write_page(page)?;
            writer.finish()
        };
        detached(py, || write().map(Cursor::into_inner).map_err(error))
    }
}

/// Rows of 8-bit greys or RGB, with or without alpha.
#[pyclass(frozen, module = "huff_fax._native")]
pub struct Samples {
    size: (u32, u32),
    channels: u8,
    bytes: PyBackedBytes,
    resolution: Option<Resolution>,
}

#[pymethods]
impl Samples {
    #[new]
    fn new(size: (u32, u32), channels: u8, bytes: PyBackedBytes, resolution: Option<(f64, f64)>) -> Self {
        Self { size, channels, bytes, resolution: resolution.and_then(|(x_dpi, y_dpi)| Resolution::new(x_dpi, y_dpi)) }
    }
}

impl Samples {
    pub fn to_picture(&self) -> PyResult<Picture> {
        let ((width, height), bytes) = (self.size, self.bytes.to_vec());
        let image = match self.channels {
            1 => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageLuma8),
            2 => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageLumaA8),
            3 => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageRgb8),
            4 => ImageBuffer::from_raw(width, height, bytes).map(DynamicImage::ImageRgba8),
            _ => None,
        };
        let image = image.ok_or_else(|| error(format!("a pixel has 1 to 4 channels, not {}", self.channels)))?;
        let mut picture = Picture::try_from(image).map_err(error)?;
        match &mut picture {
            Picture::Bilevel(page) => page.resolution = self.resolution,
            Picture::Grey(page) => page.resolution = self.resolution,
            _ => {}
        }
        Ok(picture)
    }
}
