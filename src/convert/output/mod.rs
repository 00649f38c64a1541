//! Output files: their names, their permissions, and writing each whole or not at all.

mod access;
mod document;
mod guard;
mod pending;
mod target;
mod temporary;

pub(super) use access::Access;
pub(super) use document::Document;
pub(super) use guard::Guard;
pub(super) use pending::{Content, Pending};
pub use target::Output;
pub(super) use target::{Destination, with_extension};
pub use temporary::abandon_outputs;
