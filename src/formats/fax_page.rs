//! A coded page on its way into a file.

use crate::ccitt::Params;
use crate::page::{Metadata, Resolution};

pub(super) struct FaxPage {
    pub(super) data: Vec<u8>,
    pub(super) params: Params,
    pub(super) resolution: Resolution,
    pub(super) damaged_rows: Vec<u32>,
    pub(super) metadata: Box<Metadata>,
}
