//! JavaScript's options, which come as text, as the library's.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use huff_fax::ccitt::MAX_SIDE;
use huff_fax::convert::{Options, Word};
use huff_fax::formats::Password;

use crate::host::message;

pub fn parse(settings: &[String]) -> Result<Options, String> {
    let mut options = Options::default();
    for [name, value] in settings.as_chunks().0 {
        let setting = Setting { name, value };
        match name.as_str() {
            "format" => options.format = Some(setting.word()?),
            "coding" => options.coding = Some(setting.word()?),
            "bitOrder" => options.bit_order = setting.word()?,
            "byteAlign" => options.byte_align = setting.flag()?,
            "paper" => options.paper = Some(setting.word()?),
            "fit" => options.prepare.fit = setting.flag()?,
            "straighten" => options.prepare.straighten = setting.flag()?,
            "binarize" => options.prepare.binarize = Some(setting.word()?),
            "contrast" => options.prepare.contrast = setting.word()?,
            "resolution" => options.prepare.resolution = Some(value.parse().map_err(message)?),
            "squarePixels" => options.square_pixels = setting.flag()?,
            "pages" => options.pages = Some(value.parse().map_err(message)?),
            "rotate" => options.turns = value.split(';').map(str::parse).collect::<Result<_, _>>().map_err(message)?,
            "header" => options.header = Some(value.parse().map_err(message)?),
            // This comes after the header.
            "date" => {
                let (date, time) = value.split_once(' ').unwrap_or_default();
                options.header = options.header.map(|header| header.at(date, time));
            }
            "text" => options.text = setting.flag()?,
            "password" => options.render.password = Some(Password::new(value)),
            "strict" => options.read.strict = setting.flag()?,
            "maxPixels" => options.read.limits.max_pixels = setting.number(1..=u64::MAX)?,
            "width" => options.read.hints.columns = Some(setting.number(1..=MAX_SIDE)?),
            "height" => options.read.hints.rows = Some(setting.number(1..=MAX_SIDE)?),
            "inputCoding" => options.read.hints.coding = Some(setting.word()?),
            "inputBitOrder" => options.read.hints.bit_order = Some(setting.word()?),
            "inputByteAlign" => options.read.hints.byte_aligned = setting.flag()?.then_some(true),
            _ => return Err(format!("there is no option {name:?}")),
        }
    }
    Ok(options)
}

struct Setting<'a> {
    name: &'a str,
    value: &'a str,
}

impl Setting<'_> {
    fn flag(&self) -> Result<bool, String> {
        self.value.parse().map_err(|_| format!("{} must be true or false, not {:?}", self.name, self.value))
    }

    fn word<T: Word>(&self) -> Result<T, String> {
        T::from_word(self.value, self.name).map_err(message)
    }

    fn number<T: FromStr + PartialOrd + Display>(&self, range: RangeInclusive<T>) -> Result<T, String> {
        let number = self.value.parse().ok().filter(|number| range.contains(number));
        number
            .ok_or_else(|| format!("{} must be {} to {}, not {:?}", self.name, range.start(), range.end(), self.value))
    }
}
