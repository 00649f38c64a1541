//! Fonts that a document does not bring along: the built-in ones, and those of the machine.

mod library;
mod machine;
mod outline;
mod program;
mod repair;
mod scripts;
mod style;

pub(super) use library::{Found, Library};
pub(super) use machine::MachineFonts;
pub(super) use outline::Outline;
pub(super) use program::Program;
pub(super) use repair::repaired;
pub(super) use scripts::{is_invisible, is_private, needs_layout, needs_shaping};
pub(super) use style::{Family, Style};
