//! The traits that released types have, which a new field can take away unnoticed. It is enough that this compiles.
#![cfg(feature = "formats")]

use std::fs::File;
use std::panic::{RefUnwindSafe, UnwindSafe};

use huff_fax::ccitt::{Decoded, Hints, Params};
use huff_fax::formats::{
    EncodedPage, Error, GreyPage, Limits, Page, Picture, ReadOptions, Reader, Report, StoredPage, WriteOptions, Writer,
};

const fn is_a_setting<T: Copy + Eq + Send + Sync>() {}
const fn is_a_value<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
const fn is_shared<T: Send + Sync>() {}

const _: () = {
    is_a_setting::<(Params, Hints, ReadOptions, WriteOptions, Limits)>();
    is_a_value::<(Decoded, Page, GreyPage, Picture, Report, StoredPage)>();
    is_shared::<(Reader<File>, Writer<File>, EncodedPage, Error)>();
};
