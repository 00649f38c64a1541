//! What a form field holds (ISO 32000, 12.7).

use hayro_interpret::hayro_syntax::object::{Dict, Object};

use crate::page::Error;
use crate::render::findings::quoted;
use crate::render::limits::NESTING;
use crate::render::pdf::content::Interpreter;
use crate::render::pdf::objects::{one_or_many, text_string};

/// Field flags.
pub(super) const MULTILINE: u32 = 1 << 12;
const PASSWORD: u32 = 1 << 13;
pub(super) const RADIO: u32 = 1 << 15;
const PUSH_BUTTON: u32 = 1 << 16;
pub(super) const COMBO: u32 = 1 << 17;
pub(super) const COMB: u32 = 1 << 24;

/// A widget, and the fields that it inherits from.
pub(super) struct Field<'a> {
    /// From the widget up, and at the end the form.
    lineage: Vec<Dict<'a>>,
}

impl<'a> Field<'a> {
    pub(super) fn new(widget: &Dict<'a>, form: &Dict<'a>) -> Self {
        let parents = std::iter::successors(Some(widget.clone()), |child| child.get("Parent"));
        Self { lineage: parents.take(NESTING.most as usize).chain([form.clone()]).collect() }
    }

    pub(super) fn widget(&self) -> &Dict<'a> {
        &self.lineage[0]
    }

    /// How the widget wants to look.
    pub(super) fn characteristics(&self) -> Dict<'a> {
        self.widget().get("MK").unwrap_or_default()
    }

    pub(super) fn get(&self, key: &str) -> Option<Object<'a>> {
        self.lineage.iter().find_map(|dict| dict.get(key).filter(|value| !matches!(value, Object::Null(_))))
    }

    pub(super) fn number(&self, key: &str) -> Option<i32> {
        self.get(key)?.into_i32()
    }

    pub(super) fn has_flag(&self, flag: u32) -> bool {
        self.number("Ff").unwrap_or(0) as u32 & flag != 0
    }

    pub(super) fn is_of_type(&self, kind: &str) -> bool {
        self.get("FT").and_then(Object::into_name).is_some_and(|name| *name == *kind.as_bytes())
    }

    pub(super) fn is_button(&self) -> bool {
        self.is_of_type("Btn")
    }

    /// Whether it is a check box or a radio button.
    pub(super) fn is_toggle(&self) -> bool {
        self.is_button() && !self.has_flag(PUSH_BUTTON)
    }

    /// For a message.
    pub(super) fn name(&self) -> String {
        quoted(self.get("T").and_then(as_text).unwrap_or_default())
    }

    /// The text that the field shows, if any.
    pub(super) fn text(&self, page: &mut Interpreter) -> Result<Option<String>, Error> {
        let text = match self.get("V") {
            _ if self.is_button() && self.has_flag(PUSH_BUTTON) => self.characteristics().get("CA").and_then(as_text),
            _ if self.is_button() => None,
            Some(Object::Stream(stream)) => Some(text_string(&page.unpack(&stream)?)),
            values => {
                let labels: Vec<_> =
                    one_or_many(values).into_iter().filter_map(as_text).map(|value| self.label(value)).collect();
                Some(labels.join("\n"))
            }
        };
        let Some(text) = text.filter(|text| !text.trim().is_empty()) else { return Ok(None) };
        Ok(Some(if self.has_flag(PASSWORD) { "*".repeat(text.chars().count()) } else { text }))
    }

    /// What a choice field shows for one of its values.
    fn label(&self, value: String) -> String {
        let label_of = |option| match <[Object; 2]>::try_from(one_or_many(Some(option))) {
            Ok([exported, shown]) => as_text(exported).filter(|exported| *exported == value).and(as_text(shown)),
            Err(_) => None,
        };
        one_or_many(self.get("Opt")).into_iter().find_map(label_of).unwrap_or(value)
    }
}

pub(super) fn as_text(object: Object) -> Option<String> {
    match object {
        Object::String(string) => Some(text_string(&string)),
        Object::Name(name) => Some(String::from_utf8_lossy(&name).into_owned()),
        Object::Number(number) => Some(number.as_f64().to_string()),
        Object::Boolean(value) => Some(value.to_string()),
        _ => None,
    }
}
