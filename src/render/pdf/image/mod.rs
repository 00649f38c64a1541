//! Images (ISO 32000, 8.9): from their streams to colours and masks.
//!
//! Whatever the codec, an image that is damaged keeps the rows that survive in their place, and is white below them.

mod check;
mod codecs;
mod colours;
mod jbig2;
mod loader;
mod raster;

pub(super) use loader::Loader;
