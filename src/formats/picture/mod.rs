//! JPEG, BMP, GIF and WebP, and streams of such pictures and of PNGs.

mod container;
pub(super) mod jpeg;
mod other;
mod stream;

pub(super) use container::sniff;
pub(super) use stream::{Pictures, StoredPicture};

#[cfg(test)]
mod tests;
