//! Reading PDFs. `hayro` parses the file, and loads its fonts, colour spaces and functions.
//!
//! A [`page`] takes these steps, on a [`worker`] thread:
//!
//! 1. Its [`content`] and its [`annotations`] become a list of items. All that they use is held against the limits
//!    before it is loaded, and what is missing or damaged is noted.
//! 2. If the list shows one black-and-white image and nothing else, that [`scan`] is the page.
//! 3. Otherwise the device paints the list.

mod annotations;
mod colour_space;
mod content;
mod document;
mod font;
mod image;
mod objects;
mod optional;
mod own_pages;
mod page;
mod password;
mod probe;
mod scan;
mod streams;
mod weight;
#[cfg_attr(target_family = "wasm", path = "threadless.rs")]
mod worker;

pub(crate) use document::Document;
