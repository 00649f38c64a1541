//! A page as the file has it: its tags, and the bytes of its strips or tiles, here called chunks.

use std::collections::BTreeSet;
use std::io::{Read, Seek};
use std::ops::Range;

use super::directory::{Directory, TiffFile};
use super::tags::Tags;
use super::{compression, tag};
use crate::formats::refusal::broken_tiff;
use crate::page::{Error, Limits};

/// Where in the file a page's data lies.
#[derive(Default)]
pub(super) struct Places {
    chunks: Vec<Range<u64>>,
    /// Old-style JPEG's JPEGInterchangeFormat: a whole JPEG, or only its header.
    interchange: Range<u64>,
    lacks_counts: bool,
}

impl Places {
    /// Data whose length is not known ends at the next chunk, or at the next of the `directories`.
    pub(super) fn read<R: Read + Seek>(
        file: &mut TiffFile<R>,
        directory: &Directory,
        directories: &BTreeSet<u64>,
    ) -> Result<Self, Error> {
        // Some writers list tiles under the tags for strips.
        let (offsets_tag, counts_tag) = if directory.has(tag::TILE_OFFSETS) {
            (tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS)
        } else {
            (tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS)
        };
        let offsets = file.values(directory, offsets_tag, u64::MAX)?;
        let counts = file.values(directory, counts_tag, offsets.len() as u64)?;
        let count = |index: usize| counts.get(index).copied().unwrap_or(0);
        let mut sorted = offsets.clone();
        sorted.sort_unstable();

        let len = file.len;
        let is_inside = |start: u64| (1..len).contains(&start);
        let place = |start: u64, count: u64| {
            if !is_inside(start) {
                return 0..0;
            }
            if (1..=len - start).contains(&count) {
                return start..start + count;
            }
            let next_chunk = sorted.get(sorted.partition_point(|&other| other <= start));
            let ends = [next_chunk, directories.range(start + 1..).next()];
            start..ends.into_iter().flatten().fold(len, |end, &other| end.min(other))
        };
        let mut value = |tag| file.value(directory, tag).map(|value| u64::from(value.unwrap_or(0)));
        let interchange = if value(tag::COMPRESSION)? == compression::OLD_JPEG.into() {
            place(value(tag::JPEG_INTERCHANGE_FORMAT)?, value(tag::JPEG_INTERCHANGE_FORMAT_LENGTH)?)
        } else {
            0..0
        };
        Ok(Self {
            chunks: offsets.iter().enumerate().map(|(index, &start)| place(start, count(index))).collect(),
            interchange,
            lacks_counts: offsets.iter().enumerate().any(|(index, &start)| is_inside(start) && count(index) == 0),
        })
    }

    /// The offset after the last byte.
    pub(super) fn end(&self) -> u64 {
        self.chunks.iter().map(|place| place.end).fold(self.interchange.end, u64::max)
    }
}

#[derive(Clone)]
pub(super) struct Stored {
    pub(super) tags: Tags,
    data: Vec<u8>,
    /// Where each chunk is in `data`.
    chunks: Vec<Range<usize>>,
    interchange: Range<usize>,
    /// The file does not say where the chunks end, so they may hold other bytes after their own.
    pub(super) lacks_counts: bool,
}

impl Stored {
    /// Reads each byte once, however the chunks overlap, and neighbours in one call.
    pub(super) fn read<R: Read + Seek>(
        file: &mut TiffFile<R>,
        tags: Tags,
        places: Places,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let Places { chunks: mut places, interchange, lacks_counts } = places;
        places.push(interchange);
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by_key(|&index| places[index].start);

        let (mut data, mut chunks) = (Vec::new(), vec![0..0; places.len()]);
        // The neighbours that are still to be read.
        let mut span = 0..0;
        for index in order {
            let place = &places[index];
            if place.start > span.end {
                file.append(span.start, span.end - span.start, &mut data)?;
                span = place.clone();
            }
            span.end = span.end.max(place.end);
            limits.check_coded(data.len().saturating_add((span.end - span.start) as usize))?;
            let start = data.len() + (place.start - span.start) as usize;
            chunks[index] = start..start + (place.end - place.start) as usize;
        }
        file.append(span.start, span.end - span.start, &mut data)?;
        let interchange = chunks.pop().unwrap_or_default();
        Ok(Self { tags, data, chunks, interchange, lacks_counts })
    }

    /// A page of one strip.
    pub(super) fn of_strip(tags: Tags, data: Vec<u8>) -> Self {
        let chunks = std::iter::once(0..data.len()).collect();
        Self { tags, data, chunks, interchange: 0..0, lacks_counts: false }
    }

    /// A chunk's bytes. One that the file lacks has none.
    pub(super) fn chunk(&self, index: usize) -> &[u8] {
        self.chunks.get(index).map_or(&[], |place| &self.data[place.clone()])
    }

    pub(super) fn chunks(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        self.chunks.iter().map(|place| &self.data[place.clone()])
    }

    pub(super) fn interchange(&self) -> &[u8] {
        &self.data[self.interchange.clone()]
    }

    /// The bytes that were read, which chunks may share.
    pub(super) fn data_len(&self) -> usize {
        self.data.len()
    }

    /// The bytes of all chunks together.
    pub(super) fn coded_len(&self) -> usize {
        self.chunks().map(<[u8]>::len).fold(0, usize::saturating_add).max(self.interchange.len())
    }

    /// Fails if there is nothing to decode, or far more than the file holds.
    pub(super) fn check(&self, limits: &Limits) -> Result<(), Error> {
        self.tags.check_size(limits)?;
        let len = self.coded_len();
        if len == 0 {
            return Err(broken_tiff("the page's data is missing, or past the end of the file"));
        }
        // Blank strips may share their bytes, but decoding much data over and over would take without end.
        if len > 4 * self.data.len() + 64 * self.chunks.len() + (1 << 16) {
            return Err(broken_tiff("the page's strips overlap"));
        }
        Ok(())
    }
}
