//! Bytes at the end of a file that no directory points to.

use std::io::{Read, Seek};
use std::ops::Range;

use super::directory::TiffFile;
use super::tag;
use crate::ccitt::{self, Hints};
use crate::page::{Error, Finding, FindingKind};

/// Bytes that are looked at.
const SAMPLE: u64 = 256 << 10;
/// Up to this many are padding, or what a transfer added.
const SLACK: usize = 16;
const ENTRY_LEN: usize = 12;

/// What to say of the bytes from `start` on, if they are more than padding.
pub(super) fn finding<R: Read + Seek>(file: &mut TiffFile<R>, start: u64) -> Result<Option<Finding>, Error> {
    let len = file.len.saturating_sub(start);
    let head = file.read(start, SAMPLE)?;
    if len <= SAMPLE && head.iter().filter(|&&byte| byte != 0).count() <= SLACK {
        return Ok(None);
    }
    // A page's directory comes either before its data or after it.
    let end = file.read(file.len.saturating_sub(SAMPLE).max(start), SAMPLE)?;
    let has_directory = [&head, &end].into_iter().any(|bytes| find_directory(bytes).is_some());
    Ok(Some(if has_directory || is_fax(&head) {
        Finding::new(
            FindingKind::DataLeftOut,
            format!("the last {len} bytes seem to hold a page that no directory links to; it was left out"),
        )
    } else {
        Finding::new(
            FindingKind::TrailingBytes,
            format!("the last {len} bytes of the file belong to no page, and were ignored"),
        )
    }))
}

/// Whether the bytes start with fax data.
pub(super) fn is_fax(data: &[u8]) -> bool {
    let sample = &data[..data.len().min(SAMPLE as usize)];
    matches!(ccitt::detect(sample, &Hints::default()), Ok(_) | Err(ccitt::Error::UnknownWidth))
}

/// Where the entries of a page's directory are, among bytes of unknown kind.
pub(in crate::formats) fn find_directory(data: &[u8]) -> Option<Range<usize>> {
    let readers: [fn([u8; 2]) -> u16; 2] = [u16::from_le_bytes, u16::from_be_bytes];
    readers.into_iter().find_map(|number| {
        let tag_at = |at: usize| {
            let &[t0, t1, k0, k1] = data.get(at..)?.first_chunk()?;
            (1..=ENTRY_LEN as u16).contains(&number([k0, k1])).then(|| number([t0, t1]))
        };
        let is_size = |at| tag_at(at) == Some(tag::IMAGE_WIDTH) && tag_at(at + ENTRY_LEN) == Some(tag::IMAGE_LENGTH);
        let start = (0..data.len()).find(|&at| is_size(at))?;
        let end = (start..).step_by(ENTRY_LEN).find(|&at| tag_at(at).is_none())?;
        Some(start..end.min(data.len()))
    })
}
