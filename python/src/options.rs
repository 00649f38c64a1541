//! Keyword arguments as the library's options. One that is `None` keeps its default.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use huff_fax::ccitt::{MAX_SIDE, Params};
use huff_fax::convert::{Options, Word};
use huff_fax::formats::{Password, Resolution};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::error;

pub fn options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::default();
    for keyword in given(keywords)? {
        match keyword.name.as_str() {
            "format" => options.format = Some(keyword.word()?),
            "coding" => options.coding = Some(keyword.word()?),
            "bit_order" => options.bit_order = keyword.word()?,
            "byte_align" => options.byte_align = keyword.flag()?,
            "paper" => options.paper = Some(keyword.word()?),
            "fit" => options.prepare.fit = keyword.flag()?,
            "straighten" => options.prepare.straighten = keyword.flag()?,
            "binarize" => options.prepare.binarize = Some(keyword.word()?),
            "contrast" => options.prepare.contrast = keyword.word()?,
            "resolution" => options.prepare.resolution = Some(resolution(&keyword.value)?),
            "square_pixels" => options.square_pixels = keyword.flag()?,
            "pages" => options.pages = Some(keyword.value.extract::<String>()?.parse().map_err(error)?),
            "rotate" => {
                let turns = keyword.value.extract::<Vec<String>>()?;
                options.turns = turns.iter().map(|turn| turn.parse()).collect::<Result<_, _>>().map_err(error)?;
            }
            "header" => options.header = Some(keyword.value.extract::<String>()?.parse().map_err(error)?),
            "text" => options.text = keyword.flag()?,
            "password" => options.render.password = Some(Password::new(keyword.value.extract::<String>()?)),
            "font_dirs" => options.render.font_dirs = keyword.value.extract()?,
            "system_fonts" => options.render.system_fonts = keyword.flag()?,
            "strict" => options.read.strict = keyword.flag()?,
            "max_pixels" => options.read.limits.max_pixels = keyword.number(1..=u64::MAX)?,
            "threads" => options.threads = NonZeroUsize::new(keyword.number(1..=u32::MAX)? as usize),
            "force" => options.force = keyword.flag()?,
            "width" => options.read.hints.columns = Some(keyword.number(1..=MAX_SIDE)?),
            "height" => options.read.hints.rows = Some(keyword.number(1..=MAX_SIDE)?),
            "input_coding" => options.read.hints.coding = Some(keyword.word()?),
            "input_bit_order" => options.read.hints.bit_order = Some(keyword.word()?),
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
            "bit_order" => params.bit_order = keyword.word()?,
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

    fn word<T: Word>(&self) -> PyResult<T> {
        T::from_word(&self.value.str()?.to_string(), &self.name).map_err(error)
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
