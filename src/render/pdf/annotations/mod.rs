//! Annotations and form fields (ISO 32000, 12.5 and 12.7).
//!
//! Most bring an appearance stream. For one that does not, a [`Sketch`] is made from what its dictionary says.

mod button;
mod face;
mod field;
mod layout;
mod markup;
mod pen;
mod widget;

use hayro_interpret::FillRule;
use hayro_interpret::hayro_syntax::object::{Dict, Name, Object, Stream};
use hayro_interpret::hayro_syntax::page::{Page, Resources};
use hayro_interpret::kurbo::{Affine, Rect, Vec2};

use super::content::{Interpreter, State};
use super::objects::{catalog, elements, has_name, matrix, rectangle};
use super::optional::Visibility;
use crate::page::{Error, FindingKind};
use crate::render::colour::{BlendMode, to_byte};
use crate::render::findings::quoted;
use crate::render::list::{Drawing, Paint, rectangle_path};
use face::Faces;
use field::Field;
use pen::Sketch;

const HIDDEN_FLAG: u32 = 1 << 1;
const PRINT_FLAG: u32 = 1 << 2;
const NO_ROTATE_FLAG: u32 = 1 << 4;
const NO_VIEW_FLAG: u32 = 1 << 5;

/// Draws a page's annotations, from the bottom up. `state` is the one that the page's content starts with.
pub(super) fn draw<'a>(source: &Page<'a>, state: &State<'a>, page: &mut Interpreter<'a, '_>) -> Result<(), Error> {
    let Some(annotations) = source.raw().get("Annots") else { return Ok(()) };
    let form = catalog(source.xref()).get::<Dict>("AcroForm").unwrap_or_default();
    let faces = Faces::new(form.get("DR").unwrap_or_default());
    let mut maker = Maker { form, faces, resources: source.resources(), page };
    let annotations = elements(&annotations, source.xref()).into_iter().flatten().filter_map(Object::into_dict);
    let (redactions, others): (Vec<Dict>, _) =
        annotations.partition(|annotation| has_name(annotation, "Subtype", "Redact"));

    for annotation in others {
        let Some(rect) = rectangle(&annotation, "Rect") else { continue };
        match annotation.get::<Name>("Subtype").as_deref() {
            Some(b"Popup") => {}
            Some(b"Widget") => maker.widget(&annotation, rect, state)?,
            kind => maker.markup(&annotation, kind.unwrap_or_default(), rect, state)?,
        }
    }
    for redaction in redactions {
        let text =
            "a redaction was never applied: the place is blacked out here, but the PDF still holds what is under it";
        maker.page.findings.add(FindingKind::RedactionPending, text);
        maker.sketch(markup::redaction(&redaction), state)?;
    }
    Ok(())
}

struct Maker<'a, 'm, 'p> {
    form: Dict<'a>,
    faces: Faces<'a>,
    /// The page's, for an appearance that has none of its own.
    resources: &'m Resources<'a>,
    page: &'m mut Interpreter<'a, 'p>,
}

