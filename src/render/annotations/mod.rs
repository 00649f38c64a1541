//! Annotations and form fields, as they would print.
//!
//! Most bring an appearance stream. For one that does not, content is made from what its dictionary says.

mod face;
mod field;
mod layout;
mod markup;
mod pen;
mod widget;

use hayro_interpret::BlendMode;
use hayro_interpret::RectExt;
use hayro_interpret::hayro_syntax::object::{self, Dict, Name, Object, Stream};
use hayro_interpret::hayro_syntax::page::{Page, Resources};
use hayro_interpret::kurbo::{Affine, Rect};

use crate::page::{Error, FindingKind};
use crate::render::findings::quoted;
use crate::render::pdf::layer::Layer;
use crate::render::pdf::objects::{catalog, elements};
use crate::render::pdf::survey::Survey;
use face::Faces;
use field::Field;

const HIDDEN_FLAG: u32 = 1 << 1;
const PRINT_FLAG: u32 = 1 << 2;
const NO_VIEW_FLAG: u32 = 1 << 5;

/// The layers of a page's annotations, from the bottom up.
pub(super) fn layers<'a>(page: &Page<'a>, survey: &mut Survey<'a, '_>) -> Result<Vec<Layer<'a>>, Error> {
    let Some(annotations) = page.raw().get("Annots") else { return Ok(Vec::new()) };
    let form = catalog(page.xref()).get::<Dict>("AcroForm").unwrap_or_default();
    let faces = Faces::new(form.get("DR").unwrap_or_default());
    let mut maker = Maker { form, faces, resources: page.resources(), survey };
    let mut layers = Vec::new();
    for annotation in elements(&annotations, page.xref()).into_iter().flatten().filter_map(Object::into_dict) {
        let Some(rect) = annotation.get::<object::Rect>("Rect") else { continue };
        let rect = rect.to_kurbo().abs();
        let made = match annotation.get::<Name>("Subtype").as_deref() {
            Some(b"Popup") => Vec::new(),
            Some(b"Widget") => maker.widget(&annotation, rect)?,
            kind => maker.markup(&annotation, kind.unwrap_or_default(), rect)?,
        };
        layers.extend(made.into_iter().map(|layer| Layer { owner: annotation.clone(), ..layer }));
    }
    Ok(layers)
}

struct Maker<'a, 'm, 's> {
    form: Dict<'a>,
    faces: Faces<'a>,
    /// The page's, for an appearance that has none of its own.
    resources: &'m Resources<'a>,
    survey: &'m mut Survey<'a, 's>,
}

