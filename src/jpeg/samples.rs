//! Decoded components, before anything is made of them.

/// Rows of pixels, each with one byte for each component. Rows that the data lacks are not there.
#[derive(Clone)]
pub(crate) struct Samples {
    pub(crate) bytes: Vec<u8>,
    pub(crate) width: usize,
    pub(crate) components: usize,
    /// The data is broken or incomplete, so even these rows may be wrong.
    pub(crate) is_suspect: bool,
}

impl Samples {
    pub(crate) fn rows(&self) -> std::slice::ChunksExact<'_, u8> {
        self.bytes.chunks_exact(self.width * self.components)
    }

    /// The components of all `parts` together, as far as they all reach.
    pub(crate) fn interleave(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let width = parts.iter().map(|part| part.width).min().unwrap_or(1);
        let height = parts.iter().map(|part| part.rows().len()).min().unwrap_or(0);
        let components = parts.iter().map(|part| part.components).sum();
        let mut bytes = Vec::with_capacity(width * height * components);
        for (y, x) in (0..height).flat_map(|y| (0..width).map(move |x| (y, x))) {
            parts.iter().for_each(|part| bytes.extend_from_slice(part.pixel(x, y)));
        }
        Self { bytes, width, components, is_suspect: parts.iter().any(|part| part.is_suspect) }
    }

    /// One component, with its samples repeated to make `width` of them, and rows in the ratio `taller`.
    pub(super) fn component(self, index: usize, width: usize, taller: (usize, usize)) -> Self {
        if self.components == 1 && self.width == width && taller.0 == taller.1 {
            return self;
        }
        let height = self.rows().len() * taller.0 / taller.1;
        let columns: Vec<usize> = (0..width).map(|x| x * self.width / width).collect();
        let mut bytes = Vec::with_capacity(width * height);
        for y in (0..height).map(|y| y * taller.1 / taller.0) {
            bytes.extend(columns.iter().map(|&x| self.pixel(x, y)[index]));
        }
        Self { bytes, width, components: 1, ..self }
    }

    /// Makes the first three components equal amounts of C, M and Y, as bright as the colour was.
    pub(crate) fn ycck_to_cmyk(&mut self) {
        for [y, cb, cr, _] in self.bytes.as_chunks_mut().0 {
            (*y, *cb, *cr) = (!*y, !*y, !*y);
        }
    }

    /// Makes YCbCr into RGB, or YCCK into CMYK, by the formulas of T.871.
    #[cfg(feature = "pdf")]
    pub(crate) fn undo_colour_transform(&mut self) {
        let flip = if self.components == 4 { u8::MAX } else { 0 };
        for pixel in self.bytes.chunks_exact_mut(self.components) {
            let (y, cb, cr) = (i32::from(pixel[0]), i32::from(pixel[1]) - 128, i32::from(pixel[2]) - 128);
            for (part, shift) in pixel.iter_mut().zip([91_881 * cr, -22_554 * cb - 46_802 * cr, 116_130 * cb]) {
                *part = (y + ((shift + (1 << 15)) >> 16)).clamp(0, 255) as u8 ^ flip;
            }
        }
    }

    fn pixel(&self, x: usize, y: usize) -> &[u8] {
        &self.bytes[(y * self.width + x) * self.components..][..self.components]
    }
}
