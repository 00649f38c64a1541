//! Colour spaces (ISO 32000, 8.6), and transfer functions (10.5).

use std::collections::HashMap;
use std::rc::Rc;

use hayro_interpret::color::ColorSpace;
use hayro_interpret::hayro_syntax::object::{Dict, Object};
use hayro_interpret::{CacheKey, Function};

use super::objects::{numbers, one_or_many};
use super::probe::Probe;
use super::weight::Weight;
use crate::page::Error;
use crate::render::colour::{Colour, to_byte};
use crate::render::list::Transfer;

#[derive(Clone)]
pub(super) enum Space {
    Grey,
    Rgb,
    Loaded(Rc<Loaded>),
    /// With the space of the colours that an uncoloured pattern is given: whether those are amounts of ink.
    Pattern {
        has_inks: bool,
    },
}

pub(super) struct Loaded {
    space: ColorSpace,
    initial: Vec<f32>,
    /// The usual range of each component, or `None` for an index.
    ranges: Option<Vec<(f32, f32)>>,
}

impl Space {
    pub(super) fn components(&self) -> usize {
        match self {
            Self::Grey | Self::Pattern { .. } => 1,
            Self::Rgb => 3,
            Self::Loaded(loaded) => loaded.space.num_components().into(),
        }
    }

    pub(super) fn is_indexed(&self) -> bool {
        matches!(self, Self::Loaded(loaded) if loaded.ranges.is_none())
    }

    /// What the least and the greatest sample of each component stand for, unless an image says otherwise.
    pub(super) fn ranges(&self, bits: u8) -> Vec<(f32, f32)> {
        match self {
            Self::Loaded(loaded) => loaded.ranges.clone().unwrap_or_else(|| vec![(0.0, ((1_u32 << bits) - 1) as f32)]),
            _ => vec![(0.0, 1.0); self.components()],
        }
    }

    pub(super) fn initial(&self) -> Colour {
        match self {
            Self::Loaded(loaded) => self.colour(&loaded.initial),
            Self::Pattern { .. } => Colour::CLEAR,
            Self::Grey | Self::Rgb => Colour::BLACK,
        }
    }

    pub(super) fn colour(&self, parts: &[f32]) -> Colour {
        let part = |at: usize| to_byte(parts.get(at).copied().unwrap_or(0.0));
        match self {
            Self::Grey => Colour::grey(part(0)),
            Self::Rgb => Colour::rgb([0, 1, 2].map(part)),
            Self::Loaded(loaded) if parts.len() == self.components() => {
                Colour::rgba(loaded.space.to_rgba(parts, 1.0).to_rgba8())
            }
            Self::Loaded(_) => self.colour(
                &parts.iter().copied().chain([0.0].into_iter().cycle()).take(self.components()).collect::<Vec<_>>(),
            ),
            Self::Pattern { has_inks: true } => Colour::grey(!(0..parts.len()).map(part).max().unwrap_or(u8::MAX)),
            Self::Pattern { has_inks: false } => device_colour(parts),
        }
    }
}

/// A grey, RGB or CMYK colour, by the number of its components.
pub(super) fn device_colour(parts: &[f32]) -> Colour {
    match *parts {
        [grey] => Colour::grey(to_byte(grey)),
        [red, green, blue] => Colour::rgb([red, green, blue].map(to_byte)),
        [cyan, magenta, yellow, black] => {
            Colour::rgb([cyan, magenta, yellow].map(|ink| to_byte((1.0 - ink) * (1.0 - black))))
        }
        _ => Colour::BLACK,
    }
}

/// The spaces of a document that have been loaded.
pub(super) struct Spaces<'a> {
    pub(super) probe: Probe<'a>,
    known: HashMap<u128, Option<Space>>,
    cmyk: Option<Space>,
}

impl<'a> Spaces<'a> {
    pub(super) fn new(probe: Probe<'a>) -> Self {
        Self { probe, known: HashMap::new(), cmyk: None }
    }

    /// The device space that has this many components.
    pub(super) fn device(&mut self, components: usize) -> Option<Space> {
        let load = || load(&self.probe, &Dict::empty(), b"DeviceCMYK", &[]);
        match components {
            1 => Some(Space::Grey),
            3 => Some(Space::Rgb),
            4 if self.cmyk.is_none() => {
                self.cmyk = load();
                self.cmyk.clone()
            }
            4 => self.cmyk.clone(),
            _ => None,
        }
    }