impl<'a> Maker<'a, '_, '_> {
    fn markup(&mut self, annotation: &Dict<'a>, kind: &[u8], rect: Rect) -> Result<Vec<Layer<'a>>, Error> {
        let flags = annotation.get::<u32>("F").unwrap_or(0);
        if !prints(flags) {
            if shows(flags) && !matches!(kind, b"Link" | b"Text") {
                self.survey.findings.add(
                    FindingKind::NotPrinted,
                    format!("a {} annotation is not set to print, so it is not drawn", quoted(kind)),
                );
            }
            return Ok(Vec::new());
        }
        let mut layers = match appearance(annotation, None) {
            Some(stream) => self.stated(&stream, rect)?.into_iter().collect(),
            None => markup::layers(annotation, kind, rect, &mut self.faces, self.survey)?,
        };
        if kind == b"Highlight" {
            layers.iter_mut().for_each(|layer| layer.blend_mode = BlendMode::Multiply);
        }
        Ok(layers)
    }

    fn widget(&mut self, annotation: &Dict<'a>, rect: Rect) -> Result<Vec<Layer<'a>>, Error> {
        let field = Field::new(annotation, &self.form);
        let text = field.text(self.survey)?;
        // Libraries that make forms often state no flags at all, and mean no harm by it.
        let flags = annotation.get::<u32>("F").unwrap_or(PRINT_FLAG);
        if !prints(flags) || rect.is_zero_area() {
            if shows(flags) && text.is_some() && !rect.is_zero_area() {
                self.survey.findings.add(
                    FindingKind::NotPrinted,
                    format!("the field {} is not set to print, so it is not drawn", field.name()),
                );
            }
            return Ok(Vec::new());
        }

        let stated = match appearance(annotation, field.state().as_deref()) {
            Some(stream) => self.stated(&stream, rect)?,
            None => None,
        };
        let Some(text) = text else {
            let is_drawn = stated.is_some();
            return Ok(if is_drawn { stated.into_iter().collect() } else { widget::without_text(&field, rect) });
        };
        // A program that fills in a form may leave the blank appearance, or an old one, for the viewer to replace.
        let shows_text = stated.as_ref().is_some_and(|layer| layer.may_show_text());
        let is_outdated = self.form.get("NeedAppearances") == Some(true) && !field.is_button();
        if stated.is_some() && (field.is_button() || (shows_text && !is_outdated)) {
            return Ok(stated.into_iter().collect());
        }
        let (value, omission) = widget::value(&field, &text, rect, &mut self.faces, self.survey)?;
        match (omission, stated) {
            (Some(_), Some(stated)) if shows_text => Ok(vec![stated]),
            (omission, stated) => {
                if let Some(omission) = omission {
                    self.survey
                        .findings
                        .add(FindingKind::TextLeftOut, format!("in the field {}, {omission}", field.name()));
                }
                Ok(vec![stated.filter(|_| !shows_text).unwrap_or_else(|| widget::frame(&field, rect)), value])
            }
        }
    }

    /// An appearance stream, fitted to its annotation's rectangle (ISO 32000, 12.5.5).
    fn stated(&mut self, stream: &Stream<'a>, rect: Rect) -> Result<Option<Layer<'a>>, Error> {
        let own_size = rect.with_origin((0.0, 0.0));
        let bounds = stream.dict().get::<object::Rect>("BBox").map_or(own_size, |bounds| bounds.to_kurbo());
        let matrix = stream.dict().get("Matrix").map_or(Affine::IDENTITY, Affine::new);
        let moved = matrix.transform_rect_bbox(bounds);
        if moved.is_zero_area() {
            return Ok(None);
        }
        let transform = matrix
            .then_translate(-moved.origin().to_vec2())
            .then_scale_non_uniform(rect.width() / moved.width(), rect.height() / moved.height())
            .then_translate(rect.origin().to_vec2());
        let own = stream.dict().get::<Dict>("Resources").filter(|resources| !resources.is_empty());
        let mut resources = own.or_else(|| self.form.get("DR")).map_or_else(|| self.resources.clone(), Resources::new);
        if resources.fonts.is_empty() {
            resources.fonts = self.faces.of_form();
        }
        Ok(Some(Layer { transform, clip: Some(bounds), ..Layer::new(self.survey.unpack(stream)?, resources) }))
    }
}

fn prints(flags: u32) -> bool {
    flags & (HIDDEN_FLAG | PRINT_FLAG) == PRINT_FLAG
}

/// Whether the sender saw it on the screen.
fn shows(flags: u32) -> bool {
    flags & (HIDDEN_FLAG | NO_VIEW_FLAG) == 0
}

/// The normal appearance: that of `state` if there is one, and otherwise that of the state the annotation names.
fn appearance<'a>(annotation: &Dict<'a>, state: Option<&[u8]>) -> Option<Stream<'a>> {
    match annotation.get::<Dict>("AP")?.get("N")? {
        Object::Stream(stream) => Some(stream),
        Object::Dict(states) => {
            let named = || states.get(annotation.get::<Name>("AS").as_deref().unwrap_or(b"Off"));
            state.filter(|&state| state != b"Off").and_then(|state| states.get(state)).or_else(named)
        }
        _ => None,
    }
}
