//! Fax-coded pages: read by their tags, or by their data where the tags are wrong.

use super::bilevel::{assemble, is_inverted};
use super::page::{Tags, TiffPage};
use super::{compression, malformed};
use crate::ccitt::{self, BitOrder, Coding, Decoded, Hints, PageDecoder, Params};
use crate::formats::{Error, ReadOptions, Report, Warning};

/// Bytes of a page that settings are compared on.
const SAMPLE: usize = 256 << 10;

/// How a page's strips are coded.
#[derive(Clone, Copy, PartialEq)]
struct Settings {
    params: Params,
    word_aligned: bool,
}

impl Settings {
    fn from_tags(page: &TiffPage) -> Self {
        let Tags { compression, t4_options, lsb_first, .. } = page.tags;
        let coding = match compression {
            compression::T6 => Coding::Mmr,
            compression::T4 if t4_options & 1 != 0 => Coding::Mr,
            _ => Coding::Mh,
        };
        let mut params = Params::new(coding, page.chunk_size().0);
        params.bit_order = if lsb_first { BitOrder::LsbFirst } else { BitOrder::MsbFirst };
        params.end_of_line = compression == compression::T4;
        params.encoded_byte_align = compression == compression::MH;
        Self { params, word_aligned: compression == compression::MH_WORDS }
    }

    fn decoder(&self, page: &TiffPage, options: &ReadOptions) -> Result<PageDecoder, Error> {
        let mut params = self.params;
        (params.rows, params.strict, params.max_pixels) = (0, options.strict, options.limits.max_pixels);
        params.black_is_1 = !is_inverted(&page.tags);
        // The height is known, so rows after an RTC inside a strip still belong to the page.
        params.end_of_block = params.coding() == Coding::Mmr;
        Ok(PageDecoder::for_strips(&params, self.word_aligned)?)
    }

    /// The bits that these settings explain, in the first strips.
    fn score(&self, page: &TiffPage) -> usize {
        let Ok(mut decoder) = self.decoder(page, &ReadOptions::default()) else { return 0 };
        sample(page).map(|(data, rows)| decoder.measure(data, rows).0).sum()
    }
}

/// The first strips or tiles of a page, and their heights.
fn sample(page: &TiffPage) -> impl Iterator<Item = (&[u8], u32)> {
    let rows = if page.tags.height == 0 { 0 } else { page.chunk_size().1 };
    let mut left = SAMPLE;
    page.chunks.iter().take(256).map(move |place| {
        let data = &page.data[place.start..place.end.min(place.start + left)];
        left -= data.len();
        (data, rows)
    })
}

/// Settings that explain the data much better than the tags do.
fn better_settings(page: &TiffPage) -> Option<Settings> {
    let (data, rows) = sample(page).max_by_key(|(data, _)| data.len())?;
    let rows = Some(rows).filter(|&rows| rows > 0);
    let stated = Some(page.chunk_size().0).filter(|&width| width > 0);
    let widths = [stated.map(Some), page.tags.tile.is_none().then_some(None)];

    let mut best = None;
    let mut score = if Tags::is_fax(page.tags.compression) { Settings::from_tags(page).score(page) } else { 0 };
    for columns in widths.into_iter().flatten() {
        let Ok(found) = ccitt::detect(data, &Hints { columns, rows, ..Hints::default() }) else { continue };
        let settings = Settings { params: found.params, word_aligned: false };
        let found_score = settings.score(page);
        // A width that is only assumed does not overrule a tag.
        if found_score > score + score / 2 && !(found.width_assumed && stated.is_some()) {
            (best, score) = (Some(settings), found_score);
        }
    }
    best
}

/// Whether a page holds fax data, although its Compression tag says otherwise.
pub(super) fn fits_data(page: &TiffPage) -> bool {
    better_settings(page).is_some()
}