    /// The space that a name stands for: by itself, or among `named`.
    pub(super) fn named(&mut self, name: &[u8], named: &Dict<'a>, weight: &mut Weight) -> Result<Option<Space>, Error> {
        self.simple(name).map_or_else(|| self.under(named, name, weight), |space| Ok(Some(space)))
    }

    fn simple(&mut self, name: &[u8]) -> Option<Space> {
        match name {
            b"G" | b"DeviceGray" => self.device(1),
            b"RGB" | b"DeviceRGB" => self.device(3),
            b"CMYK" | b"DeviceCMYK" | b"CalCMYK" => self.device(4),
            b"Pattern" => Some(Space::Pattern { has_inks: false }),
            _ => None,
        }
    }

    /// The space that `owner` has under `key`, unless it cannot be read.
    pub(super) fn under<'o>(
        &mut self,
        owner: &Dict<'o>,
        key: &[u8],
        weight: &mut Weight,
    ) -> Result<Option<Space>, Error>
    where
        'a: 'o,
    {
        let Some(object) = owner.get::<Object>(key) else { return Ok(None) };
        let cache_key = object.cache_key();
        if let Some(space) = self.known.get(&cache_key) {
            return Ok(space.clone());
        }
        let parts = one_or_many(Some(object));
        let family = family_of(&parts);
        let space = if family == b"Pattern" {
            let base = family_of(&one_or_many(parts.get(1).cloned()));
            Some(Space::Pattern { has_inks: base == b"Separation" || base == b"DeviceN" })
        } else if let Some(simple) = self.simple(&family) {
            Some(simple)
        } else {
            weight.add_entry(owner, key)?;
            load(&self.probe, owner, key, &parts)
        };
        self.known.insert(cache_key, space.clone());
        Ok(space)
    }
}

fn family_of(parts: &[Object]) -> Vec<u8> {
    parts.first().cloned().and_then(Object::into_name).map(|name| name.to_vec()).unwrap_or_default()
}

fn load<'a: 'o, 'o>(probe: &Probe<'a>, owner: &Dict<'o>, key: &[u8], parts: &[Object]) -> Option<Space> {
    let initial = probe.colour_space(owner, key)?;
    let (space, initial, family) = (initial.color_space().clone(), initial.components().to_vec(), family_of(parts));
    let detail = parts
        .get(1)
        .cloned()
        .and_then(|detail| detail.clone().into_dict().or(Some(detail.into_stream()?.dict().clone())));
    let detail = detail.unwrap_or_default();

    // In place of a space that it cannot read, hayro gives DeviceGray, in which full ink would be white.
    let is_device_grey = initial == [0.0]
        && [0, 1, 255].iter().all(|&tone| space.to_rgba(&[f32::from(tone) / 255.0], 1.0).to_rgba8()[1] == tone);
    let is_grey = family == b"CalGray" || family == b"ICCBased" && detail.get("N") == Some(1);
    if is_device_grey && !is_grey {
        return None;
    }
    let ranges = match (&family[..], &numbers(&detail, "Range")[..]) {
        (b"I" | b"Indexed", _) => None,
        (b"Lab", &[a0, a1, b0, b1]) => Some(vec![(0.0, 100.0), (a0, a1), (b0, b1)]),
        (b"Lab", _) => Some(vec![(0.0, 100.0), (-100.0, 100.0), (-100.0, 100.0)]),
        _ => Some(vec![(0.0, 1.0); space.num_components().into()]),
    };
    (space.num_components() > 0).then(|| Space::Loaded(Rc::new(Loaded { space, initial, ranges })))
}

/// What a function of one value makes of each level.
pub(super) fn levels(function: &Object) -> Option<[u8; 256]> {
    let function =
        Function::new(function).filter(|function| function.num_inputs() == 1 && function.num_outputs() == 1)?;
    let mut outputs = [0.0; 256];
    function.eval(&std::array::from_fn::<_, 256, _>(|level| level as f32 / 255.0), &mut outputs)?;
    Some(outputs.map(to_byte))
}

/// One function for all components, or one for each. A name stands for none.
pub(super) fn transfer(functions: Object) -> Option<Transfer> {
    match &one_or_many(Some(functions))[..] {
        [one] => Some(Transfer([levels(one)?; 3])),
        [red, green, blue, ..] => Some(Transfer([levels(red)?, levels(green)?, levels(blue)?])),
        _ => None,
    }
}
