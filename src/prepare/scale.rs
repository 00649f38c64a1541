//! Making a black-and-white page of another size.

use super::binarize::{Method, Origin};
use super::resample::{resample_bits, resample_greys};
use crate::page::{Error, Finding, Page, Picture};

/// Resamples a picture in grey, and only then makes it black and white.
#[cfg_attr(not(feature = "pdf"), expect(dead_code))]
pub(crate) fn scale(picture: Picture, width: u32, height: u32, method: Method) -> Result<Page, Error> {
    scale_and_tell(picture, width, height, method, &mut Vec::new())
}

pub(crate) fn scale_and_tell(
    picture: Picture,
    width: u32,
    height: u32,
    method: Method,
    findings: &mut Vec<Finding>,
) -> Result<Page, Error> {
    let old = picture.size();
    let magnified = (f64::from(width) / f64::from(old.0)).min(f64::from(height) / f64::from(old.1));
    match picture {
        Picture::Grey(source) => {
            Ok(method.apply(resample_greys(source, width, height)?, Origin::Greys { magnified }, findings))
        }
        Picture::Bilevel(source) => {
            let mut page = method.apply(resample_bits(&source, width, height)?, Origin::Bits { magnified }, findings);
            let (old, new) = (u64::from(source.height()), u64::from(height));
            let damaged = source.damaged_rows.iter().map(|&y| u64::from(y)).filter(|&y| y < old);
            page.damaged_rows =
                damaged.flat_map(|y| (y * new / old) as u32..((y + 1) * new).div_ceil(old) as u32).collect();
            page.damaged_rows.dedup();
            Ok(page)
        }
    }
}
