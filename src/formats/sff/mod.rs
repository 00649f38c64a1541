//! The Structured Fax File of ISDN fax software (CAPI 2.0, annex B): pages of MH rows, each row a record.

mod page;
mod pages;
mod records;

pub(super) use page::SffPage;
pub(super) use pages::{SffPages, is_sff};

const NAME: &str = "SFF";
