//! Reads the header, directories and tag values of TIFF and BigTIFF.

use std::io::{Read, Seek, SeekFrom};

use crate::formats::refusal::broken_tiff;
use crate::page::Error;

/// More entries than this mean that an offset points at something else.
const MAX_ENTRIES: u64 = 4096;
/// Values of one tag that are read: a strip for each row of the tallest page.
const MAX_VALUES: u64 = crate::ccitt::MAX_SIDE as u64;

const RATIONAL: u16 = 5;
const SIGNED_RATIONAL: u16 = 10;
const FLOAT: u16 = 11;
const DOUBLE: u16 = 12;

pub(in crate::formats) struct TiffFile<R> {
    input: R,
    /// Where the file starts in `input`.
    base: u64,
    pub(super) len: u64,
    pub(super) big_endian: bool,
    /// Bytes in an offset: 4, or 8 in BigTIFF.
    word: usize,
}

pub(in crate::formats) struct Directory {
    entries: Vec<Entry>,
    /// The offset of the next directory; 0 after the last.
    pub(super) next: u64,
    /// The offset after the directory and all its values.
    pub(super) end: u64,
}

#[derive(Clone, Copy)]
struct Entry {
    tag: u16,
    kind: u16,
    count: u64,
    /// The values if they fit, and otherwise their offset.
    field: [u8; 8],
}

impl Entry {
    /// The bytes in a number, and the numbers in a value: two in a fraction. An unknown type has none.
    fn shape(&self) -> (u64, u64) {
        match self.kind {
            1 | 2 | 6 | 7 => (1, 1),
            3 | 8 => (2, 1),
            4 | 9 | FLOAT | 13 => (4, 1),
            RATIONAL | SIGNED_RATIONAL => (4, 2),
            DOUBLE | 16..=18 => (8, 1),
            _ => (1, 0),
        }
    }

    /// The bytes that `count` of its values take.
    fn len_of(&self, count: u64) -> u64 {
        let (size, parts) = self.shape();
        count.saturating_mul(size * parts)
    }
}

impl<R: Read + Seek> TiffFile<R> {
    /// Reads the header, and returns the file and the offset of its first directory.
    pub(in crate::formats) fn open(mut input: R) -> Result<(Self, u64), Error> {
        let base = input.stream_position()?;
        let len = input.seek(SeekFrom::End(0))?.saturating_sub(base);
        let mut file = Self { input, base, len, big_endian: false, word: 4 };
        let header = file.read(0, 16)?;
        file.big_endian = header.starts_with(b"MM");
        if header.get(2..4).is_some_and(|version| file.number(version) == 43) {
            file.word = 8;
        }
        let first =
            header.get(file.word..2 * file.word).ok_or_else(|| broken_tiff("the file ends inside its header"))?;
        let first = file.number(first);
        Ok((file, first))
    }

    pub(super) fn header_len(&self) -> u64 {
        2 * self.word as u64
    }

