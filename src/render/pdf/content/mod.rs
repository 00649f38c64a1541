//! Interpreting content streams (ISO 32000, 8 and 9), into a list of items.
//!
//! hayro has an interpreter too. It cannot be stopped at a limit, passes over what it cannot find, and does not tell a
//! device a glyph's font, a group's kind or a form's layer. All of those decide what a page says.

mod backdrops;
mod operators;
mod paints;
mod reader;
mod recorder;
mod state;
mod strips;
mod text;
mod veil;
mod xobjects;

pub(super) use reader::{Caches, Content, Interpreter, Setting};
pub(super) use recorder::Recorder;
pub(super) use state::State;
