//! Follows the links between directories, and tells pages from thumbnails and masks.

use std::collections::BTreeSet;
use std::io::{Read, Seek};

use super::directory::{Directory, TiffFile};
use super::{compression, photometric, tag};
use crate::formats::refusal::broken_tiff;
use crate::page::{Error, Limits};

/// Bits of NewSubfileType.
const REDUCED: u32 = 1;
const MASK: u32 = 4;
/// The value of the older SubfileType for a thumbnail.
const OLD_REDUCED: u32 = 2;
/// SubIFDs that are followed from one directory.
const MAX_SUB_IFDS: u64 = 64;
/// A ruined directory may still link to a good one, but junk is not followed for ever.
const MAX_BAD_LINKS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Page,
    Thumbnail,
    Mask,
}

/// One directory.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) offset: u64,
    pub(super) role: Role,
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) is_bilevel: bool,
}

pub(super) struct Chain {
    /// In the order of the file, each followed by its SubIFDs.
    pub(super) links: Vec<Link>,
    /// Why the chain ends early, if it does.
    pub(super) broken: Option<Error>,
}

impl Chain {
    pub(super) fn follow<R: Read + Seek>(file: &mut TiffFile<R>, first: u64, limits: &Limits) -> Result<Self, Error> {
        let (mut links, mut broken) = (Vec::new(), None);
        let (mut ahead, mut seen) = (vec![first], BTreeSet::new());
        while let Some(offset) = ahead.pop()
            && seen.len() <= links.len() + MAX_BAD_LINKS
        {
            if !seen.insert(offset) {
                broken.get_or_insert_with(|| broken_tiff("its directories form a loop"));
                continue;
            }
            let directory = match file.directory(offset) {
                Ok(directory) => directory,
                Err(error @ Error::Malformed { .. }) => {
                    broken.get_or_insert(error);
                    continue;
                }
                Err(error) => return Err(error),
            };
            // The SubIFDs of one directory may be both listed and linked.
            if directory.next != 0 && !ahead.ends_with(&[directory.next]) {
                ahead.push(directory.next);
            }
            if !describes_image(&directory) {
                broken.get_or_insert_with(|| broken_tiff(format!("there is no directory at byte {offset}")));
                continue;
            }
            links.push(Link::read(file, &directory, offset)?);
            limits.check_pages(links.len())?;
            let children = file.values(&directory, tag::SUB_IFDS, MAX_SUB_IFDS)?;
            ahead.extend(children.into_iter().rev().filter(|child| *child != 0 && !seen.contains(child)));
        }
        keep_mislabelled_pages(&mut links);
        Ok(Self { links, broken })
    }
}

/// Tells a directory from other bytes that a junk link points at.
fn describes_image(directory: &Directory) -> bool {
    let telling = [tag::IMAGE_WIDTH, tag::IMAGE_LENGTH, tag::COMPRESSION, tag::STRIP_OFFSETS, tag::TILE_OFFSETS];
    telling.into_iter().filter(|&tag| directory.has(tag)).count() >= 2
}

impl Link {
    fn read<R: Read + Seek>(file: &mut TiffFile<R>, directory: &Directory, offset: u64) -> Result<Self, Error> {
        let mut value = |tag| file.value(directory, tag);
        let kind = value(tag::NEW_SUBFILE_TYPE)?.unwrap_or(0);
        let role = if kind & MASK != 0 || value(tag::PHOTOMETRIC)? == Some(photometric::MASK) {
            Role::Mask
        } else if kind & REDUCED != 0 || value(tag::SUBFILE_TYPE)? == Some(OLD_REDUCED) {
            Role::Thumbnail
        } else {
            Role::Page
        };
        let method = value(tag::COMPRESSION)?.unwrap_or(compression::NONE);
        let is_fax = compression::is_ccitt(method) || compression::is_jbig(method);
        Ok(Self {
            offset,
            role,
            width: value(tag::IMAGE_WIDTH)?.unwrap_or(0),
            height: value(tag::IMAGE_LENGTH)?.unwrap_or(0),
            is_bilevel: is_fax || value(tag::BITS_PER_SAMPLE)?.unwrap_or(1) == 1,
        })
    }
}

/// Some writers set the flags on real pages. A thumbnail is smaller than a page, and a mask needs a page to go with.
fn keep_mislabelled_pages(links: &mut [Link]) {
    let longer_side = |link: &Link| link.width.max(link.height);
    let largest = links.iter().filter(|link| link.role == Role::Page).map(longer_side).max();
    for link in links {
        // Pages of a fax differ in height, but a reduced copy has at most half the size.
        let is_small = |largest| longer_side(link) <= u32::div_ceil(largest, 2);
        if largest.is_none_or(|largest| link.role == Role::Thumbnail && !is_small(largest)) {
            link.role = Role::Page;
        }
    }
}
