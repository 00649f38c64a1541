//! A list of items, while it grows.

use super::backdrops::Backdrops;
use super::strips;
use crate::page::Error;
use crate::render::colour::BlendMode;
use crate::render::list::{Drawing, Figure, Group, Item};

/// A page's list is handed to the device in parts of about this many bytes, so that memory does not grow with it.
const PART_BYTES: u64 = 2 << 20;
/// The same for its images, which may be the strips of one scan.
const PART_IMAGE_BYTES: u64 = 128 << 20;

/// Takes a part of a page's list.
pub(in crate::render::pdf) type Overflow<'o> = &'o mut dyn FnMut(&[Item]) -> Result<(), Error>;

#[derive(Default)]
pub(in crate::render::pdf) struct Recorder<'o> {
    items: Vec<Item>,
    pub(super) bytes: u64,
    pub(super) image_bytes: u64,
    pub(super) backdrops: Backdrops,
    /// Each group that is open: where it begins, unless that has been handed on, and whether an item in it blends.
    groups: Vec<(Option<usize>, bool)>,
    overflow: Option<Overflow<'o>>,
}

impl<'o> Recorder<'o> {
    pub(in crate::render::pdf) fn overflowing(overflow: Overflow<'o>) -> Self {
        Self { overflow: Some(overflow), ..Self::default() }
    }

    pub(super) fn is_nested(&self) -> bool {
        self.overflow.is_none()
    }

    pub(super) fn draw(&mut self, drawing: Drawing) -> Result<(), Error> {
        self.bytes += drawing.figure.bytes();
        if let Figure::Image(image, _) = &drawing.figure
            // An image that is drawn again takes no more memory. One reference is that of the page's cache.
            && std::rc::Rc::strong_count(image) <= 2
        {
            self.image_bytes += image.bytes();
        }
        self.note(drawing.compositing.blend_mode);
        self.items.push(Item::Draw(drawing));
        if let Some(overflow) =
            self.overflow.as_mut().filter(|_| self.bytes > PART_BYTES || self.image_bytes > PART_IMAGE_BYTES)
        {
            overflow(&strips::joined(std::mem::take(&mut self.items)))?;
            (self.bytes, self.image_bytes) = (0, 0);
            self.groups.iter_mut().for_each(|group| group.0 = None);
        }
        Ok(())
    }

    fn note(&mut self, blend_mode: BlendMode) {
        if blend_mode != BlendMode::Normal {
            self.groups.iter_mut().for_each(|group| group.1 = true);
        }
    }

    pub(in crate::render::pdf) fn begin_group(&mut self, group: Group) {
        self.note(group.compositing.blend_mode);
        self.bytes += 2 * size_of::<Item>() as u64;
        self.groups.push((Some(self.items.len()), false));
        self.items.push(Item::BeginGroup(group));
    }

    /// Ends a group, and makes it as simple as its items allow.
    pub(in crate::render::pdf) fn end_group(&mut self) {
        if let Some((Some(start), false)) = self.groups.pop() {
            let is_in_knockout = |group: &(Option<usize>, bool)| {
                group.0.is_none_or(|start| matches!(&self.items[start], Item::BeginGroup(outer) if outer.is_knockout))
            };
            let must_stay = self.groups.last().is_some_and(is_in_knockout);
            if let Item::BeginGroup(group) = &mut self.items[start] {
                group.sees_backdrop = false;
                if group.compositing.is_plain() && !group.is_knockout && !must_stay {
                    self.items.remove(start);
                    return;
                }
            }
        }
        self.items.push(Item::EndGroup);
    }

    pub(in crate::render::pdf) fn finish(self) -> Vec<Item> {
        strips::joined(self.items)
    }
}