impl<'a> Maker<'a, '_, '_> {
    /// The state that an annotation is drawn in: where it is seen, and which way up.
    fn state_of(&self, annotation: &Dict, flags: u32, rect: Rect, page: &State<'a>) -> State<'a> {
        let by_flags = Visibility::new(
            flags & (HIDDEN_FLAG | NO_VIEW_FLAG) == 0,
            flags & (HIDDEN_FLAG | PRINT_FLAG) == PRINT_FLAG,
        );
        let mut state = page.clone();
        state.visibility = by_flags.and(self.page.caches.layers.visibility(annotation, b"OC"));
        state.compositing.blend_mode =
            annotation.get::<Name>("BM").and_then(|name| BlendMode::named(&name)).unwrap_or_default();
        if flags & NO_ROTATE_FLAG != 0 {
            // It stays upright, and its top left corner stays in its place.
            let (corner, scale) = (Vec2::new(rect.x0, rect.y1), page.ctm.determinant().abs().sqrt());
            let upright = Affine::translate(-corner).then_scale_non_uniform(scale, -scale);
            state.ctm = upright.then_translate((page.ctm * corner.to_point()).to_vec2());
        }
        state
    }

    /// Tells of something that shows only on a screen, or only on paper.
    fn note(&mut self, what: &str, visibility: Visibility) {
        let (kind, why) = match visibility {
            Visibility::OnScreen => (FindingKind::NotPrinted, "is not set to print"),
            Visibility::OnPaper => (FindingKind::NotShown, "does not show on a screen"),
            Visibility::Everywhere | Visibility::Nowhere => return,
        };
        self.page.findings.add(kind, format!("{what} {why}, so it is not drawn"));
    }

    fn markup(&mut self, annotation: &Dict<'a>, kind: &[u8], rect: Rect, page: &State<'a>) -> Result<(), Error> {
        let mut state = self.state_of(annotation, annotation.get("F").unwrap_or(0), rect, page);
        // Viewers differ about the border of a link, which says nothing and is not meant as a cover.
        if kind == b"Link" && state.visibility != Visibility::Everywhere {
            return Ok(());
        }
        self.note(&format!("a {} annotation", quoted(kind)), state.visibility);
        if !state.visibility.is_on_screen() {
            return Ok(());
        }
        state.veil.keeps_black = matches!(kind, b"Square" | b"Circle" | b"Polygon" | b"Ink" | b"Highlight");
        if let Some(stream) = appearance(annotation, annotation.get::<Name>("AS").as_deref()) {
            return self.stated(&stream, rect, state);
        }

        let (sketch, loss) = markup::sketch(annotation, kind, rect, &mut self.faces, self.page)?;
        if let Some(loss) = loss.filter(|_| state.visibility == Visibility::Everywhere) {
            self.page.findings.extend([&loss]);
        }
        if kind == b"Highlight" {
            state.compositing.blend_mode = BlendMode::Multiply;
        }
        let state = state.with_opacity(to_byte(annotation.get("CA").unwrap_or(1.0)));
        self.page.group(state, false, false, |page, state| draw_sketch(sketch, &state, page))
    }

    fn widget(&mut self, annotation: &Dict<'a>, rect: Rect, page: &State<'a>) -> Result<(), Error> {
        // Libraries that make forms often state no flags at all, and mean no harm by it.
        let state = self.state_of(annotation, annotation.get("F").unwrap_or(PRINT_FLAG), rect, page);
        if state.visibility == Visibility::Nowhere || rect.is_zero_area() {
            return Ok(());
        }
        let field = Field::new(annotation, &self.form);
        let is_outdated = self.form.get("NeedAppearances") == Some(true);
        let (text, button) = (field.text(self.page)?, button::Button::of(&field, is_outdated));
        if text.is_some() || button.is_on {
            self.note(&format!("the field {}", field.name()), state.visibility);
        }
        if !state.visibility.is_on_screen() {
            return Ok(());
        }
        if button.contradicts_value && state.visibility == Visibility::Everywhere {
            let text = format!("the field {} looks other than its value says, and is drawn as it looks", field.name());
            self.page.findings.add(FindingKind::FieldConflict, text);
        }

        let stated = appearance(annotation, button.state.as_deref());
        let shows_text = stated
            .as_ref()
            .map(|stream| self.page.content(stream))
            .transpose()?
            .is_some_and(|content| content.may_show_text());
        // A program that fills in a form may leave the blank appearance, or an old one, for the viewer to replace.
        let is_current = stated.is_some() && (field.is_button() || shows_text && !is_outdated);
        let value =
            text.filter(|_| !is_current).map(|text| widget::value(&field, &text, rect, &mut self.faces, self.page));
        let value = value.transpose()?.filter(|value| value.loss.is_none() || !shows_text);
        match stated.filter(|_| value.is_none() || !shows_text) {
            Some(stream) => self.stated(&stream, rect, state.clone())?,
            None => self.sketch(widget::frame(&field, rect, button.is_on), &state)?,
        }

        let Some(value) = value else { return Ok(()) };
        if let Some(loss) = value.loss.filter(|_| state.visibility == Visibility::Everywhere) {
            self.page.findings.add(FindingKind::TextLeftOut, format!("in the field {}, {loss}", field.name()));
        }
        let mut state = state;
        state.compositing.clip =
            state.compositing.clip.narrowed(state.ctm * rectangle_path(value.clip), FillRule::NonZero);
        self.sketch(value.sketch, &state)
    }

    /// Draws an appearance stream, fitted to its annotation's rectangle (12.5.5).
    fn stated(&mut self, stream: &Stream<'a>, rect: Rect, mut state: State<'a>) -> Result<(), Error> {
        let bounds = rectangle(stream.dict(), "BBox").unwrap_or(rect.with_origin((0.0, 0.0)));
        let moved = matrix(stream.dict()).transform_rect_bbox(bounds);
        if moved.is_zero_area() {
            return Ok(());
        }
        state.ctm *= Affine::translate(-moved.origin().to_vec2())
            .then_scale_non_uniform(rect.width() / moved.width(), rect.height() / moved.height())
            .then_translate(rect.origin().to_vec2());
        let own = stream.dict().get::<Dict>("Resources").filter(|resources| !resources.is_empty());
        let mut resources = own.or_else(|| self.form.get("DR")).map_or_else(|| self.resources.clone(), Resources::new);
        if resources.fonts.is_empty() {
            resources.fonts = self.faces.of_form();
        }
        self.page.form_with(stream, &resources, state)
    }

    fn sketch(&mut self, sketch: Sketch, state: &State) -> Result<(), Error> {
        draw_sketch(sketch, state, self.page)
    }
}

fn draw_sketch(sketch: Sketch, state: &State, page: &mut Interpreter) -> Result<(), Error> {
    sketch.into_iter().try_for_each(|(figure, colour)| {
        let (figure, compositing) = (figure.transformed(state.ctm), state.compositing.clone());
        page.draw(Drawing { figure, paint: Paint::Colour(colour), compositing }, state)
    })
}

/// The normal appearance, or that of `state` if there are several.
fn appearance<'a>(annotation: &Dict<'a>, state: Option<&[u8]>) -> Option<Stream<'a>> {
    match annotation.get::<Dict>("AP")?.get("N")? {
        Object::Stream(stream) => Some(stream),
        Object::Dict(states) => states.get(state.unwrap_or(b"Off")),
        _ => None,
    }
}
