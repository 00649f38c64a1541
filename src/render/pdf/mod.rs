//! Reading PDFs. `hayro` parses the file, loads its fonts and images, and interprets its content.
//!
//! A page takes these steps, on a [`worker`] thread:
//!
//! 1. Its content and its annotations become [`layer`]s.
//! 2. A [`survey`] holds them against the limits, and finds what is missing.
//! 3. If they show one black-and-white image, that [`scan`] is the page. Otherwise the device paints them.

pub(super) mod bilevel;
mod document;
pub(super) mod fonts;
mod image_check;
pub(super) mod layer;
pub(super) mod objects;
mod own_pages;
mod page;
mod scan;
pub(super) mod sheet;
mod streams;
pub(super) mod survey;
mod weight;
mod worker;

pub(crate) use document::Document;
