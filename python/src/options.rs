//! Keyword arguments as the library's options. One that is `None` keeps its default.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use huff_fax::ccitt::{BitOrder, Coding, MAX_SIDE, Params};
use huff_fax::convert::Options;
use huff_fax::formats::{Format, Paper, Resolution};
use huff_fax::prepare::{Binarize, Contrast};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::error;

const CODINGS: [(&str, Coding); 3] = [("mh", Coding::Mh), ("mr", Coding::Mr), ("mmr", Coding::Mmr)];
const BIT_ORDERS: [(&str, BitOrder); 2] = [("msb", BitOrder::MsbFirst), ("lsb", BitOrder::LsbFirst)];
const PAPERS: [(&str, Paper); 3] = [("a4", Paper::A4), ("letter", Paper::Letter), ("legal", Paper::Legal)];
const METHODS: [(&str, Binarize); 3] =
    [("threshold", Binarize::Threshold), ("document", Binarize::Document), ("photo", Binarize::Photo)];
const CONTRASTS: [(&str, Contrast); 3] =
    [("lighter", Contrast::Lighter), ("normal", Contrast::Normal), ("darker", Contrast::Darker)];
const FORMATS: [(&str, Format); 7] = [
    ("g3", Format::G3),
    ("g4", Format::G4),
    ("tiff", Format::Tiff),
    ("tif", Format::Tiff),
    ("pdf", Format::Pdf),
    ("png", Format::Png),
    ("pbm", Format::Pbm),
];

pub fn options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for keyword in given(keywords)? {
        match keyword.name.as_str() {
            "format" => options.format = Some(keyword.choice(&FORMATS)?),
            "coding" => options.coding = Some(keyword.choice(&CODINGS)?),
            "bit_order" => options.bit_order = keyword.choice(&BIT_ORDERS)?,
            "byte_align" => options.byte_align = keyword.flag()?,
            "paper" => options.paper = Some(keyword.choice(&PAPERS)?),
            "fit" => options.prepare.fit = keyword.flag()?,
            "binarize" => options.prepare.binarize = Some(keyword.choice(&METHODS)?),
            "contrast" => options.prepare.contrast = keyword.choice(&CONTRASTS)?,
            "resolution" => options.prepare.resolution = Some(resolution(&keyword.value)?),
            "square_pixels" => options.square_pixels = keyword.flag()?,
            "pages" => options.pages = Some(keyword.value.extract::<String>()?.parse().map_err(error)?),
            "strict" => options.read.strict = keyword.flag()?,
            "max_pixels" => options.read.limits.max_pixels = keyword.number(1..=u64::MAX)?,
            "threads" => options.threads = NonZeroUsize::new(keyword.number(1..=u32::MAX)? as usize),
            "force" => options.force = keyword.flag()?,
            "width" => options.read.hints.columns = Some(keyword.number(1..=MAX_SIDE)?),
            "height" => options.read.hints.rows = Some(keyword.number(1..=MAX_SIDE)?),
            "input_coding" => options.read.hints.coding = Some(keyword.choice(&CODINGS)?),
            "input_bit_order" => options.read.hints.bit_order = Some(keyword.choice(&BIT_ORDERS)?),
            "input_byte_align" => options.read.hints.byte_aligned = keyword.flag()?.then_some(true),
            _ => return Err(keyword.unknown()),
        }
    }
    Ok(options)
}

pub fn params(keywords: &Bound<'_, PyDict>) -> PyResult<Params> {
    let mut params = Params::default();
    for keyword in given(keywords)? {
        match keyword.name.as_str() {
            "k" => params.k = keyword.number(i32::MIN..=i32::MAX)?,
            "columns" => params.columns = keyword.number(1..=MAX_SIDE)?,
            "rows" => params.rows = keyword.number(0..=MAX_SIDE)?,
            "end_of_line" => params.end_of_line = keyword.flag()?,
            "encoded_byte_align" => params.encoded_byte_align = keyword.flag()?,
            "end_of_block" => params.end_of_block = keyword.flag()?,
            "black_is_1" => params.black_is_1 = keyword.flag()?,
            "bit_order" => params.bit_order = keyword.choice(&BIT_ORDERS)?,
            "strict" => params.strict = keyword.flag()?,
            "max_pixels" => params.max_pixels = keyword.number(1..=u64::MAX)?,
            _ => return Err(keyword.unknown()),
        }
    }
    Ok(params)
}

/// A name as on the command line, one number for both axes, or a pair.
pub fn resolution(value: &Bound<'_, PyAny>) -> PyResult<Resolution> {
    let text = match (value.extract::<String>(), value.extract::<[f64; 2]>()) {
        (Ok(text), _) => text,
        (_, Ok([x_dpi, y_dpi])) => format!("{x_dpi}x{y_dpi}"),
        _ => value.extract::<f64>()?.to_string(),
    };
    text.parse().map_err(error)
}

struct Keyword<'py> {
    name: String,
    value: Bound<'py, PyAny>,
}

fn given<'py>(keywords: &Bound<'py, PyDict>) -> PyResult<Vec<Keyword<'py>>> {
    let given = keywords.iter().filter(|(_, value)| !value.is_none());
    given.map(|(name, value)| Ok(Keyword { name: name.extract()?, value })).collect()
}

impl Keyword<'_> {
    fn flag(&self) -> PyResult<bool> {
        self.value.is_truthy()
    }

    fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> PyResult<T> {
        let word = self.value.str()?.to_string();
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&word));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|&(name, _)| name).collect();
            error(format!("{} must be one of {}, not {word:?}", self.name, names.join(", ")))
        })
    }

    fn number<T: TryFrom<i128> + PartialOrd + std::fmt::Display>(&self, range: RangeInclusive<T>) -> PyResult<T> {
        let number: i128 = self.value.extract()?;
        let fitting = T::try_from(number).ok().filter(|number| range.contains(number));
        fitting
            .ok_or_else(|| error(format!("{} must be {} to {}, not {number}", self.name, range.start(), range.end())))
    }

    fn unknown(&self) -> PyErr {
        PyTypeError::new_err(format!("there is no option {:?}", self.name))
    }
}
