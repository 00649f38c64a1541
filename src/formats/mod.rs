//! Files to pages and back.

mod error;
mod limits;
mod page;

pub use error::Error;
pub use limits::Limits;
pub use page::{GreyPage, Page, Picture, Resolution};
