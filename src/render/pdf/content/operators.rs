//! The operators of one content stream.

use std::collections::HashMap;
use std::rc::Rc;

use hayro_interpret::FillRule::{self, EvenOdd, NonZero};
use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::content::ops::TypedInstruction as Op;
use hayro_interpret::hayro_syntax::object::{MaybeRef, Name, Number, Object};
use hayro_interpret::hayro_syntax::page::Resources;
use hayro_interpret::kurbo::{Affine, BezPath, PathEl, Point};

use super::reader::{Content, DAMAGED_CONTENT, END_MARK, Interpreter};
use super::state::{Side, State};
use crate::page::{Error, FindingKind};
use crate::render::limits::{NESTING, SAVED_STATES, SEGMENTS};
use crate::render::list::{Figure, Glyph, Paint};
use crate::render::pdf::colour_space::Space;
use crate::render::pdf::font::Font;
use crate::render::pdf::optional::Visibility;

/// Starting on a content stream costs about as much as this many operators.
const OPERATORS_PER_STREAM: u64 = 50;
/// Passing over this many bytes of content costs about as much as an operator.
const BYTES_PER_OPERATOR: u64 = 32;

impl<'a> Interpreter<'a, '_> {
    pub(in crate::render::pdf) fn run(
        &mut self,
        content: &Content,
        resources: &Resources<'a>,
        state: State<'a>,
    ) -> Result<(), Error> {
        self.depth += 1;
        NESTING.check(self.depth)?;
        self.count(OPERATORS_PER_STREAM + content.0.len() as u64 / BYTES_PER_OPERATOR)?;
        let (mut run, mut operators) = (Run::new(resources, state), TypedIter::new(&content.0));
        loop {
            match operators.next() {
                Some(Op::Fallback(operator)) if **operator == *END_MARK => break,
                Some(operator) => run.step(&operator, self)?,
                None => break self.findings.add(FindingKind::ContentLeftOut, DAMAGED_CONTENT),
            }
            self.count(1)?;
        }
        self.depth -= 1;
        Ok(())
    }
}

/// A stream that is being interpreted.
pub(super) struct Run<'a, 'r> {
    pub(super) resources: &'r Resources<'a>,
    pub(super) state: State<'a>,
    saved: Vec<State<'a>>,
    /// The matrix at its start, which places its patterns.
    pub(super) base: Affine,
    path: Vec<PathEl>,
    /// The current point, and the start of its subpath.
    points: (Point, Point),
    clip_rule: Option<FillRule>,
    /// The outlines of the text that is to become a clip.
    pub(super) text_clip: Option<BezPath>,
    /// For each marked sequence that is open, the visibility before it.
    marked: Vec<Visibility>,
    pub(super) fonts: HashMap<Vec<u8>, Rc<Font<'a>>>,
    /// The glyphs of one operator are gathered here, until their number is known.
    pub(super) glyphs: Vec<(Rc<Glyph>, Point)>,
}

fn point(x: Number, y: Number) -> Point {
    Point::new(x.as_f64(), y.as_f64())
}

impl<'a, 'r> Run<'a, 'r> {
    pub(super) fn new(resources: &'r Resources<'a>, state: State<'a>) -> Self {
        let (saved, path, points, marked, fonts, glyphs) = Default::default();
        Self {
            resources,
            base: state.ctm,
            state,
            saved,
            path,
            points,
            clip_rule: None,
            text_clip: None,
            marked,
            fonts,
            glyphs,
        }
    }

