//! Follows the chain of directories, and gathers each page's tags and bytes.

use std::collections::BTreeSet;
use std::io::{Read, Seek};
use std::ops::Range;

use super::directory::{Directory, TiffFile};
use super::page::{Tags, TiffPage};
use super::{compression, malformed, tag};
use crate::ccitt::{self, Hints};
use crate::formats::{Error, Limits, ReadOptions, Resolution, Warning};

pub(in crate::formats) struct TiffPages<R> {
    file: TiffFile<R>,
    /// The first page of a file that has lost its directories.
    orphan: Option<TiffPage>,
    /// Directories that are still to be read.
    chain: std::vec::IntoIter<u64>,
    /// Why the chain ends early, if it does.
    broken: Option<Error>,
    /// The offsets of all directories: no strip reaches past one.
    landmarks: BTreeSet<u64>,
    has_bilevel_page: bool,
    limits: Limits,
}

impl<R: Read + Seek> TiffPages<R> {
    pub(in crate::formats) fn new(input: R, options: &ReadOptions) -> Result<Self, Error> {
        let (mut file, mut offset) = TiffFile::open(input)?;
        let (mut chain, mut landmarks, mut has_bilevel_page) = (Vec::new(), BTreeSet::new(), false);
        let mut orphan = None;
        let broken = loop {
            if !landmarks.insert(offset) {
                break Some(malformed("its directories form a loop"));
            }
            let directory = match file.directory(offset) {
                Ok(directory) => directory,
                Err(error @ Error::Malformed { .. }) if !chain.is_empty() => break Some(error),
                Err(error @ Error::Malformed { .. }) => {
                    orphan = salvage(&mut file, &options.limits)?;
                    if orphan.is_none() {
                        return Err(error);
                    }
                    has_bilevel_page = true;
                    break Some(error);
                }
                Err(error) => return Err(error),
            };
            let mut value = |tag| file.value(&directory, tag).map(|value| value.unwrap_or(1));
            has_bilevel_page |= value(tag::BITS_PER_SAMPLE)? == 1 || Tags::is_fax(value(tag::COMPRESSION)?);
            chain.push(offset);
            options.limits.check_pages(chain.len())?;
            offset = directory.next;
            if offset == 0 {
                break None;
            }
        };
        let landmarks = chain.iter().copied().collect();
        Ok(Self { file, orphan, chain: chain.into_iter(), broken, landmarks, has_bilevel_page, limits: options.limits })
    }

    pub(in crate::formats) fn has_bilevel_page(&self) -> bool {
        self.has_bilevel_page
    }

    /// How many more pages or errors there are.
    pub(in crate::formats) fn left(&self) -> usize {
        usize::from(self.orphan.is_some()) + self.chain.len() + usize::from(self.broken.is_some())
    }

    pub(in crate::formats) fn read_page(&mut self) -> Result<Option<TiffPage>, Error> {
        if self.orphan.is_some() {
            return Ok(self.orphan.take());
        }
        let Some(offset) = self.chain.next() else { return self.broken.take().map_or(Ok(None), Err) };
        let directory = self.file.directory(offset)?;
        let mut page =
            TiffPage { tags: self.read_tags(&directory)?, data: Vec::new(), chunks: Vec::new(), warnings: Vec::new() };
        // A page that is too large is refused when it is decoded, so its bytes are not needed.
        if self.limits.check_page(page.tags.width.into(), page.tags.height.into()).is_ok() {
            let places = self.locate_chunks(&directory, &mut page)?;
            self.read_chunks(&places, &mut page)?;
        }
        Ok(Some(page))
    }

    fn read_tags(&mut self, directory: &Directory) -> Result<Tags, Error> {
        let resolution = self.read_resolution(directory)?;
        let palette = self.file.values(directory, tag::COLOR_MAP, 3 << 16)?.iter().map(|&value| value as u16).collect();
        let jpeg_tables =
            self.file.values(directory, tag::JPEG_TABLES, 1 << 16)?.iter().map(|&byte| byte as u8).collect();
        let big_endian = self.file.big_endian;
        let mut value = |tag| self.file.value(directory, tag);
        Ok(Tags {
            width: value(tag::IMAGE_WIDTH)?.unwrap_or(0),
            height: value(tag::IMAGE_LENGTH)?.unwrap_or(0),
            bits: value(tag::BITS_PER_SAMPLE)?.unwrap_or(1),
            samples: value(tag::SAMPLES_PER_PIXEL)?.unwrap_or(1),
            compression: value(tag::COMPRESSION)?.unwrap_or(compression::NONE),
            t4_options: value(tag::T4_OPTIONS)?.unwrap_or(0),
            photometric: value(tag::PHOTOMETRIC)?,
            lsb_first: value(tag::FILL_ORDER)? == Some(2),
            orientation: value(tag::ORIENTATION)?.and_then(|value| value.try_into().ok()).unwrap_or(1),
            rows_per_strip: value(tag::ROWS_PER_STRIP)?.unwrap_or(0),
            tile: value(tag::TILE_WIDTH)?.zip(value(tag::TILE_LENGTH)?),
            planar: value(tag::PLANAR_CONFIGURATION)? == Some(2),
            predictor: value(tag::PREDICTOR)?.unwrap_or(1),
            extra_sample: value(tag::EXTRA_SAMPLES)?,
            sample_format: value(tag::SAMPLE_FORMAT)?.unwrap_or(1),
            big_endian,
            resolution,
            palette,
            jpeg_tables,
        })
    }

