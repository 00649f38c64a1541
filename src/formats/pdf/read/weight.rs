//! Adding up the memory that a page's content, fonts, profiles and functions take once they are unpacked.

use std::collections::HashSet;

use hayro_interpret::hayro_syntax::object::{Dict, MaybeRef, ObjRef, Object, Stream};
use hayro_interpret::hayro_syntax::xref::XRef;

use super::limits::{NESTING, PAGE_BYTES};
use super::streams::{Extent, measure};
use crate::page::Error;

pub(super) struct Weight<'a> {
    xref: &'a XRef,
    weighed: HashSet<ObjRef>,
    pub(super) bytes: u64,
}

impl<'a> Weight<'a> {
    pub(super) fn new(xref: &'a XRef) -> Self {
        Self { xref, weighed: HashSet::new(), bytes: 0 }
    }

    pub(super) fn add_stream(&mut self, stream: &Stream) -> Result<Extent, Error> {
        let extent = measure(stream, PAGE_BYTES)?;
        self.bytes += extent.bytes;
        PAGE_BYTES.check(self.bytes)?;
        Ok(extent)
    }

    pub(super) fn add_entry(&mut self, dict: &Dict, key: &[u8]) -> Result<(), Error> {
        dict.get_raw(key).map_or(Ok(()), |object| self.weigh(object, 0))
    }

    /// Counts the bytes of every stream that `object` leads to.
    fn weigh(&mut self, object: MaybeRef<Object>, depth: u64) -> Result<(), Error> {
        NESTING.check(depth)?;
        match object {
            MaybeRef::Ref(id) if self.weighed.insert(id) => {
                self.xref.get(id.into()).map_or(Ok(()), |object| self.weigh(MaybeRef::NotRef(object), depth))
            }
            MaybeRef::NotRef(Object::Array(array)) => array.raw_iter().try_for_each(|item| self.weigh(item, depth + 1)),
            MaybeRef::NotRef(Object::Dict(dict)) => self.weigh_dict(&dict, depth),
            MaybeRef::NotRef(Object::Stream(stream)) => {
                self.add_stream(&stream)?;
                self.weigh_dict(stream.dict(), depth)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn add_dict(&mut self, dict: &Dict) -> Result<(), Error> {
        self.weigh_dict(dict, 0)
    }

    fn weigh_dict(&mut self, dict: &Dict, depth: u64) -> Result<(), Error> {
        /// Content is followed through its operators, and the rest is never loaded.
        const PASSED_OVER: [&[u8]; 6] = [b"G", b"CharProcs", b"Resources", b"Parent", b"Metadata", b"PieceInfo"];

        let mut entries = dict.entries().filter(|(key, _)| !PASSED_OVER.contains(&&**key));
        entries.try_for_each(|(_, value)| self.weigh(value, depth + 1))
    }
}
