//! An image's dictionary: its colours, its masks, and what is to be told of it.

use hayro_interpret::hayro_syntax::object::{Dict, Name, Object, Stream};

use super::check::check_image;
use super::codecs::{self, Stated};
use super::colours::{self, Meaning, bits_of, samples_of};
use super::raster::Raster;
use crate::page::{Error, FindingKind, GreyPage, Page, ReadOptions};
use crate::render::colour::{Colour, OPAQUE};
use crate::render::findings::FindingSet;
use crate::render::image::{Image, Mask, Samples};
use crate::render::limits::Budget;
use crate::render::list::Transfer;
use crate::render::pdf::colour_space::{Space, Spaces};
use crate::render::pdf::objects::{entry, image_size, numbers, one_or_many};
use crate::render::pdf::weight::Weight;

const STEPS_PER_SAMPLE: u64 = 2;

pub(in crate::render::pdf) struct Loader<'l, 'a> {
    pub(in crate::render::pdf) read: &'l ReadOptions,
    pub(in crate::render::pdf) budget: &'l Budget<'l>,
    pub(in crate::render::pdf) spaces: &'l mut Spaces<'a>,
    pub(in crate::render::pdf) named_spaces: &'l Dict<'a>,
    pub(in crate::render::pdf) weight: &'l mut Weight<'a>,
    pub(in crate::render::pdf) findings: &'l mut FindingSet,
    pub(in crate::render::pdf) transfer: Option<&'l Transfer>,
    /// The pixels that the image will be shown at, if that is known.
    pub(in crate::render::pdf) size: Option<(u32, u32)>,
}