pub(super) fn decode(page: &mut TiffPage, options: &ReadOptions) -> Result<(Decoded, Report), Error> {
    let stated = Settings::from_tags(page);
    let trusted = Tags::is_fax(page.tags.compression) && page.tags.width > 0;
    // Nearly every page decodes by its tags at the first try, and pays for nothing else.
    let strict = ReadOptions { strict: true, ..*options };
    let first_try = trusted.then(|| decode_as(page, &stated, &strict));
    let (settings, mut decoded) = match first_try {
        Some(Ok(decoded)) => (stated, decoded),
        None | Some(Err(Error::Ccitt(ccitt::Error::Damaged { .. }))) => {
            let settings = better_settings(page).or(trusted.then_some(stated));
            let settings = settings.ok_or_else(|| malformed("the page has no width, and its data shows none"))?;
            if page.tags.tile.is_none() {
                page.tags.width = settings.params.columns;
            }
            options.limits.check_page(page.tags.width.into(), page.tags.height.into())?;
            let whole = decode_strips(page, &settings, &strict).ok().filter(|strips| strips.rows == page.tags.height);
            if whole.is_some() && settings == stated {
                page.warnings.push(Warning::WrongTag("RowsPerStrip does not fit the strips".into()));
            }
            (settings, whole.map_or_else(|| decode_as(page, &settings, options), Ok)?)
        }
        Some(Err(error)) => return Err(error),
    };
    decoded.check_saved()?;
    warn(page, &stated, &settings, &decoded)?;
    if let Some(longer) = with_extra_rows(page, &settings, &decoded, &strict) {
        page.warnings
            .push(Warning::WrongTag(format!("the data has {} rows, but ImageLength is {}", longer.rows, decoded.rows)));
        decoded = longer;
    }
    let report = Report { fault: decoded.fault, ..Report::of_fax(&settings.params, 0) };
    Ok((decoded, report))
}

fn decode_as(page: &TiffPage, settings: &Settings, options: &ReadOptions) -> Result<Decoded, Error> {
    // Receivers that stop early never go back to fill in the height.
    if page.tags.height == 0 && page.tags.tile.is_none() {
        return decode_strips(page, settings, options);
    }
    page.check_size()?;
    let mut decoder = settings.decoder(page, options)?;
    assemble(page, options, |chunk, out| Ok(decoder.append(chunk.data, chunk.rows, out)?))
}

/// The page with the rows below its stated height, if there is ink in them. Blank ones are only padding.
fn with_extra_rows(page: &TiffPage, settings: &Settings, decoded: &Decoded, strict: &ReadOptions) -> Option<Decoded> {
    let used = page.tags.height.div_ceil(page.chunk_size().1) as usize;
    // An end mark and padding take 16 bytes at most.
    let has_more = page.chunks.len() > used || used == 1 && page.chunks[0].len() > decoded.bytes_used + 16;
    let longer = (has_more && page.tags.height > 0 && decoded.fault.is_none())
        .then(|| decode_strips(page, settings, strict).ok())??;
    let extra = longer.pixels.strip_prefix(&decoded.pixels[..])?;
    extra.iter().any(|&byte| byte != 0).then_some(longer)
}

/// Decodes each strip to the end of its data, whatever the tags say of its height.
fn decode_strips(page: &TiffPage, settings: &Settings, options: &ReadOptions) -> Result<Decoded, Error> {
    if page.tags.tile.is_some() {
        return Err(malformed("the page has no strips"));
    }
    let (mut decoder, mut decoded) = (settings.decoder(page, options)?, Decoded::default());
    for place in &page.chunks {
        decoder.append(&page.data[place.clone()], 0, &mut decoded)?;
        options.limits.check_page(page.tags.width.into(), decoded.rows.into())?;
    }
    if decoded.rows == 0 { Err(malformed("the page has no rows")) } else { Ok(decoded) }
}

/// Says where the tags were overruled.
fn warn(page: &mut TiffPage, stated: &Settings, found: &Settings, decoded: &Decoded) -> Result<(), Error> {
    let (stated_as, is) = (&stated.params, &found.params);
    let is_fax = Tags::is_fax(page.tags.compression);
    let first = &page.data[page.chunks[0].clone()];
    let lacks_eols = page.tags.compression == compression::T4
        && decoded.fault.is_none()
        && is.coding() != Coding::Mmr
        && page.chunk_size().1 > 1
        && !found.decoder(page, &ReadOptions::default())?.has_eols(first);
    let texts = [
        (!is_fax || stated_as.coding() != is.coding())
            .then(|| format!("the data is {}, which is not what the tags say", is.coding())),
        (stated_as.bit_order != is.bit_order).then(|| "the data's bit order is not what FillOrder says".into()),
        (stated_as.columns != is.columns)
            .then(|| format!("the data is {} pixels wide, which is not what the tags say", is.columns)),
        (page.tags.height == 0).then(|| format!("ImageLength is missing or 0; the data has {} rows", decoded.rows)),
        lacks_eols.then(|| "the data lacks the EOLs that compression 3 calls for".into()),
        (is.encoded_byte_align && is.coding() == Coding::Mmr)
            .then(|| "the rows are padded to bytes, which compression 4 does not allow".into()),
        (is_fax && (page.tags.bits, page.tags.samples) != (1, 1))
            .then(|| "the data has one bit a pixel, which is not what the tags say".into()),
    ];
    page.warnings.extend(texts.into_iter().flatten().map(Warning::WrongTag));
    Ok(())
}