    pub(super) fn step(&mut self, operator: &Op, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        let state = &mut self.state;
        match operator {
            Op::SaveState(_) => {
                self.saved.push(state.clone());
                SAVED_STATES.check(self.saved.len() as u64)?;
            }
            // A marked sequence may outlast a saved state.
            Op::RestoreState(_) => {
                if let Some(saved) = self.saved.pop() {
                    *state = State { visibility: state.visibility, ..saved };
                }
            }
            Op::Transform(op) => {
                state.ctm *= Affine::new([op.0, op.1, op.2, op.3, op.4, op.5].map(|part| part.as_f64()))
            }

            Op::MoveTo(op) => self.add(PathEl::MoveTo(point(op.0, op.1)))?,
            Op::LineTo(op) => self.add(PathEl::LineTo(point(op.0, op.1)))?,
            Op::CubicTo(op) => self.add(PathEl::CurveTo(point(op.0, op.1), point(op.2, op.3), point(op.4, op.5)))?,
            Op::CubicStartTo(op) => self.add(PathEl::CurveTo(self.points.0, point(op.0, op.1), point(op.2, op.3)))?,
            Op::CubicEndTo(op) => self.add(PathEl::CurveTo(point(op.0, op.1), point(op.2, op.3), point(op.2, op.3)))?,
            Op::ClosePath(_) => self.add(PathEl::ClosePath)?,
            Op::RectPath(op) => self.add_rectangle(point(op.0, op.1), point(op.2, op.3))?,

            Op::ClipNonZero(_) => self.clip_rule = Some(NonZero),
            Op::ClipEvenOdd(_) => self.clip_rule = Some(EvenOdd),
            Op::EndPath(_) => self.paint_path(None, false, page)?,
            Op::FillPathNonZero(_) | Op::FillPathNonZeroCompatibility(_) => {
                self.paint_path(Some(NonZero), false, page)?
            }
            Op::FillPathEvenOdd(_) => self.paint_path(Some(EvenOdd), false, page)?,
            Op::StrokePath(_) => self.paint_path(None, true, page)?,
            Op::FillAndStrokeNonZero(_) => self.paint_path(Some(NonZero), true, page)?,
            Op::FillAndStrokeEvenOdd(_) => self.paint_path(Some(EvenOdd), true, page)?,
            Op::CloseAndStrokePath(_) => self.close_and_stroke(None, page)?,
            Op::CloseFillAndStrokeNonZero(_) => self.close_and_stroke(Some(NonZero), page)?,
            Op::CloseFillAndStrokeEvenOdd(_) => self.close_and_stroke(Some(EvenOdd), page)?,

            Op::NonStrokeColorDeviceGray(op) => self.set_colour(Side::Fill, Space::Grey, &[op.0]),
            Op::StrokeColorDeviceGray(op) => self.set_colour(Side::Stroke, Space::Grey, &[op.0]),
            Op::NonStrokeColorDeviceRgb(op) => self.set_colour(Side::Fill, Space::Rgb, &[op.0, op.1, op.2]),
            Op::StrokeColorDeviceRgb(op) => self.set_colour(Side::Stroke, Space::Rgb, &[op.0, op.1, op.2]),
            Op::NonStrokeColorCmyk(op) => self.set_colour(Side::Fill, page.cmyk(), &[op.0, op.1, op.2, op.3]),
            Op::StrokeColorCmyk(op) => self.set_colour(Side::Stroke, page.cmyk(), &[op.0, op.1, op.2, op.3]),
            Op::ColorSpaceNonStroke(op) => self.set_space(Side::Fill, op.0, page)?,
            Op::ColorSpaceStroke(op) => self.set_space(Side::Stroke, op.0, page)?,
            Op::NonStrokeColor(op) => self.set_named(Side::Fill, &op.0, None, page)?,
            Op::StrokeColor(op) => self.set_named(Side::Stroke, &op.0, None, page)?,
            Op::NonStrokeColorNamed(op) => self.set_named(Side::Fill, &op.0, op.1, page)?,
            Op::StrokeColorNamed(op) => self.set_named(Side::Stroke, &op.0, op.1, page)?,
            Op::ShapeGlyph(_) => state.is_uncoloured = matches!(state.fill.paint, Paint::Inherited),

            Op::LineWidth(op) => Rc::make_mut(&mut state.style).line_width = op.0.as_f32(),
            Op::LineCap(op) => self.set_cap(op.0.as_i64()),
            Op::LineJoin(op) => self.set_join(op.0.as_i64()),
            Op::MiterLimit(op) => Rc::make_mut(&mut state.style).miter_limit = op.0.as_f32(),
            Op::DashPattern(op) => self.set_dashes(op.0, op.1.as_f32())?,
            Op::SetGraphicsState(op) => self.set_parameters(op.0, page)?,

            Op::Shading(op) => self.shade(op.0, page)?,
            Op::XObject(op) => page.x_object(op.0, self.resources, state)?,
            Op::InlineImage(op) => page.image(op.0, self.resources, state)?,

            Op::BeginMarkedContent(_) => self.begin_marked(Visibility::Everywhere)?,
            Op::BeginMarkedContentWithProperties(op) => self.begin_marked(self.visibility_of(op.0, op.1, page))?,
            Op::EndMarkedContent(_) => state.visibility = self.marked.pop().unwrap_or(state.visibility),
            operator => self.text_step(operator, page)?,
        }
        Ok(())
    }