impl<'a> Loader<'_, 'a> {
    /// Gives `None` for an image of which nothing can be shown.
    pub(in crate::render::pdf) fn load<'s>(&mut self, stream: &Stream<'s>) -> Result<Option<Image>, Error>
    where
        'a: 's,
    {
        let dict = stream.dict();
        if is_stencil(dict) {
            return Ok(self.stencil(stream)?.map(|(bits, raster)| Image {
                samples: Samples::Stencil(bits),
                mask: None,
                report: raster.report,
            }));
        }
        let space = self.space_of(dict)?;
        let two_colours = |meaning: &Meaning| [0.0, 1.0].map(|share| meaning.colour(&[share]));
        let one_is_ink =
            space.clone().is_some_and(|space| colours::second_is_ink(two_colours(&self.meaning(dict, space, 1))));
        let Some(mut raster) = self.raster(stream, space.as_ref(), one_is_ink)? else { return Ok(None) };
        // A codec knows better than the dictionary how many components there are.
        let Some(space) = space
            .filter(|space| space.components() == raster.components)
            .or_else(|| self.spaces.device(raster.components))
        else {
            self.findings.add_broken_image();
            return Ok(None);
        };
        let meaning = self.meaning(dict, space, raster.bits);
        let key = numbers(dict, "Mask");

        let (samples, keyed) = if raster.components == 1 && raster.bits == 1 {
            let is_keyed = |sample: f32| matches!(key[..], [least, most] if (least..=most).contains(&sample));
            let [zero, one] = two_colours(&meaning);
            let pair =
                [(0.0, zero), (1.0, one)].map(|(sample, colour)| if is_keyed(sample) { Colour::CLEAR } else { colour });
            (colours::two_colours(&raster, pair)?, None)
        } else {
            (colours::samples(&raster, &meaning)?, colour_key(&raster, &key)?)
        };
        let own = raster.alphas.take().filter(|_| dict.get::<u8>("SMaskInData").is_some_and(|kind| kind > 0));
        let own = own.and_then(|alphas| GreyPage::new(raster.width, raster.height, alphas).ok()).map(Mask::Alphas);
        let mask = match (
            ["SMask", "Mask"].into_iter().find(|key| {
                dict.get_ref(key).is_some()
                    && !matches!(dict.get(key), Some(Object::Array(_) | Object::Name(_) | Object::Null(_)))
            }),
            own,
        ) {
            (_, Some(own)) => Some(own),
            // Without its mask, an image would show what was cut away, and hide what lies under it.
            (Some(key), None) => match self.mask(dict.get(key), key == "Mask")? {
                Some(mask) => Some(mask),
                None => return Ok(None),
            },
            (None, None) => keyed,
        };
        let mut image = Image { samples, mask: mask.filter(|mask| !is_opaque(mask)), report: raster.report };
        if let Some(matte) =
            dict.get::<Stream>("SMask").map(|mask| numbers(mask.dict(), "Matte")).filter(|matte| !matte.is_empty())
        {
            remove_matte(&mut image, meaning.space.colour(&matte))?;
        }
        Ok(Some(image))
    }

    fn space_of<'s>(&mut self, image: &Dict<'s>) -> Result<Option<Space>, Error>
    where
        'a: 's,
    {
        let Some(key) = ["CS", "ColorSpace"].into_iter().find(|key| image.contains_key(key)) else { return Ok(None) };
        let space = match image.get::<Name>(key) {
            Some(name) => self.spaces.named(&name, self.named_spaces, self.weight)?,
            None => self.spaces.under(image, key.as_bytes(), self.weight)?,
        };
        let space = space.filter(|space| !matches!(space, Space::Pattern { .. }));
        if space.is_none() {
            self.findings
                .add(FindingKind::ImageDamaged, "an image's colour space cannot be read, so its colours may be wrong");
        }
        Ok(space)
    }

    fn meaning<'t>(&self, image: &Dict, space: Space, bits: u8) -> Meaning<'t>
    where
        Self: 't,
    {
        let stated = decode_array(image);
        let ranges = if stated.len() >= space.components() { stated } else { space.ranges(bits) };
        Meaning { space, ranges, transfer: self.transfer }
    }

    /// Reads the samples, and tells what is wrong with them.
    fn raster(&mut self, stream: &Stream, space: Option<&Space>, one_is_ink: bool) -> Result<Option<Raster>, Error> {
        let dict = stream.dict();
        let bits = if is_stencil(dict) {
            1
        } else {
            entry(dict, "BPC", "BitsPerComponent").and_then(Object::into_u8).unwrap_or(8)
        };
        let Some((width, height)) = image_size(dict).filter(|_| (1..=16).contains(&bits)) else {
            self.findings.add_broken_image();
            return Ok(None);
        };
        let (components, is_indexed) = (space.map(Space::components), space.is_some_and(Space::is_indexed));
        let stated = Stated { width, height, bits, components, is_indexed, one_is_ink, shown_size: self.size };
        check_image(stream, stated, &self.read.limits)?;
        self.budget.spend(u64::from(width) * u64::from(height) * components.unwrap_or(1) as u64 * STEPS_PER_SAMPLE)?;

        let mut raster = codecs::read(stream, stated, self.read, self.budget)?.filter(|raster| raster.rows().len() > 0);
        let Some(raster) = raster.as_mut() else {
            self.findings.add_broken_image();
            return Ok(None);
        };
        let missing = raster.height - raster.rows().len() as u32;
        raster.report.lost_rows += missing;
        let damaged = raster.damaged_rows.len() as u32 + missing;
        if raster.bits == 1 && damaged > 0 {
            self.findings.add_damaged_rows(damaged, raster.height);
        }
        if raster.is_suspect || raster.bits > 1 && damaged > 0 {
            self.findings.add_broken_image();
        }
        Ok(Some(std::mem::take(raster)))
    }

    /// The pixels that a stencil paints.
    fn stencil(&mut self, stream: &Stream) -> Result<Option<(Page, Raster)>, Error> {
        let one_is_ink = decode_array(stream.dict()).first().is_some_and(|range| range.0 > range.1);
        let Some(raster) = self.raster(stream, Some(&Space::Grey), one_is_ink)? else { return Ok(None) };
        if raster.bits == 1 && raster.components == 1 {
            return Ok(Some((bits_of(&raster, one_is_ink)?, raster)));
        }
        // A codec without single bits has given greys.
        let alphas = alphas_of(&raster, if one_is_ink { (0.0, 1.0) } else { (1.0, 0.0) })?;
        let inverse = alphas.pixels().iter().map(|alpha| !alpha).collect();
        Ok(Some((crate::page::grey::threshold(&GreyPage::new(raster.width, raster.height, inverse)?), raster)))
    }

    /// A mask that is `explicit` says where the image is not painted, unless it is given as a soft one would be.
    fn mask(&mut self, stream: Option<Stream>, is_explicit: bool) -> Result<Option<Mask>, Error> {
        let Some(stream) = stream else {
            self.findings.add_broken_image();
            return Ok(None);
        };
        let has_one_bit = entry(stream.dict(), "BPC", "BitsPerComponent").and_then(Object::into_u8) == Some(1);
        if is_stencil(stream.dict()) || is_explicit && has_one_bit && !stream.dict().contains_key("ColorSpace") {
            return Ok(self.stencil(&stream)?.map(|(bits, _)| Mask::Bits(bits)));
        }
        let range = decode_array(stream.dict()).first().copied().unwrap_or((0.0, 1.0));
        let Some(raster) = self.raster(&stream, Some(&Space::Grey), range.0 < range.1)? else { return Ok(None) };
        if raster.bits == 1 && raster.components == 1 && [(0.0, 1.0), (1.0, 0.0)].contains(&range) {
            return Ok(Some(Mask::Bits(bits_of(&raster, range.0 < range.1)?)));
        }
        Ok(Some(Mask::Alphas(alphas_of(&raster, range)?)))
    }
}

