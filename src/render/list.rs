//! What is to be drawn, in the order of painting. Each item says all about itself, and knows nothing of files.
//!
//! Coordinates are those of the list: a page's points, a pattern's space, or a glyph's thousandths of an em.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use hayro_interpret::kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape, Vec2};
use hayro_interpret::pattern::ShadingPattern;
use hayro_interpret::{FillRule, StrokeProps};

use super::colour::{BlendMode, Colour, OPAQUE};
use super::fonts::Outline;
use super::image::Image;

/// The units of a glyph's own space.
pub(super) const UNITS_PER_EM: f64 = 1000.0;

#[derive(Clone)]
pub(super) enum Item {
    Draw(Drawing),
    /// The items up to the matching end are put together first, and then painted as one.
    BeginGroup(Group),
    EndGroup,
}

#[derive(Clone)]
pub(super) struct Drawing {
    pub(super) figure: Figure,
    pub(super) paint: Paint,
    pub(super) compositing: Compositing,
}

#[derive(Clone)]
pub(super) enum Figure {
    Fill(BezPath, FillRule),
    /// The path is in the pen's space.
    Stroke(BezPath, Pen),
    Text(Text),
    /// The transform leads from the unit square, in which the image's first row is at y = 0.
    Image(Rc<Image>, Affine),
}

#[derive(Clone)]
pub(super) struct Pen {
    pub(super) style: Rc<StrokeProps>,
    pub(super) transform: Affine,
}

/// Glyphs of one size and direction.
#[derive(Clone)]
pub(super) struct Text {
    /// From a glyph's space to the list's, but for the move to its origin.
    pub(super) scale: Affine,
    pub(super) glyphs: Vec<(Rc<Glyph>, Point)>,
    /// With a pen the outlines are stroked, and otherwise filled.
    pub(super) pen: Option<Pen>,
}

pub(super) struct Glyph {
    /// No two glyphs have the same.
    pub(super) id: u64,
    pub(super) form: GlyphForm,
    /// It is a solid block, as people type to black something out.
    pub(super) is_block: bool,
}

pub(super) enum GlyphForm {
    Outline(Outline),
    /// A Type 3 glyph.
    Procedure(Vec<Item>),
}

impl Glyph {
    pub(super) fn new(form: GlyphForm, character: Option<char>) -> Rc<Self> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let is_block = matches!(character, Some('█' | '■' | '▉' | '▊' | '▬' | '▮'));
        Rc::new(Self { id: NEXT.fetch_add(1, Ordering::Relaxed), form, is_block })
    }
}

#[derive(Clone)]
pub(super) enum Paint {
    Colour(Colour),
    /// In a glyph's procedure or a pattern's cell: the paint of whatever uses that.
    Inherited,
    /// With the transform from the space that it was placed in.
    Shading(Rc<ShadingPattern>, Affine, Option<Rc<Transfer>>),
    /// With the transform from the pattern's space, and the colour that its cell inherits.
    Tiling(Rc<Tiling>, Affine, Colour),
}

/// What each level of red, green and blue is to become.
pub(super) struct Transfer(pub(super) [[u8; 256]; 3]);

impl Transfer {
    /// Leaves a colour that is not opaque as it is.
    pub(super) fn apply(&self, colour: Colour) -> Colour {
        if colour.alpha() != OPAQUE {
            return colour;
        }
        Colour::rgb([0, 1, 2].map(|at| self.0[at][usize::from(colour.0[at])]))
    }
}

pub(super) struct Tiling {
    pub(super) items: Vec<Item>,
    pub(super) cell: Rect,
    pub(super) step: Vec2,
}

/// How paint meets what is there.
#[derive(Clone)]
pub(super) struct Compositing {
    pub(super) clip: Clip,
    pub(super) opacity: u8,
    pub(super) blend_mode: BlendMode,
    pub(super) soft_mask: Option<Rc<SoftMask>>,
}

impl Compositing {
    pub(super) fn within(clip: Clip) -> Self {
        Self { clip, opacity: OPAQUE, blend_mode: BlendMode::Normal, soft_mask: None }
    }

    /// Whether opaque paint simply replaces what is there.
    pub(super) fn is_plain(&self) -> bool {
        self.opacity == OPAQUE && self.blend_mode == BlendMode::Normal && self.soft_mask.is_none()
    }
}

#[derive(Clone)]
pub(super) struct Group {
    pub(super) compositing: Compositing,
    /// Its items blend with what is under the group, and not only with each other.
    pub(super) sees_backdrop: bool,
    /// Each of its items takes the place of those before it, however translucent it is.
    pub(super) is_knockout: bool,
}

