//! The parts of a page that are drawn one over another: its content, and each annotation.

use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::content::ops::TypedInstruction as Op;
use hayro_interpret::hayro_syntax::object::{self, Dict, Object};
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::hayro_syntax::xref::XRef;
use hayro_interpret::kurbo::{Affine, Rect, Shape};
use hayro_interpret::{
    BlendMode, ClipPath, Context, Device, FillRule, InterpreterCache, InterpreterSettings, interpret,
};

pub(in crate::render) struct Layer<'a> {
    pub(in crate::render) content: Vec<u8>,
    pub(in crate::render) resources: Resources<'a>,
    /// From the content's space to the page's.
    pub(in crate::render) transform: Affine,
    /// In the content's space.
    pub(in crate::render) clip: Option<Rect>,
    pub(in crate::render) opacity: f32,
    pub(in crate::render) blend_mode: BlendMode,
    /// An annotation, whose `OC` entry may switch the layer off.
    pub(in crate::render) owner: Dict<'a>,
}

impl<'a> Layer<'a> {
    pub(in crate::render) fn new(content: Vec<u8>, resources: Resources<'a>) -> Self {
        let (transform, blend_mode, owner) = Default::default();
        Self { content, resources, transform, clip: None, opacity: 1.0, blend_mode, owner }
    }

    /// Whether the content shows a character, or calls on something else that may.
    pub(in crate::render) fn may_show_text(&self) -> bool {
        let is_visible = |text: &object::String| text.iter().any(|byte| ![0, b' '].contains(byte));
        let mut ops = TypedIter::new(&self.content);
        while let Some(op) = ops.next() {
            let shows = match op {
                Op::ShowText(op) => is_visible(op.0),
                Op::NextLineAndShowText(op) => is_visible(op.0),
                Op::ShowTextWithParameters(op) => is_visible(op.2),
                Op::ShowTexts(op) => {
                    op.0.iter::<Object>().filter_map(Object::into_string).any(|text| is_visible(&text))
                }
                // Text may have been turned into outlines, or into an image.
                Op::CubicTo(_) | Op::XObject(_) | Op::InlineImage(_) => true,
                _ => false,
            };
            if shows {
                return true;
            }
        }
        false
    }
}

/// A page's layers, from the bottom up, and what it takes to interpret them.
pub(in crate::render) struct Layers<'a> {
    pub(in crate::render) layers: Vec<Layer<'a>>,
    pub(in crate::render) xref: &'a XRef,
    pub(in crate::render) cache: InterpreterCache<'a>,
}

impl<'a> Layers<'a> {
    /// `to_device` leads from the page's space to that of `device`, of which `bounds` can be seen.
    pub(in crate::render) fn interpret(&self, device: &mut impl Device<'a>, to_device: Affine, bounds: Rect) {
        for layer in &self.layers {
            let transform = to_device * layer.transform;
            let mut context = Context::new(transform, bounds, &self.cache, self.xref, InterpreterSettings::default());
            if layer.owner.contains_key("OC") {
                // Left open, this marks all that follows as optional content.
                let resources = Resources { properties: layer.owner.clone(), ..Resources::new(Dict::empty()) };
                interpret(TypedIter::new(b"/OC /OC BDC"), &resources, &mut context, device);
            }
            let clip = layer.clip.map_or(bounds.to_path(0.1), |clip| transform * clip.to_path(0.1));
            device.push_transparency_group(layer.opacity, None, layer.blend_mode);
            device.push_clip_path(&ClipPath { path: clip, fill: FillRule::NonZero });
            interpret(TypedIter::new(&layer.content), &layer.resources, &mut context, device);
            device.pop_clip();
            device.pop_transparency_group();
        }
    }
}
