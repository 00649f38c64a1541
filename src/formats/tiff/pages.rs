//! Gathers each page's tags and bytes, in the order of the file.

use std::collections::{BTreeSet, VecDeque};
use std::io::{Read, Seek};

use super::chain::{Chain, Link, Role};
use super::directory::{Directory, TiffFile};
use super::metadata::Description;
use super::page::TiffPage;
use super::stored::{Places, Stored};
use super::tags::Tags;
use super::{compression, photometric, tag, tail};
use crate::page::{Error, Finding, FindingKind, Limits, ReadOptions};

/// Fax pages may use the file's bytes this many times over, and this many bytes besides. Beyond that, merely finding
/// out whether each is damaged would take longer than repair may.
const MOST_REUSE: u64 = 32;
const FREE_REUSE: u64 = 64 << 20;

pub(in crate::formats) struct TiffPages<R> {
    file: TiffFile<R>,
    /// The first page of a file that has lost its directories.
    orphan: Option<TiffPage>,
    /// Directories that are still to be read.
    links: VecDeque<Link>,
    /// The pages among those.
    pages_left: usize,
    /// Why the chain ends early, if it does.
    broken: Option<Error>,
    /// The offsets of all directories.
    directories: BTreeSet<u64>,
    /// The offset after the last byte that the directories so far account for.
    reach: u64,
    has_bilevel_page: bool,
    /// The bytes of the file that no page has counted as its own, and those that fax pages have used beyond them.
    unclaimed: u64,
    reused: u64,
    limits: Limits,
}

impl<R: Read + Seek> TiffPages<R> {
    pub(in crate::formats) fn new(input: R, options: &ReadOptions) -> Result<Self, Error> {
        let limits = options.limits;
        let (mut file, first) = TiffFile::open(input)?;
        let Chain { links, mut broken } = Chain::follow(&mut file, first, &limits)?;
        let orphan = if links.is_empty() { salvage(&mut file, &limits)? } else { None };
        if let Some(error) = broken.take_if(|_| links.is_empty() && orphan.is_none()) {
            return Err(error);
        }
        let pages = || links.iter().filter(|link| link.role == Role::Page);
        let has_bilevel_page = orphan.is_some() || pages().any(|link| link.is_bilevel);
        let directories = links.iter().map(|link| link.offset).collect();
        Ok(Self {
            unclaimed: file.len,
            reused: 0,
            file,
            orphan,
            pages_left: pages().count(),
            links: links.into(),
            broken,
            directories,
            reach: 0,
            has_bilevel_page,
            limits,
        })
    }

    pub(in crate::formats) fn has_bilevel_page(&self) -> bool {
        self.has_bilevel_page
    }

    /// How many more pages or errors there are at most.
    pub(in crate::formats) fn left(&self) -> usize {
        usize::from(self.orphan.is_some()) + self.pages_left + usize::from(self.broken.is_some())
    }

    pub(in crate::formats) fn read_page(&mut self) -> Result<Option<TiffPage>, Error> {
        if self.orphan.is_some() {
            return Ok(self.orphan.take());
        }
        let mut findings = self.pass_over_extras()?;
        let Some(link) = self.links.pop_front() else { return self.broken.take().map_or(Ok(None), Err) };
        self.pages_left -= 1;
        let (directory, places) = self.locate(link)?;
        let tags = Tags::read(&mut self.file, &directory)?;
        let description = Description::read(&mut self.file, &directory)?;
        // A page that is too large is refused when it is decoded, so its bytes are not needed.
        let fits = tags.check_size(&self.limits).is_ok();
        let places = if fits { places } else { Places::default() };
        let stored = Stored::read(&mut self.file, tags, places, &self.limits)?;

        findings.extend(self.pass_over_extras()?);
        if self.links.is_empty() && self.broken.is_none() {
            findings.extend(tail::finding(&mut self.file, self.reach)?);
        }
        let own_bytes = self.claim(&stored)?;
        Ok(Some(TiffPage::new(stored, own_bytes, description, findings)))
    }

    /// The bytes that a page may count as its own. Pages may share their data, but it pays for repair only once.
    fn claim(&mut self, page: &Stored) -> Result<usize, Error> {
        let own_bytes = self.unclaimed.min(page.data_len() as u64);
        self.unclaimed -= own_bytes;
        if page.tags.is_ccitt() {
            self.reused += page.data_len() as u64 - own_bytes;
        }
        let limit = FREE_REUSE.saturating_add(self.file.len.saturating_mul(MOST_REUSE));
        if self.reused > limit {
            return Err(Error::TooLong { limit, unit: "bytes of fax data that its pages share" });
        }
        Ok(own_bytes as usize)
    }

    /// Passes over thumbnails and masks, with a note on each.
    fn pass_over_extras(&mut self) -> Result<Vec<Finding>, Error> {
        let mut notes = Vec::new();
        while let Some(&link) = self.links.front() {
            let name = match link.role {
                Role::Page => break,
                Role::Thumbnail => "thumbnail",
                Role::Mask => "mask",
            };
            self.links.pop_front();
            self.locate(link)?;
            notes.push(Finding::new(
                FindingKind::PreviewSkipped,
                format!("a {name} of {} x {} pixels was passed over", link.width, link.height),
            ));
        }
        Ok(notes)
    }

    /// Reads a directory, and accounts for all that it points to.
    fn locate(&mut self, link: Link) -> Result<(Directory, Places), Error> {
        let directory = self.file.directory(link.offset)?;
        let places = Places::read(&mut self.file, &directory, &self.directories)?;
        self.reach = self.reach.max(directory.end).max(places.end());
        for tag in [tag::EXIF_IFD, tag::GPS_IFD] {
            let Some(&offset) = self.file.values(&directory, tag, 1)?.first() else { continue };
            // Nothing in these is needed, so a broken one is no loss.
            self.reach = self.reach.max(self.file.directory(offset).map_or(0, |other| other.end));
        }
        Ok((directory, places))
    }
}

/// Most writers put a directory after its page, so a cut file may have none. Its fax data then follows the header.
fn salvage<R: Read + Seek>(file: &mut TiffFile<R>, limits: &Limits) -> Result<Option<TiffPage>, Error> {
    let data = file.read(file.header_len(), limits.max_coded_bytes())?;
    if !tail::is_fax(&data) {
        return Ok(None);
    }
    let photometric = Some(photometric::WHITE_IS_ZERO);
    let tags = Tags { bits: 1, samples: 1, compression: compression::NONE, photometric, ..Tags::default() };
    let own_bytes = data.len();
    Ok(Some(TiffPage::new(Stored::of_strip(tags, data), own_bytes, Description::default(), Vec::new())))
}