    fn read_resolution(&mut self, directory: &Directory) -> Result<Option<Resolution>, Error> {
        let (x, y) =
            (self.file.fraction(directory, tag::X_RESOLUTION)?, self.file.fraction(directory, tag::Y_RESOLUTION)?);
        let (Some(x), Some(y)) = (x, y) else { return Ok(None) };
        let fax = |x: f64, y: f64| {
            let near = |dpi: f64, nominal: f64| (dpi / nominal - 1.0).abs() < 0.01;
            let all = [Resolution::STANDARD, Resolution::FINE, Resolution::SUPERFINE];
            all.into_iter().find(|fax| near(x, fax.x_dpi()) && near(y, fax.y_dpi()))
        };
        Ok(match self.file.value(directory, tag::RESOLUTION_UNIT)? {
            // Without a unit the numbers are only a ratio, unless they are plainly a fax's.
            Some(1) => fax(x, y),
            // T.4 is metric: 204 x 98 is only the name of 80.37 x 38.5 per centimetre.
            Some(3) => {
                fax(x * 2.54, y * 2.54).or(Resolution::new((x * 254.0).round() / 100.0, (y * 254.0).round() / 100.0))
            }
            _ => Resolution::new(x, y),
        })
    }

    /// Where in the file each strip or tile lies.
    fn locate_chunks(&mut self, directory: &Directory, page: &mut TiffPage) -> Result<Vec<Range<u64>>, Error> {
        // Some writers list tiles under the tags for strips.
        let (offsets, counts) = if directory.has(tag::TILE_OFFSETS) {
            (tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS)
        } else {
            (tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS)
        };
        let most = page.tags.most_chunks();
        let offsets = self.file.values(directory, offsets, most)?;
        let counts = self.file.values(directory, counts, most)?;
        let mut sorted = offsets.clone();
        sorted.sort_unstable();

        let (mut guessed, len) = (false, self.file.len);
        let place = |(index, &start): (usize, &u64)| match counts.get(index) {
            _ if start == 0 || start >= len => 0..0,
            Some(&count) if count > 0 && count <= len - start => start..start + count,
            count => {
                guessed |= count.is_none_or(|&count| count == 0);
                let next_chunk = sorted.get(sorted.partition_point(|&other| other <= start));
                let ends = [next_chunk, self.landmarks.range(start + 1..).next()];
                start..ends.into_iter().flatten().fold(len, |end, &other| end.min(other))
            }
        };
        let places = offsets.iter().enumerate().map(place).collect();
        if guessed {
            page.warnings
                .push(Warning::WrongTag("StripByteCounts is missing or 0, so the data was read to its end".into()));
        }
        Ok(places)
    }

    /// Reads each byte once, however the chunks overlap, and neighbours in one call.
    fn read_chunks(&mut self, places: &[Range<u64>], page: &mut TiffPage) -> Result<(), Error> {
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by_key(|&index| places[index].start);
        page.chunks = vec![0..0; places.len()];
        let mut span = 0..0;
        for index in order {
            let place = &places[index];
            if place.start > span.end {
                self.file.append(span.start, span.end - span.start, &mut page.data)?;
                span = place.clone();
            }
            span.end = span.end.max(place.end);
            self.limits.check_coded(page.data.len().saturating_add((span.end - span.start) as usize))?;
            let start = page.data.len() + (place.start - span.start) as usize;
            page.chunks[index] = start..start + (place.end - place.start) as usize;
        }
        self.file.append(span.start, span.end - span.start, &mut page.data)
    }
}

/// Most writers put a directory after its page, so a cut file may have none. Its fax data then follows the header.
fn salvage<R: Read + Seek>(file: &mut TiffFile<R>, limits: &Limits) -> Result<Option<TiffPage>, Error> {
    let data = file.read(file.header_len(), limits.max_coded_bytes())?;
    if ccitt::detect(&data[..data.len().min(256 << 10)], &Hints::default()).is_err() {
        return Ok(None);
    }
    let tags = Tags { bits: 1, samples: 1, compression: compression::NONE, photometric: Some(0), ..Tags::default() };
    Ok(Some(TiffPage { tags, chunks: std::iter::once(0..data.len()).collect(), data, warnings: Vec::new() }))
}
