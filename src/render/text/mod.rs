//! Plain text, set in a font of fixed width.
//!
//! [`decoder`] makes characters of the bytes, [`layout`] makes lines and pages of those, and the [`typewriter`] draws a
//! page, or the header line for one.

mod decoder;
mod layout;
mod setter;
mod typewriter;

pub(crate) use layout::{Paginator, TextSheet};
pub(crate) use typewriter::Typewriter;
