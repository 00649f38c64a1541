//! Pages in memory, and what every layer from here on shares: the [`Limits`] and the [`Error`].
//!
//! `formats` has all of these under its own name too. Pages convert to and from the `image` crate's `GrayImage` and
//! `DynamicImage`.

mod error;
#[cfg(test)]
pub(crate) mod fixtures;
pub(crate) mod grey;
mod image;
mod limits;
mod metadata;
pub(crate) mod orient;
mod picture;
mod resolution;

pub use error::Error;
pub use limits::Limits;
pub use metadata::{Metadata, Text};
pub use picture::{GreyPage, Page, Picture};
pub use resolution::Resolution;
