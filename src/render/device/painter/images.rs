//! Painting images and stencils.

use hayro_interpret::kurbo::Size;

use super::coat::Coat;
use super::{Job, Painter, STEPS_PER_NEW_PIXEL, Workshop};
use crate::page::Error;
use crate::render::colour::{Colour, OPAQUE};
use crate::render::device::brush::{Ink, Patch};
use crate::render::device::finish::prints_as;
use crate::render::device::image::{Place, has_toned_square, perimeter_and_area, spans_where};
use crate::render::device::mixing::Role;
use crate::render::device::roles;
use crate::render::image::{Image, Mask, Samples};
use crate::render::list::Paint;

/// A mask that shows tones in a square of this side, in points, cuts out a picture and not print.
const SMALLEST_CUT_OUT: f64 = 18.0;

impl Painter {
    pub(super) fn image(&mut self, image: &Image, place: Place, job: Job, shop: &mut Workshop) -> Result<(), Error> {
        let paint = if matches!(image.samples, Samples::Stencil(_)) { job.paint } else { &Paint::Inherited };
        let Some(mut coat) = self.coat(Job { paint, ..job }, place.window, Role::Ground, shop)? else { return Ok(()) };
        let (window, (width, height)) = (coat.window, image.size());
        let pixels = (u64::from(width) * u64::from(height)).max(image.bytes()) + window.pixels();
        shop.budget.spend(pixels * STEPS_PER_NEW_PIXEL)?;

        match (&image.samples, &image.mask) {
            (Samples::Stencil(bits), _) => self.ink(&place.bits(bits, window, shop.contrast)?, coat, shop),
            (&Samples::TwoColours { ref bits, ink, paper }, None) if prints_as(paper) == Some(Colour::WHITE) => {
                let values = place.bits(bits, window, shop.contrast)?;
                let mut bare = place.coverage(window);
                // Opaque paper goes under the ink too, since ink that is print is not painted on the ground.
                if !job.compositing.is_plain() || ink.alpha() != OPAQUE {
                    bare.iter_mut().zip(&values).for_each(|(bare, inked)| *bare &= !inked);
                }
                coat.ink = Ink::Flat(paper);
                self.lay(spans_where(&bare, window, OPAQUE), &coat, shop.budget)?;
                self.ink(&values, Coat { ink: Ink::Flat(ink), ..coat }, shop)
            }
            _ => {
                let alphas = place.alphas(image, window, shop.contrast)?;
                let patch = place.colours(image, &alphas, window, shop.contrast)?;
                if matches!(image.mask, Some(Mask::Bits(_))) && is_print(&alphas, &patch, shop.pixel) {
                    coat.mixing.role = Role::Print;
                } else {
                    coat.mixing.picture = self.picture_for(place.window);
                }
                coat.ink = Ink::Patch(patch);
                self.lay(window.spans(), &coat, shop.budget)
            }
        }
    }

    /// Paints the pixels of a window whose values are set: as print, if they look like it and are not black anyway.
    fn ink(&mut self, values: &[u8], mut coat: Coat, shop: &Workshop) -> Result<(), Error> {
        if let Ink::Flat(colour) = coat.ink
            && coat.brush().solid != Some(Colour::BLACK)
        {
            let (perimeter, area) = perimeter_and_area(values, coat.window.width(), shop.pixel);
            if roles::is_print(perimeter, area, colour.faded(coat.opacity)) {
                coat.mixing.role = Role::Print;
            }
        }
        self.lay(spans_where(values, coat.window, OPAQUE), &coat, shop.budget)
    }
}

/// Whether a mask cuts out print. Scanners store that as a fine mask over a coarse picture of the ink's colours.
fn is_print(alphas: &[u8], patch: &Patch, pixel: Size) -> bool {
    let (perimeter, area) = perimeter_and_area(alphas, patch.window.width(), pixel);
    roles::is_slender(perimeter, area, None)
        && !has_toned_square(patch, (SMALLEST_CUT_OUT / pixel.width).max(1.0) as usize)
}
