//! PNG: every kind is read, and 1-bit grey is written.
//!
//! The `png` crate decodes. Writing has a Deflate coder of its own, which knows what packed rows look like: it
//! matches zlib's default level in size, in a fraction of the time. Halftones, on which it would not, go to `flate2`.

mod deflate;
mod matcher;
mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;

#[cfg(test)]
mod tests;