    /// As many of `len` bytes at `offset` as the file has.
    pub(super) fn read(&mut self, offset: u64, len: u64) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        self.append(offset, len, &mut bytes)?;
        Ok(bytes)
    }

    pub(super) fn append(&mut self, offset: u64, len: u64, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let len = len.min(self.len.saturating_sub(offset));
        if len > 0 {
            let start = bytes.len();
            bytes.resize(start + len as usize, 0);
            self.input.seek(SeekFrom::Start(self.base + offset))?;
            self.input.read_exact(&mut bytes[start..])?;
        }
        Ok(())
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    /// Reads a directory. One that the end of the file cuts off keeps the entries that are whole.
    pub(in crate::formats) fn directory(&mut self, offset: u64) -> Result<Directory, Error> {
        let (count_len, entry_len) = if self.word == 8 { (8, 20) } else { (2, 12) };
        let count = self.read(offset, count_len)?;
        if count.len() < count_len as usize {
            return Err(broken_tiff(format!(
                "a directory at byte {offset} is past the end of the file ({} bytes)",
                self.len
            )));
        }
        let count = self.number(&count);
        if offset < 8 || !(1..=MAX_ENTRIES).contains(&count) {
            return Err(broken_tiff(format!("there is no directory at byte {offset}")));
        }
        let bytes = self.read(offset + count_len, count * entry_len + self.word as u64)?;
        let (entries, link) = bytes.split_at(bytes.len().min((count * entry_len) as usize));
        let entry = |bytes: &[u8]| {
            let (count, value) = bytes[4..].split_at(self.word);
            let mut field = [0; 8];
            field[..self.word].copy_from_slice(value);
            Entry {
                tag: self.number(&bytes[..2]) as u16,
                kind: self.number(&bytes[2..4]) as u16,
                count: self.number(count),
                field,
            }
        };
        // If entries are cut off, a link to the end of the file makes the loss known.
        let next = if link.len() == self.word {
            self.number(link)
        } else if entries.len() as u64 == count * entry_len {
            0
        } else {
            self.len
        };
        let entries: Vec<Entry> = entries.chunks_exact(entry_len as usize).map(entry).collect();
        let value_ends =
            entries.iter().filter_map(|entry| self.offset_of(entry)?.checked_add(entry.len_of(entry.count)));
        let end = value_ends.filter(|&end| end <= self.len).fold(offset + count_len + bytes.len() as u64, u64::max);
        Ok(Directory { entries, next, end })
    }

    /// Where an entry's values are, unless they fit in the entry itself.
    fn offset_of(&self, entry: &Entry) -> Option<u64> {
        (entry.len_of(entry.count) > self.word as u64).then(|| self.number(&entry.field[..self.word]))
    }

    /// The bytes of up to `most` values of a tag. A tag that cannot be read has none.
    pub(super) fn bytes(&mut self, directory: &Directory, tag: u16, most: u64) -> Result<Vec<u8>, Error> {
        let Some(entry) = directory.find(tag) else { return Ok(Vec::new()) };
        let len = entry.len_of(entry.count.min(most).min(MAX_VALUES));
        match self.offset_of(&entry) {
            Some(offset) => self.read(offset, len),
            None => Ok(entry.field[..len as usize].to_vec()),
        }
    }

    /// Up to `most` values of a tag, as whole numbers; a fraction gives two.
    pub(super) fn values(&mut self, directory: &Directory, tag: u16, most: u64) -> Result<Vec<u64>, Error> {
        let size = directory.find(tag).map_or(1, |entry| entry.shape().0);
        let bytes = self.bytes(directory, tag, most)?;
        Ok(bytes.chunks_exact(size as usize).map(|value| self.number(value)).collect())
    }

    /// The first value of a tag.
    pub(super) fn value(&mut self, directory: &Directory, tag: u16) -> Result<Option<u32>, Error> {
        Ok(self.values(directory, tag, 1)?.first().map(|&value| value.try_into().unwrap_or(u32::MAX)))
    }

    /// Up to `most` values of a tag that should hold fractions, whatever type it has.
    pub(in crate::formats) fn fractions(
        &mut self,
        directory: &Directory,
        tag: u16,
        most: u64,
    ) -> Result<Vec<f64>, Error> {
        let values = self.values(directory, tag, most)?;
        Ok(match directory.find(tag).map(|entry| entry.kind) {
            Some(RATIONAL | SIGNED_RATIONAL) => {
                values.as_chunks().0.iter().map(|&[above, below]| above as f64 / below as f64).collect()
            }
            Some(FLOAT) => values.iter().map(|&bits| f32::from_bits(bits as u32).into()).collect(),
            Some(DOUBLE) => values.into_iter().map(f64::from_bits).collect(),
            _ => values.iter().map(|&whole| whole as f64).collect(),
        })
    }
}

impl Directory {
    fn find(&self, tag: u16) -> Option<Entry> {
        self.entries.iter().find(|entry| entry.tag == tag).copied()
    }

    pub(super) fn has(&self, tag: u16) -> bool {
        self.find(tag).is_some()
    }
}
