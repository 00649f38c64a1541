//! Whether a check box or a radio button is on (ISO 32000, 12.7.4.2).
//!
//! A viewer shows the state that the widget itself names. The field's value is shared by all its widgets, and only
//! helps out where a widget names none, or where the form asks for new appearances.

use hayro_interpret::hayro_syntax::object::{Dict, Name, Object};

use super::field::{Field, as_text};
use crate::render::pdf::objects::one_or_many;

pub(super) struct Button {
    /// The name of the appearance to be drawn.
    pub(super) state: Option<Vec<u8>>,
    pub(super) is_on: bool,
    /// The value chooses this widget, which is off, or says that it is off, though it is on.
    pub(super) contradicts_value: bool,
}

impl Button {
    /// Any other field is never on.
    pub(super) fn of(field: &Field, is_outdated: bool) -> Self {
        let (own, siblings) = (own_state(field.widget()), one_or_many(field.get("Kids")));
        if !field.is_toggle() {
            return Self { state: own, is_on: false, contradicts_value: false };
        }
        let value = field.get("V").and_then(|value| match value {
            Object::Name(name) => Some(name.to_vec()),
            other => Some(as_text(other)?.trim_start_matches('/').into()),
        });
        let states = field.widget().get::<Dict>("AP").and_then(|all| all.get::<Object>("N")?.into_dict());
        let can_show = |state: &[u8]| states.as_ref().is_none_or(|states| states.contains_key(state));
        // A state may well be called "No" or "0". Only where the widget has no states do such words mean off.
        let means_on = |state: &[u8]| {
            let offs: &[&str] = if states.is_some() { &["Off"] } else { &["", "off", "no", "false", "0"] };
            can_show(state) && !offs.iter().any(|off| state.eq_ignore_ascii_case(off.as_bytes()))
        };

        // Without states, a value that several widgets share does not say which of them it means.
        let is_meant = states.is_some() || siblings.len() <= 1 || field.widget().contains_key("V");
        let is_named =
            |sibling: &Object| sibling.clone().into_dict().is_some_and(|sibling| own_state(&sibling) == value);
        let is_chosen = is_meant && value.as_deref().is_some_and(means_on) && !siblings.iter().any(is_named);
        let has_no_look = own.is_none() || is_outdated || states.is_none() && !field.widget().contains_key("AP");
        let is_off_by_value = value.as_deref() == Some(b"Off");
        let state = if is_chosen && has_no_look { value } else { own };
        let is_on = state.as_deref().is_some_and(means_on);
        Self { state, is_on, contradicts_value: if is_on { is_off_by_value } else { is_chosen } }
    }
}

fn own_state(widget: &Dict) -> Option<Vec<u8>> {
    widget.get::<Name>("AS").map(|name| name.to_vec())
}
