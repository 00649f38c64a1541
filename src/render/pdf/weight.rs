//! Adding up the memory that a page's content, fonts, profiles and functions take once they are unpacked.

use std::collections::HashSet;

use hayro_interpret::hayro_syntax::object::{Array, Dict, MaybeRef, ObjRef, Object, Stream};
use hayro_interpret::hayro_syntax::xref::XRef;

use super::streams::{measure, unpack};
use crate::page::Error;
use crate::render::limits::{NESTING, PAGE_BYTES};

/// What the interpreter makes of a sample or a byte of a function, and of the width of a character, in bytes.
const BYTES_PER_SAMPLE: u64 = 8;
const BYTES_PER_PROGRAM_BYTE: u64 = 32;
const BYTES_PER_WIDTH: u64 = 32;

pub(super) struct Weight<'a> {
    xref: &'a XRef,
    weighed: HashSet<ObjRef>,
    pub(super) bytes: u64,
}

impl<'a> Weight<'a> {
    pub(super) fn new(xref: &'a XRef) -> Self {
        Self { xref, weighed: HashSet::new(), bytes: 0 }
    }

    /// The bytes of a stream, and whether it is damaged.
    pub(super) fn unpack(&mut self, stream: &Stream) -> Result<(Vec<u8>, bool), Error> {
        let (data, is_damaged) = unpack(stream, PAGE_BYTES)?;
        self.add(data.len() as u64)?;
        Ok((data, is_damaged))
    }

    pub(super) fn add(&mut self, bytes: u64) -> Result<(), Error> {
        self.bytes = self.bytes.saturating_add(bytes);
        PAGE_BYTES.check(self.bytes)
    }

    /// A function takes far more than its stream once it is loaded.
    fn add_function(&mut self, stream: &Stream, bytes: u64) -> Result<(), Error> {
        const SAMPLED: u8 = 0;
        const CALCULATOR: u8 = 4;

        match stream.dict().get("FunctionType") {
            Some(SAMPLED) => {
                let bits = stream.dict().get::<u8>("BitsPerSample").unwrap_or(1).max(1);
                self.add(bytes * 8 / u64::from(bits) * BYTES_PER_SAMPLE)
            }
            Some(CALCULATOR) => {
                self.add(bytes * BYTES_PER_PROGRAM_BYTE)?;
                NESTING.check(deepest_braces(&stream.decoded_data().unwrap_or_default()))
            }
            _ => Ok(()),
        }
    }

    /// A composite font's widths are given for ranges of characters, and kept for each.
    fn add_widths(&mut self, widths: &Array) -> Result<(), Error> {
        let numbers = widths.iter::<Object>().filter_map(Object::into_number);
        let last_character = numbers.map(|number| number.as_f64() as u64).max().unwrap_or(0);
        self.add(last_character.saturating_mul(BYTES_PER_WIDTH))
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
                let size = measure(&stream, PAGE_BYTES)?;
                self.add(size.bytes)?;
                self.add_function(&stream, size.bytes)?;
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

        for widths in ["W", "W2"].into_iter().filter_map(|key| dict.get(key)) {
            self.add_widths(&widths)?;
        }
        let mut entries = dict.entries().filter(|(key, _)| !PASSED_OVER.contains(&&**key));
        entries.try_for_each(|(_, value)| self.weigh(value, depth + 1))
    }
}

fn deepest_braces(program: &[u8]) -> u64 {
    let depths = program.iter().scan(0_u64, |depth, &byte| {
        *depth = (*depth + u64::from(byte == b'{')).saturating_sub(u64::from(byte == b'}'));
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}
