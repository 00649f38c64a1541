//! Pages in memory, and what every layer from here on shares: the [`Limits`], the [`Error`] and the [`Finding`]s.
//!
//! `formats` has all of these under its own name too. Pages convert to and from the `image` crate's `GrayImage` and
//! `DynamicImage`.

mod colour;
mod error;
pub(crate) mod finding;
#[cfg(test)]
pub(crate) mod fixtures;
pub(crate) mod grey;
mod image;
mod limits;
mod metadata;
pub(crate) mod orient;
pub(crate) mod pdf_keys;
mod picture;
mod read_options;
mod render_options;
mod report;
mod resolution;
mod warning;

pub use error::Error;
pub use finding::{Finding, FindingKind, Severity};
pub use limits::Limits;
pub use metadata::{Metadata, Text};
pub(crate) use picture::Pixels;
pub use picture::{GreyPage, Page, Picture};
pub use read_options::ReadOptions;
pub use render_options::{Password, RenderOptions};
pub use report::Report;
pub use resolution::Resolution;
pub(crate) use resolution::{FAX_WIDTH, FAX_WIDTHS};
pub use warning::Warning;
