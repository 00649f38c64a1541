//! Files to pages and back.

mod density;
mod error;
mod exif;
pub(crate) mod grey;
mod limits;
pub(crate) mod orient;
mod page;
mod pdf;
mod picture;
mod png;
mod pnm;
mod refusal;

pub use error::Error;
pub use limits::Limits;
pub use page::{GreyPage, Page, Picture, Resolution};
