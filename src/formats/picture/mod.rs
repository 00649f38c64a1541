//! JPEG, BMP, GIF and WebP, and streams of such pictures and of PNGs.

pub(super) mod jpeg;
mod other;
mod stream;
mod survey;

pub(super) use stream::{Pictures, StoredPicture};
pub(super) use survey::sniff;

#[cfg(test)]
mod tests;

pub(super) fn read(data: &[u8], limits: &crate::page::Limits) -> Result<crate::page::Picture, crate::page::Error> {
    if sniff(data) == Some("jpeg") { Ok(jpeg::read(data, limits)?.0) } else { other::read(data, limits) }
}
