//! Pages that have no pixels of their own, drawn for a fax.
//!
//! [`pdf`] opens a document and reads through a page, [`annotations`] adds its comments and form fields, and [`device`]
//! paints it. All of that is held to the [`limits`].

mod annotations;
mod device;
mod findings;
mod limits;
mod pdf;

pub(crate) use pdf::Document;