pub(super) struct SoftMask {
    pub(super) items: Vec<Item>,
    /// With a backdrop, the mask is the brightness of the items on it. Without one, it is their alpha.
    pub(super) backdrop: Option<Colour>,
    pub(super) transfer: [u8; 256],
}

#[derive(Clone)]
pub(super) struct Clip {
    pub(super) bounds: Rect,
    pub(super) path: Option<Rc<ClipPath>>,
}

/// A clip that is no upright rectangle, within the one before it.
pub(super) struct ClipPath {
    pub(super) path: BezPath,
    pub(super) rule: FillRule,
    pub(super) outer: Option<Rc<ClipPath>>,
    /// How many there are with the outer ones.
    pub(super) depth: usize,
}

impl Clip {
    pub(super) const NONE: Self = Self::to(Rect::new(-1e9, -1e9, 1e9, 1e9));

    pub(super) const fn to(bounds: Rect) -> Self {
        Self { bounds, path: None }
    }

    pub(super) fn narrowed(&self, path: BezPath, rule: FillRule) -> Self {
        if let Some(rectangle) = as_rectangle(path.elements()) {
            return Self { bounds: self.bounds.intersect(rectangle), path: self.path.clone() };
        }
        let bounds = self.bounds.intersect(path.control_box());
        let depth = self.path.as_ref().map_or(1, |outer| outer.depth + 1);
        Self { bounds, path: Some(Rc::new(ClipPath { path, rule, outer: self.path.clone(), depth })) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bounds.is_zero_area()
    }
}

impl Figure {
    /// A rectangle that holds it. For text it is generous.
    pub(super) fn bounds(&self) -> Rect {
        /// No ordinary glyph reaches further from its origin, in ems.
        const GLYPH: Rect = Rect::new(-0.2, -0.3, 1.2, 1.0);

        match self {
            Self::Fill(path, _) => path.control_box(),
            Self::Stroke(path, pen) => {
                let reach = f64::from(pen.style.line_width.abs()) / 2.0;
                pen.transform.transform_rect_bbox(path.control_box().inflate(reach, reach))
            }
            Self::Text(text) => {
                let glyph =
                    text.scale.with_translation(Vec2::ZERO).transform_rect_bbox(GLYPH.scale_from_origin(UNITS_PER_EM));
                let each = text.glyphs.iter().map(|(_, origin)| glyph + origin.to_vec2());
                each.reduce(|all, one| all.union(one)).unwrap_or_default()
            }
            Self::Image(_, transform) => transform.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0)),
        }
    }

    pub(super) fn transformed(self, by: Affine) -> Self {
        let moved = |pen: Pen| Pen { transform: by * pen.transform, ..pen };
        match self {
            Self::Fill(path, rule) => Self::Fill(by * path, rule),
            Self::Stroke(path, pen) => Self::Stroke(path, moved(pen)),
            Self::Text(Text { scale, glyphs, pen }) => Self::Text(Text {
                scale: by * scale,
                glyphs: glyphs.into_iter().map(|(glyph, origin)| (glyph, by * origin)).collect(),
                pen: pen.map(moved),
            }),
            Self::Image(image, transform) => Self::Image(image, by * transform),
        }
    }

    /// About the memory that it takes, without an image's.
    pub(super) fn bytes(&self) -> u64 {
        let parts = match self {
            Self::Fill(path, _) | Self::Stroke(path, _) => size_of_val(path.elements()),
            Self::Text(text) => size_of_val(&text.glyphs[..]),
            Self::Image(..) => 0,
        };
        (size_of::<Item>() + parts) as u64
    }
}

pub(super) fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
}

/// The rectangle that a path is, if it is one with upright sides.
pub(super) fn as_rectangle(path: &[PathEl]) -> Option<Rect> {
    let is_same = |first: f64, second: f64| (first - second).abs() < 1e-6;
    let [PathEl::MoveTo(a), PathEl::LineTo(b), PathEl::LineTo(c), PathEl::LineTo(d), ref end @ ..] = *path else {
        return None;
    };
    let is_closed = match *end {
        [] | [PathEl::ClosePath] => true,
        [PathEl::LineTo(last)] | [PathEl::LineTo(last), PathEl::ClosePath] => {
            is_same(last.x, a.x) && is_same(last.y, a.y)
        }
        _ => false,
    };
    let goes_round =
        |b: Point, d: Point| is_same(a.y, b.y) && is_same(b.x, c.x) && is_same(c.y, d.y) && is_same(d.x, a.x);
    (is_closed && (goes_round(b, d) || goes_round(d, b))).then(|| Rect::from_points(a, c))
}

pub(super) fn rectangle_path(rectangle: Rect) -> BezPath {
    rectangle.to_path(0.1)
}
