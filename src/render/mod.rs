//! Pages that have no pixels of their own, drawn for a fax.
//!
//! [`pdf`] or [`text`] makes a page into a [`list`] of figures, [`colour`]s and [`image`]s, with glyphs from the file or from
//! [`fonts`]. The [`device`] paints that list as a viewer would, and then judges what is black. All of it is held to
//! the [`limits`], and what cannot be shown goes into the [`findings`].

mod colour;
mod device;
mod findings;
mod fonts;
mod image;
mod limits;
mod list;
mod pdf;
mod sheet;
mod text;

pub(crate) use pdf::Document;
pub(crate) use text::{Paginator, TextSheet, Typewriter};
