//! JPEG, BMP, GIF and WebP, and streams of such pictures and of PNGs.

pub(super) mod jpeg;
mod other;
mod stream;
mod survey;

pub(super) use stream::{Pictures, StoredPicture};
pub(super) use survey::sniff;

#[cfg(test)]
mod tests;
