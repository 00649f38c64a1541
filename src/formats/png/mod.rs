//! PNG: every kind is read, and 1-bit grey is written.

mod read;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