fn is_stencil(image: &Dict) -> bool {
    entry(image, "IM", "ImageMask").and_then(Object::into_bool) == Some(true)
}

fn decode_array(image: &Dict) -> Vec<(f32, f32)> {
    let values: Vec<f32> = one_or_many(entry(image, "D", "Decode")).into_iter().filter_map(Object::into_f32).collect();
    values.as_chunks().0.iter().map(|&[least, most]| (least, most)).collect()
}

/// The first component of each pixel as an alpha. Rows that are not there are clear.
fn alphas_of(raster: &Raster, (least, most): (f32, f32)) -> Result<GreyPage, Error> {
    let (shift, greatest) = (raster.bits.saturating_sub(8), f32::from((1_u16 << raster.bits.min(8)) - 1));
    let table: [u8; 256] =
        std::array::from_fn(|sample| crate::render::colour::to_byte(least + sample as f32 / greatest * (most - least)));
    let mut alphas = Vec::with_capacity(raster.width as usize * raster.height as usize);
    for row in raster.rows() {
        match raster.bits {
            8 => alphas.extend(row.iter().step_by(raster.components).map(|&sample| table[usize::from(sample)])),
            bits => {
                let samples =
                    samples_of(row, bits, raster.width as usize * raster.components).step_by(raster.components);
                alphas.extend(samples.map(|sample| table[usize::from(sample >> shift)]));
            }
        }
    }
    alphas.resize(raster.width as usize * raster.height as usize, 0);
    GreyPage::new(raster.width, raster.height, alphas)
}

/// Masks the pixels whose samples all lie within the ranges of `key` (8.9.6.4).
fn colour_key(raster: &Raster, key: &[f32]) -> Result<Option<Mask>, Error> {
    if key.len() < 2 * raster.components {
        return Ok(None);
    }
    let mut alphas = Vec::with_capacity(raster.width as usize * raster.height as usize);
    for row in raster.rows() {
        let samples: Vec<u16> = samples_of(row, raster.bits, raster.width as usize * raster.components).collect();
        let is_keyed = |pixel: &[u16]| {
            pixel.iter().zip(key.as_chunks().0).all(|(&sample, &[least, most])| (least..=most).contains(&sample.into()))
        };
        alphas.extend(samples.chunks_exact(raster.components).map(|pixel| if is_keyed(pixel) { 0 } else { OPAQUE }));
    }
    alphas.resize(raster.width as usize * raster.height as usize, OPAQUE);
    Ok(Some(Mask::Alphas(GreyPage::new(raster.width, raster.height, alphas)?)))
}

fn is_opaque(mask: &Mask) -> bool {
    matches!(mask, Mask::Alphas(alphas) if alphas.pixels().iter().all(|&alpha| alpha == OPAQUE))
}

/// Takes out the colour that the samples were mixed with in advance (11.6.5.3).
fn remove_matte(image: &mut Image, matte: Colour) -> Result<(), Error> {
    let size = image.size();
    let Some(Mask::Alphas(alphas)) = image
        .mask
        .as_ref()
        .filter(|mask| matches!(mask, Mask::Alphas(alphas) if (alphas.width(), alphas.height()) == size))
    else {
        return Ok(());
    };
    let planes = match &mut image.samples {
        Samples::Grey(greys) => std::slice::from_mut(greys),
        Samples::Colour(planes) => &mut planes[..],
        _ => return Ok(()),
    };
    for (plane, matte) in planes.iter_mut().zip(matte.0.map(i32::from)) {
        let pure = |(&mixed, &alpha): (&u8, &u8)| {
            (matte + (i32::from(mixed) - matte) * 255 / i32::from(alpha.max(1))).clamp(0, 255) as u8
        };
        *plane = GreyPage::new(size.0, size.1, plane.pixels().iter().zip(alphas.pixels()).map(pure).collect())?;
    }
    Ok(())
}
