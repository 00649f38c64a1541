//! Raw fax streams: pages one after another, perhaps with padding and Digifax headers.

mod page;
mod pages;
mod rest;

pub(super) use page::RawPage;
pub(super) use pages::RawPages;
