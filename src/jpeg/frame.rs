//! The frame header: a picture's size and components.

use super::marker::{self, Segment};
use crate::page::Error;

#[derive(Clone)]
pub(super) struct Frame {
    pub(super) marker: u8,
    pub(super) width: u16,
    /// 0 if it is stated elsewhere.
    pub(super) height: u16,
    pub(super) components: Vec<Component>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Component {
    pub(super) id: u8,
    /// Its blocks across and down in a unit.
    pub(super) sampling: (u8, u8),
    quantization_table: u8,
}

impl Frame {
    pub(super) fn parse(segment: &Segment) -> Result<Self, Error> {
        let broken = || Error::malformed("JPEG", "its frame header is not valid");
        let (&[bits, h0, h1, w0, w1, count], rest) = segment.body.split_first_chunk().ok_or_else(broken)?;
        let kind = match segment.marker {
            marker::SOF0 | marker::SOF1 | marker::SOF2 if bits == 8 && count <= 4 => None,
            marker::SOF0 | marker::SOF1 | marker::SOF2 => Some(format!("JPEG of {count} x {bits} bits")),
            _ => Some("lossless, hierarchical or arithmetic-coded JPEG".into()),
        };
        if let Some(kind) = kind {
            return Err(Error::Unsupported(format!("{kind} is not supported")));
        }
        let component = |&[id, sampling, quantization_table]: &[u8; 3]| Component {
            id,
            sampling: (sampling >> 4, sampling & 15),
            quantization_table,
        };
        let components: Vec<_> = rest.as_chunks().0.iter().take(count.into()).map(component).collect();
        let are_valid = components.iter().all(|component| matches!(component.sampling, (1..=4, 1..=4)));
        let (width, height) = (u16::from_be_bytes([w0, w1]), u16::from_be_bytes([h0, h1]));
        if width == 0 || count == 0 || components.len() < count.into() || !are_valid {
            return Err(broken());
        }
        Ok(Self { marker: segment.marker, width, height, components })
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let mut body = [&[8][..], &self.height.to_be_bytes(), &self.width.to_be_bytes()].concat();
        body.push(self.components.len() as u8);
        for &Component { id, sampling: (across, down), quantization_table } in &self.components {
            body.extend([id, across << 4 | down, quantization_table]);
        }
        marker::write(self.marker, &body, out);
    }

    pub(super) fn is_progressive(&self) -> bool {
        self.marker == marker::SOF2
    }

    /// The blocks across and down in a unit of the finest component.
    pub(super) fn sampling(&self) -> (u8, u8) {
        let all = self.components.iter().map(|component| component.sampling);
        all.fold((1, 1), |most, (across, down)| (most.0.max(across), most.1.max(down)))
    }

    pub(super) fn is_subsampled(&self) -> bool {
        self.components.iter().any(|component| component.sampling != self.sampling())
    }

    /// The minimum coded units in a scan of all components.
    pub(super) fn units(&self) -> usize {
        let (across, down) = self.sampling();
        let count = |pixels: u16, blocks: u8| usize::from(pixels).div_ceil(8 * usize::from(blocks));
        count(self.width, across) * count(self.height, down)
    }

    /// The frame that some of the components make by themselves, at the size of the finest among them.
    pub(super) fn part(&self, ids: &[u8]) -> Self {
        let components = self.components.iter().filter(|component| ids.contains(&component.id)).copied().collect();
        let mut part = Self { components, ..*self };
        let scale = |pixels: u16, own: u8, most: u8| (u32::from(pixels) * u32::from(own)).div_ceil(most.into()) as u16;
        let (own, most) = (part.sampling(), self.sampling());
        (part.width, part.height) = (scale(self.width, own.0, most.0), scale(self.height, own.1, most.1));
        // A component that is alone in its scan comes block by block, whatever its factors are.
        if let [only] = &mut part.components[..] {
            only.sampling = (1, 1);
        }
        part
    }
}
