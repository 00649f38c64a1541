//! The tables that a page's JPEG strips share, as JPEG's own marker segments.

use std::io::{Read, Seek};

use super::directory::{Directory, TiffFile};
use super::{compression, tag};
use crate::jpeg::marker;
use crate::page::Error;

const MAX_LEN: u64 = 1 << 16;
const MAX_COMPONENTS: u64 = 4;
const QUANTIZATION_LEN: u64 = 64;
/// A Huffman table starts with the number of codes of each length.
const CODE_LENGTHS: u64 = 16;

pub(super) fn read<R: Read + Seek>(file: &mut TiffFile<R>, directory: &Directory) -> Result<Vec<u8>, Error> {
    if file.value(directory, tag::COMPRESSION)? != Some(compression::OLD_JPEG) {
        return file.bytes(directory, tag::JPEG_TABLES, MAX_LEN);
    }
    // Old-style JPEG points to bare tables, one of each kind for each component.
    let mut segments = Vec::new();
    for (id, offset) in (0..).zip(file.values(directory, tag::JPEG_Q_TABLES, MAX_COMPONENTS)?) {
        let table = file.read(offset, QUANTIZATION_LEN)?;
        marker::write(marker::DQT, &[&[id], &table[..]].concat(), &mut segments);
    }
    for (class, tag) in [(0x00, tag::JPEG_DC_TABLES), (0x10, tag::JPEG_AC_TABLES)] {
        for (id, offset) in (class..).zip(file.values(directory, tag, MAX_COMPONENTS)?) {
            let codes: u64 = file.read(offset, CODE_LENGTHS)?.into_iter().map(u64::from).sum();
            let table = file.read(offset, CODE_LENGTHS + codes)?;
            marker::write(marker::DHT, &[&[id], &table[..]].concat(), &mut segments);
        }
    }
    Ok(segments)
}
