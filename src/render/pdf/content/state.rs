//! The graphics state (ISO 32000, 8.4 and 9.3).

use std::rc::Rc;

use hayro_interpret::StrokeProps;
use hayro_interpret::kurbo::Affine;

use super::veil::Veil;
use crate::render::colour::{Colour, OPAQUE};
use crate::render::list::{Clip, Compositing, Drawing, Figure, Paint, Pen, Transfer};
use crate::render::pdf::colour_space::Space;
use crate::render::pdf::font::Font;
use crate::render::pdf::optional::Visibility;

#[derive(Clone)]
pub(in crate::render::pdf) struct State<'a> {
    /// The current transformation matrix, which leads to the list's space.
    pub(in crate::render::pdf) ctm: Affine,
    /// Its opacity is that of whichever brush is used.
    pub(in crate::render::pdf) compositing: Compositing,
    pub(super) fill: Brush,
    pub(super) stroke: Brush,
    pub(super) style: Rc<StrokeProps>,
    pub(super) transfer: Option<Rc<Transfer>>,
    pub(super) text: TextState<'a>,
    /// The content only says where to paint, and its own colours do not count.
    pub(super) is_uncoloured: bool,
    /// Where the form or annotation that is being drawn is seen.
    pub(in crate::render::pdf) visibility: Visibility,
    pub(in crate::render::pdf) veil: Veil,
}

#[derive(Clone)]
pub(super) struct Brush {
    pub(super) space: Space,
    pub(super) paint: Paint,
    pub(super) opacity: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Fill,
    Stroke,
}

#[derive(Clone)]
pub(super) struct TextState<'a> {
    pub(super) font: Option<Rc<Font<'a>>>,
    pub(super) size: f64,
    pub(super) character_spacing: f64,
    pub(super) word_spacing: f64,
    /// 1 for the glyphs' own width.
    pub(super) scaling: f64,
    pub(super) leading: f64,
    pub(super) rise: f64,
    pub(super) mode: i64,
    pub(super) matrix: Affine,
    pub(super) line_matrix: Affine,
}

impl State<'_> {
    pub(in crate::render::pdf) fn new(ctm: Affine, clip: Clip) -> Self {
        Self::painting(Paint::Colour(Colour::BLACK), ctm, clip)
    }

    pub(super) fn painting(paint: Paint, ctm: Affine, clip: Clip) -> Self {
        let brush = Brush { space: Space::Grey, paint, opacity: OPAQUE };
        let text = TextState {
            font: None,
            size: 1.0,
            character_spacing: 0.0,
            word_spacing: 0.0,
            scaling: 1.0,
            leading: 0.0,
            rise: 0.0,
            mode: 0,
            matrix: Affine::IDENTITY,
            line_matrix: Affine::IDENTITY,
        };
        Self {
            ctm,
            compositing: Compositing::within(clip),
            fill: brush.clone(),
            stroke: brush,
            style: Rc::default(),
            transfer: None,
            text,
            is_uncoloured: false,
            visibility: Visibility::Everywhere,
            veil: Veil::default(),
        }
    }

    pub(in crate::render::pdf) fn with_opacity(mut self, opacity: u8) -> Self {
        (self.fill.opacity, self.stroke.opacity) = (opacity, opacity);
        self
    }

    pub(super) fn brush(&mut self, side: Side) -> &mut Brush {
        if side == Side::Fill { &mut self.fill } else { &mut self.stroke }
    }

    pub(super) fn set_paint(&mut self, side: Side, space: Space, paint: Paint) {
        if !self.is_uncoloured {
            let brush = self.brush(side);
            (brush.space, brush.paint) = (space, paint);
        }
    }

    pub(super) fn pen(&self) -> Pen {
        Pen { style: self.style.clone(), transform: self.ctm }
    }

    /// Whether anything that is painted now can be seen.
    pub(super) fn shows(&self) -> bool {
        self.visibility.is_on_screen() && !self.compositing.clip.is_empty()
    }

    pub(super) fn drawing(&self, figure: Figure, side: Side) -> Drawing {
        let brush = if side == Side::Fill { &self.fill } else { &self.stroke };
        let paint = match (&brush.paint, &self.transfer) {
            (Paint::Colour(colour), Some(transfer)) => Paint::Colour(transfer.apply(*colour)),
            (Paint::Shading(shading, transform, _), transfer) => {
                Paint::Shading(shading.clone(), *transform, transfer.clone())
            }
            (paint, _) => paint.clone(),
        };
        Drawing { figure, paint, compositing: Compositing { opacity: brush.opacity, ..self.compositing.clone() } }
    }
}
