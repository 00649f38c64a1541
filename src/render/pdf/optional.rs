//! Optional content, which viewers call layers (ISO 32000, 8.11).

use hayro_interpret::hayro_syntax::object::{Array, Dict, MaybeRef, Name, ObjRef, Object};
use hayro_interpret::hayro_syntax::xref::XRef;

use super::objects::{catalog, has_name};

/// Terms of one visibility expression that are looked at.
const MOST_TERMS: u32 = 1000;

/// Where something is seen, from the most places to the fewest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Visibility {
    Everywhere,
    /// The sender saw it, but it is set not to print.
    OnScreen,
    /// It is set to print, but the sender did not see it.
    OnPaper,
    Nowhere,
}

impl Visibility {
    pub(super) fn new(on_screen: bool, on_paper: bool) -> Self {
        match (on_screen, on_paper) {
            (true, true) => Self::Everywhere,
            (true, false) => Self::OnScreen,
            (false, true) => Self::OnPaper,
            (false, false) => Self::Nowhere,
        }
    }

    pub(super) fn is_on_screen(self) -> bool {
        self <= Self::OnScreen
    }

    fn is_on_paper(self) -> bool {
        matches!(self, Self::Everywhere | Self::OnPaper)
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self::new(self.is_on_screen() && other.is_on_screen(), self.is_on_paper() && other.is_on_paper())
    }
}

/// What a group's state is asked for.
#[derive(Clone, Copy)]
enum Event {
    View,
    Print,
}

/// The groups as they are when the file is opened.
pub(super) struct Layers<'a> {
    xref: &'a XRef,
    are_on_by_default: bool,
    on: Vec<Group<'a>>,
    off: Vec<Group<'a>>,
    /// Those that a viewer sets by their own `ViewState` (8.11.4.4).
    set_for_viewing: Vec<Group<'a>>,
}

/// A group is known by its object number. One that is written out in place is known by its bytes.
struct Group<'a>(Option<ObjRef>, Dict<'a>);

impl PartialEq for Group<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.zip(other.0).map_or_else(|| self.1.data() == other.1.data(), |(own, other)| own == other)
    }
}

impl<'a> Layers<'a> {
    pub(super) fn new(xref: &'a XRef) -> Self {
        let usual = catalog(xref).get::<Dict>("OCProperties").and_then(|all| all.get::<Dict>("D")).unwrap_or_default();
        let (on, off, set_for_viewing) = Default::default();
        let mut layers =
            Self { xref, are_on_by_default: !has_name(&usual, "BaseState", "OFF"), on, off, set_for_viewing };
        for usage in usual.get::<Array>("AS").unwrap_or_default().iter::<Dict>() {
            if has_name(&usage, "Event", "View") {
                layers.set_for_viewing.extend(layers.groups(&usage, "OCGs"));
            }
        }
        (layers.on, layers.off) = (layers.groups(&usual, "ON"), layers.groups(&usual, "OFF"));
        layers
    }

    /// Where content is seen whose group or membership dictionary `owner` has under `key`.
    pub(super) fn visibility(&self, owner: &Dict, key: &[u8]) -> Visibility {
        self.visibility_of(|| owner.get_raw(key))
    }

    pub(super) fn visibility_of<'o>(&self, entry: impl Fn() -> Option<MaybeRef<Object<'o>>>) -> Visibility
    where
        'a: 'o,
    {
        let holds = |event| entry().and_then(|entry| self.holds(entry, event, &mut { MOST_TERMS })).unwrap_or(true);
        Visibility::new(holds(Event::View), holds(Event::Print))
    }

    /// The value of a group, a membership dictionary or an expression. What is broken has none.
    fn holds<'o>(&self, term: MaybeRef<Object<'o>>, event: Event, terms_left: &mut u32) -> Option<bool>
    where
        'a: 'o,
    {
        *terms_left = terms_left.checked_sub(1)?;
        let id = term.as_obj_ref();
        match self.resolve(term)? {
            Object::Array(expression) => self.evaluate(&expression, event, terms_left),
            Object::Dict(dict)
                if has_name(&dict, "Type", "OCMD") || dict.contains_key("OCGs") || dict.contains_key("VE") =>
            {
                let by_expression =
                    dict.get::<Array>("VE").and_then(|expression| self.evaluate(&expression, event, terms_left));
                by_expression.or_else(|| self.by_policy(&dict, event))
            }
            Object::Dict(dict) => Some(self.is_on(&Group(id, dict), event)),
            _ => None,
        }
    }

    fn evaluate(&self, expression: &Array, event: Event, terms_left: &mut u32) -> Option<bool> {
        let mut terms = expression.raw_iter();
        let operator = self.resolve(terms.next()?)?.into_name()?;
        let values: Vec<bool> = terms.filter_map(|term| self.holds(term, event, terms_left)).collect();
        match (&*operator, &values[..]) {
            (_, []) => None,
            (b"And", _) => Some(!values.contains(&false)),
            (b"Or", _) => Some(values.contains(&true)),
            (b"Not", [value]) => Some(!value),
            _ => None,
        }
    }

    fn by_policy(&self, membership: &Dict, event: Event) -> Option<bool> {
        let states: Vec<bool> = self.groups(membership, "OCGs").iter().map(|group| self.is_on(group, event)).collect();
        let holds = match membership.get::<Name>("P").as_deref() {
            Some(b"AllOn") => !states.contains(&false),
            Some(b"AnyOff") => states.contains(&false),
            Some(b"AllOff") => !states.contains(&true),
            _ => states.contains(&true),
        };
        (!states.is_empty()).then_some(holds)
    }

    fn is_on(&self, group: &Group, event: Event) -> bool {
        let all_uses = group.1.get::<Dict>("Usage").unwrap_or_default();
        let is_turned_on = all_uses.get::<Dict>("View").is_some_and(|view| has_name(&view, "ViewState", "ON"))
            && self.set_for_viewing.contains(group);
        let is_set_on =
            is_turned_on || !self.off.contains(group) && (self.are_on_by_default || self.on.contains(group));
        let (category, key) = match event {
            Event::View => ("View", "ViewState"),
            Event::Print => ("Print", "PrintState"),
        };
        let usage = all_uses.get::<Dict>(category).unwrap_or_default();
        match event {
            Event::Print if has_name(&usage, key, "ON") => true,
            _ => is_set_on && !has_name(&usage, key, "OFF"),
        }
    }

    /// The one group, or the array of them, that `owner` has under `key`.
    fn groups<'o>(&self, owner: &Dict<'o>, key: &str) -> Vec<Group<'o>>
    where
        'a: 'o,
    {
        let entries = match owner.get::<Array>(key) {
            Some(array) => array.raw_iter().collect(),
            None => Vec::from_iter(owner.get_raw::<Object>(key)),
        };
        entries
            .into_iter()
            .filter_map(|entry| Some(Group(entry.as_obj_ref(), self.resolve(entry)?.into_dict()?)))
            .collect()
    }

    fn resolve<'o>(&self, entry: MaybeRef<Object<'o>>) -> Option<Object<'o>>
    where
        'a: 'o,
    {
        match entry {
            MaybeRef::Ref(id) => self.xref.get(id.into()),
            MaybeRef::NotRef(object) => Some(object),
        }
    }
}
