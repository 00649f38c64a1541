//! From an image's samples to the colours that they stand for.

use super::raster::Raster;
use crate::page::{Error, GreyPage, Page};
use crate::render::colour::Colour;
use crate::render::image::Samples;
use crate::render::list::Transfer;
use crate::render::pdf::colour_space::Space;

/// How an image's samples are to be read.
pub(super) struct Meaning<'m> {
    pub(super) space: Space,
    /// What the least and the greatest sample of each component stand for.
    pub(super) ranges: Vec<(f32, f32)>,
    pub(super) transfer: Option<&'m Transfer>,
}

impl Meaning<'_> {
    /// Each of `shares` is a sample over the greatest there can be.
    pub(super) fn colour(&self, shares: &[f32]) -> Colour {
        let parts: Vec<f32> =
            shares.iter().zip(&self.ranges).map(|(share, (least, most))| least + share * (most - least)).collect();
        let colour = self.space.colour(&parts);
        self.transfer.map_or(colour, |transfer| transfer.apply(colour))
    }

    /// The colours of the samples of an image that has one component, in up to eight bits.
    fn palette(&self, bits: u8) -> Vec<Colour> {
        let greatest = (1_u16 << bits.min(8)) - 1;
        let is_index = self.space.is_indexed() && bits <= 8;
        // An index must not be rounded down to the one below it.
        let nudge = if is_index { 0.25 } else { 0.0 };
        (0..=greatest).map(|sample| self.colour(&[(f32::from(sample) + nudge) / f32::from(greatest)])).collect()
    }
}

/// The samples of a row, as they are. It has `count` of them.
pub(super) fn samples_of(row: &[u8], bits: u8, count: usize) -> impl Iterator<Item = u16> {
    let bits = usize::from(bits);
    (0..count).map(move |index| {
        let (at, byte) = (index * bits, |at: usize| u32::from(row.get(at).copied().unwrap_or(0)));
        let three = byte(at / 8) << 16 | byte(at / 8 + 1) << 8 | byte(at / 8 + 2);
        (three >> (24 - bits - at % 8) & ((1 << bits) - 1)) as u16
    })
}

/// The rows that could be read, with a byte for each sample. Longer samples lose their low bits.
fn bytes_of(raster: &Raster) -> std::borrow::Cow<'_, [u8]> {
    let count = raster.width as usize * raster.components;
    if raster.bits == 8 {
        return raster.data[..count * raster.rows().len()].into();
    }
    let samples = raster.rows().flat_map(|row| samples_of(row, raster.bits, count));
    samples.map(|sample| (sample >> raster.bits.saturating_sub(8)) as u8).collect()
}

/// The bits of an image that has one a pixel, with those set that are `wanted`. Rows that are not there have none.
pub(super) fn bits_of(raster: &Raster, wanted: bool) -> Result<Page, Error> {
    let read = raster.rows().len();
    let mut pixels: Vec<u8> =
        raster.data[..read * raster.stride()].iter().map(|&byte| if wanted { byte } else { !byte }).collect();
    pixels.resize(raster.stride() * raster.height as usize, 0);
    let mut bits = Page::new(raster.width, raster.height, pixels)?;
    bits.damaged_rows = raster.damaged_rows.iter().copied().chain(read as u32..raster.height).collect();
    Ok(bits)
}

/// Whether of two colours the second is the ink.
pub(super) fn second_is_ink([first, second]: [Colour; 2]) -> bool {
    first == Colour::CLEAR || second != Colour::CLEAR && second.tone() < first.tone()
}

pub(super) fn two_colours(raster: &Raster, colours: [Colour; 2]) -> Result<Samples, Error> {
    let one_is_ink = second_is_ink(colours);
    let (ink, paper) = (colours[usize::from(one_is_ink)], colours[usize::from(!one_is_ink)]);
    Ok(Samples::TwoColours { bits: bits_of(raster, one_is_ink)?, ink, paper })
}

/// Rows that are not there are white.
pub(super) fn samples(raster: &Raster, meaning: &Meaning) -> Result<Samples, Error> {
    let (bytes, pixels) = (bytes_of(raster), raster.width as usize * raster.height as usize);
    let plane = |mut values: Vec<u8>| {
        values.resize(pixels, u8::MAX);
        GreyPage::new(raster.width, raster.height, values)
    };
    let planes = if raster.components == 1 {
        let palette: Vec<[u8; 3]> = meaning.palette(raster.bits).into_iter().map(Colour::on_paper).collect();
        let channel = |at: usize| bytes.iter().map(|&sample| palette[usize::from(sample)][at]).collect::<Vec<u8>>();
        if palette.iter().all(|&[red, green, blue]| red == green && red == blue) {
            return Ok(simplest(Samples::Grey(plane(channel(0))?)));
        }
        [0, 1, 2].map(channel)
    } else {
        Table::new(meaning, raster.components, raster.bits).planes(&bytes)
    };
    let [red, green, blue] = planes;
    if red == green && red == blue {
        return Ok(simplest(Samples::Grey(plane(red)?)));
    }
    Ok(simplest(Samples::Colour(Box::new([plane(red)?, plane(green)?, plane(blue)?]))))
}

