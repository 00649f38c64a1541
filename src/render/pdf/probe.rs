//! Borrowing hayro's colour spaces and shadings.
//!
//! It hands these out only to a device that its own interpreter paints on. So it is given one line of content to
//! interpret, and the paint is taken from the device.

use hayro_interpret::color::Color;
use hayro_interpret::font::GlyphRun;
use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::object::Dict;
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::hayro_syntax::xref::XRef;
use hayro_interpret::kurbo::{Affine, BezPath, Rect};
use hayro_interpret::pattern::{Pattern, ShadingPattern};
use hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache,
    InterpreterSettings, Paint, SoftMask, interpret,
};

pub(super) struct Probe<'a> {
    xref: &'a XRef,
    cache: InterpreterCache<'a>,
}

impl<'a> Probe<'a> {
    pub(super) fn new(xref: &'a XRef) -> Self {
        Self { xref, cache: InterpreterCache::new() }
    }

    /// The initial colour of the space that has this name, or that `owner` has under this key. One that cannot be read
    /// gives black in DeviceGray.
    pub(super) fn colour_space<'o>(&self, owner: &Dict<'o>, key: &[u8]) -> Option<Color>
    where
        'a: 'o,
    {
        // An inline image's dictionary does not live as long as the cache.
        let resources = Resources { color_spaces: owner.clone(), ..Resources::new(Dict::empty()) };
        match paint(&format!("{} cs 0 0 1 1 re f", name(key)), &resources, &InterpreterCache::new(), self.xref)? {
            Paint::Color(colour) => Some(colour),
            Paint::Pattern(_) => None,
        }
    }

    /// The shading pattern that has this name.
    pub(super) fn pattern(&self, resources: &Resources<'a>, key: &[u8]) -> Option<ShadingPattern> {
        self.shading_of(&format!("/Pattern cs {} scn 0 0 1 1 re f", name(key)), resources)
    }

    /// The shading that has this name, as the operator `sh` paints it.
    pub(super) fn shading(&self, resources: &Resources<'a>, key: &[u8]) -> Option<ShadingPattern> {
        self.shading_of(&format!("{} sh", name(key)), resources)
    }

    fn shading_of(&self, content: &str, resources: &Resources<'a>) -> Option<ShadingPattern> {
        let Paint::Pattern(pattern) = paint(content, resources, &self.cache, self.xref)? else { return None };
        if let Pattern::Shading(shading) = *pattern { Some(shading) } else { None }
    }
}

fn name(key: &[u8]) -> String {
    key.iter().fold("/".into(), |name, byte| name + &format!("#{byte:02X}"))
}

fn paint<'a>(
    content: &str,
    resources: &Resources<'a>,
    cache: &InterpreterCache<'a>,
    xref: &'a XRef,
) -> Option<Paint<'a>> {
    let everywhere = Rect::new(-1e7, -1e7, 1e7, 1e7);
    let mut context = Context::new(Affine::IDENTITY, everywhere, cache, xref, InterpreterSettings::default());
    let mut catcher = Catcher(None);
    interpret(TypedIter::new(content.as_bytes()), resources, &mut context, &mut catcher);
    catcher.0
}

struct Catcher<'a>(Option<Paint<'a>>);

impl<'a> Device<'a> for Catcher<'a> {
    fn draw_path(&mut self, _: &BezPath, props: DrawProps<'a>, _: &DrawMode) {
        self.0 = Some(props.paint);
    }

    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, 'a>, _: DrawProps<'a>, _: &DrawMode) {}

    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {}

    fn push_clip_path(&mut self, _: &ClipPath) {}

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}

    fn pop_clip(&mut self) {}

    fn pop_transparency_group(&mut self) {}
}