    fn add(&mut self, mut element: PathEl) -> Result<(), Error> {
        let (current, start) = self.points;
        match &mut element {
            PathEl::MoveTo(to) => self.points = (*to, *to),
            _ if self.path.is_empty() => return Ok(()),
            PathEl::ClosePath if self.path.last() == Some(&PathEl::ClosePath) => return Ok(()),
            PathEl::ClosePath => self.points.0 = start,
            PathEl::LineTo(to) | PathEl::QuadTo(_, to) | PathEl::CurveTo(_, _, to) => self.points.0 = *to,
        }
        // A line without length still has its caps, and so makes a dot.
        if element == PathEl::LineTo(current) && matches!(self.path.last(), Some(PathEl::MoveTo(_))) {
            element = PathEl::LineTo(current + (1e-4, 0.0));
        }
        self.path.push(element);
        SEGMENTS.check(self.path.len() as u64)
    }

    fn add_rectangle(&mut self, corner: Point, size: Point) -> Result<(), Error> {
        self.add(PathEl::MoveTo(corner))?;
        self.path.extend([(size.x, 0.0), (size.x, size.y), (0.0, size.y)].map(|side| PathEl::LineTo(corner + side)));
        self.add(PathEl::ClosePath)
    }

    fn close_and_stroke(&mut self, fill: Option<FillRule>, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
        self.add(PathEl::ClosePath)?;
        self.paint_path(fill, true, page)
    }

    fn paint_path(
        &mut self,
        fill: Option<FillRule>,
        is_stroked: bool,
        page: &mut Interpreter<'a, '_>,
    ) -> Result<(), Error> {
        let (state, clip_rule) = (&self.state, self.clip_rule.take());
        if self.path.is_empty() {
            return Ok(());
        }
        let placed = || self.path.iter().map(|&element| state.ctm * element).collect::<BezPath>();
        if let Some(rule) = fill {
            page.draw(state.drawing(Figure::Fill(placed(), rule), Side::Fill), state)?;
        }
        if is_stroked {
            page.draw(
                state.drawing(Figure::Stroke(BezPath::from_vec(self.path.clone()), state.pen()), Side::Stroke),
                state,
            )?;
        }
        if let Some(rule) = clip_rule {
            self.clip(placed(), rule, page)?;
        }
        self.path.clear();
        Ok(())
    }

    pub(super) fn clip(&mut self, path: BezPath, rule: FillRule, page: &mut Interpreter) -> Result<(), Error> {
        // The items that share a clip keep its path for as long as any of them lives.
        let (clip, bytes) = (&mut self.state.compositing.clip, size_of_val(path.elements()) as u64);
        let depth = clip.path.as_ref().map_or(0, |path| path.depth);
        *clip = clip.narrowed(path, rule);
        if clip.path.as_ref().is_some_and(|path| path.depth > depth) {
            page.weight.add(bytes)?;
        }
        SAVED_STATES.check(depth as u64)
    }

    fn begin_marked(&mut self, visibility: Visibility) -> Result<(), Error> {
        self.marked.push(self.state.visibility);
        self.state.visibility = self.state.visibility.and(visibility);
        Ok(())
    }

    fn visibility_of(&self, tag: &Name, properties: &Object, page: &mut Interpreter) -> Visibility {
        let layers = &page.caches.layers;
        let visibility = match properties {
            Object::Name(name) if **tag == *b"OC" => layers.visibility(&self.resources.properties, name),
            Object::Dict(dict) if dict.contains_key("OC") => layers.visibility(dict, b"OC"),
            Object::Dict(_) if **tag == *b"OC" => layers.visibility_of(|| Some(MaybeRef::NotRef(properties.clone()))),
            _ => Visibility::Everywhere,
        };
        if self.state.visibility == Visibility::Everywhere {
            page.note_layer(visibility);
        }
        visibility
    }
}