/// Two colours may be stored with more bits than they need.
fn simplest(samples: Samples) -> Samples {
    let planes: &[GreyPage] = match &samples {
        Samples::Grey(greys) => std::slice::from_ref(greys),
        Samples::Colour(planes) => &planes[..],
        _ => return samples,
    };
    let (width, height) = (planes[0].width(), planes[0].height());
    let colour_at = |at: usize| Colour::rgb([0, 1, 2].map(|channel| planes[channel % planes.len()].pixels()[at]));
    let (first, count) = (colour_at(0), planes[0].pixels().len());
    let usual = if first == Colour::BLACK { Colour::WHITE } else { Colour::BLACK };
    let second = (0..count).map(colour_at).find(|&colour| colour != first).unwrap_or(usual);
    let (ink, paper) = if second_is_ink([first, second]) { (second, first) } else { (first, second) };

    let stride = width.div_ceil(8) as usize;
    let mut pixels = Vec::new();
    for y in 0..height as usize {
        pixels.resize((y + 1) * stride, 0);
        for x in 0..width as usize {
            match colour_at(y * width as usize + x) {
                colour if colour == ink => pixels[y * stride + x / 8] |= 0x80 >> (x % 8),
                colour if colour != paper => return samples,
                _ => {}
            }
        }
    }
    Page::new(width, height, pixels).map_or(samples, |bits| Samples::TwoColours { bits, ink, paper })
}

/// The colours of a space of several components, at the points of a grid. Asking the space for each pixel is too slow.
struct Table<'m> {
    meaning: &'m Meaning<'m>,
    components: usize,
    greatest: usize,
    /// The steps of the grid along each component, or 0 if there are too many components for one.
    steps: usize,
    /// They are worked out when they are first needed.
    points: Vec<Option<[u8; 3]>>,
}

impl<'m> Table<'m> {
    fn new(meaning: &'m Meaning, components: usize, bits: u8) -> Self {
        let greatest = (1 << bits.min(8)) - 1;
        // These divide 255, so the points lie on samples.
        let steps = [51, 51, 51, 17, 15, 5, 5].get(components).map_or(0, |&steps: &usize| steps.min(greatest));
        Self { meaning, components, greatest, steps, points: vec![None; (steps + 1).pow(components as u32)] }
    }

    fn planes(mut self, bytes: &[u8]) -> [Vec<u8>; 3] {
        if self.components == 3 && self.greatest == 255 && self.changes_nothing() {
            return [0, 1, 2].map(|channel| bytes.as_chunks::<3>().0.iter().map(|pixel| pixel[channel]).collect());
        }
        let mut planes = [(); 3].map(|()| Vec::with_capacity(bytes.len() / self.components));
        let mut last: (&[u8], [u8; 3]) = (&[], [0; 3]);
        for pixel in bytes.chunks_exact(self.components) {
            if pixel != last.0 {
                last = (pixel, self.colour(pixel));
            }
            planes.iter_mut().zip(last.1).for_each(|(plane, part)| plane.push(part));
        }
        planes
    }

    /// Whether the space is the screen's, as most profiles nearly are.
    fn changes_nothing(&self) -> bool {
        const LEVELS: [u8; 4] = [0, 60, 160, 255];
        let mut samples = (0..64).map(|index| [index / 16, index / 4 % 4, index % 4].map(|at| LEVELS[at]));
        samples.all(|pixel| self.exact(&pixel).iter().zip(pixel).all(|(part, sample)| part.abs_diff(sample) <= 3))
    }

    fn exact(&self, pixel: &[u8]) -> [u8; 3] {
        self.meaning
            .colour(&pixel.iter().map(|&sample| f32::from(sample) / self.greatest as f32).collect::<Vec<_>>())
            .on_paper()
    }

    /// Interpolates between the corners of the simplex that holds the pixel.
    fn colour(&mut self, pixel: &[u8]) -> [u8; 3] {
        if self.steps == 0 {
            return self.exact(pixel);
        }
        // For each component: how far the pixel is past the point below it, and the way to the next point.
        let (mut index, mut stride, mut ways) = (0, 1, [(0, 0); 8]);
        for (way, &sample) in ways.iter_mut().zip(pixel) {
            let place = usize::from(sample) * self.steps;
            (index, *way) = (index + place / self.greatest * stride, (place % self.greatest, stride));
            stride *= self.steps + 1;
        }
        ways[..self.components].sort_unstable_by(|a, b| b.cmp(a));
        let (mut sums, mut left) = ([self.greatest / 2; 3], self.greatest);
        for (past, stride) in ways {
            let point = self.point(index);
            sums.iter_mut().zip(point).for_each(|(sum, part)| *sum += (left - past) * usize::from(part));
            if past == 0 {
                break;
            }
            (index, left) = (index + stride, past);
        }
        sums.map(|sum| (sum / self.greatest) as u8)
    }

    fn point(&mut self, index: usize) -> [u8; 3] {
        let (steps, meaning) = (self.steps, self.meaning);
        let share = |component: usize| (index / (steps + 1).pow(component as u32) % (steps + 1)) as f32 / steps as f32;
        *self.points[index]
            .get_or_insert_with(|| meaning.colour(&(0..self.components).map(share).collect::<Vec<_>>()).on_paper())
    }
}
