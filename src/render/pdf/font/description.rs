//! What a font's dictionary says about it.

use hayro_interpret::hayro_syntax::object::{self, Array, Dict, Name, Stream};

use crate::render::fonts::{Family, Style};
use crate::render::pdf::objects::has_name;

/// Families that are built in, or that have the same letters and widths as one that is.
const BUILT_IN: [&str; 6] = ["helvetica", "arial", "times", "courier", "symbol", "dingbats"];
/// Families whose codes stand for pictures, whatever their flags say.
const PICTORIAL: [&str; 6] = ["wingdings", "webdings", "barcode", "code128", "code39", "3of9"];
/// Parts of the names of fonts that put another alphabet in the place of the Western one, whatever their encoding says.
const OTHER_CODE_PAGE: [&str; 12] = [
    "cyr",
    "greek",
    "baltic",
    "simsun",
    "simhei",
    "mincho",
    "msgothic",
    "ms-gothic",
    "mingliu",
    "batang",
    "gulim",
    "gb2312",
];
pub(super) const PROGRAM_KEYS: [&str; 3] = ["FontFile", "FontFile2", "FontFile3"];

const FIXED_PITCH_FLAG: u32 = 1;
const SERIF_FLAG: u32 = 1 << 1;
const SYMBOLIC_FLAG: u32 = 1 << 2;
const ITALIC_FLAG: u32 = 1 << 6;

#[derive(Default)]
pub(super) struct Description {
    pub(super) name: String,
    lower_case_name: String,
    pub(super) style: Style,
    pub(super) is_composite: bool,
    pub(super) is_type_3: bool,
    pub(super) has_program: bool,
    pub(super) states_widths: bool,
    pub(super) has_to_unicode: bool,
    /// Its codes are Unicode's.
    pub(super) has_unicode_codes: bool,
    /// Its codes are the numbers of its glyphs.
    pub(super) has_glyph_codes: bool,
    is_symbolic: bool,
    has_encoding: bool,
    has_differences: bool,
}

/// The font that has the glyphs: a composite one's descendant, or else the font itself.
fn with_glyphs<'a>(font: &Dict<'a>) -> Dict<'a> {
    font.get::<Array>("DescendantFonts").and_then(|fonts| fonts.iter::<Dict>().next()).unwrap_or(font.clone())
}

pub(super) fn descriptor<'a>(font: &Dict<'a>) -> Dict<'a> {
    with_glyphs(font).get("FontDescriptor").unwrap_or_default()
}

impl Description {
    pub(super) fn of(font: &Dict) -> Self {
        let name = String::from_utf8_lossy(font.get::<Name>("BaseFont").as_deref().unwrap_or_default()).into_owned();
        let (lower_case_name, inner, descriptor) = (name.to_lowercase(), with_glyphs(font), descriptor(font));
        let flags = descriptor.get::<u32>("Flags").unwrap_or(0);
        let is_identity = |key| has_name(font, key, "Identity-H") || has_name(font, key, "Identity-V");
        let maps_codes_to_glyphs = inner.get::<Stream>("CIDToGIDMap").is_some();
        let ordering = inner.get::<Dict>("CIDSystemInfo").and_then(|info| info.get::<object::String>("Ordering"));
        let ordering = ordering.as_deref().unwrap_or_default();
        Self {
            style: style(&lower_case_name, flags, descriptor.get("FontWeight").unwrap_or(0), ordering),
            is_composite: has_name(font, "Subtype", "Type0"),
            is_type_3: has_name(font, "Subtype", "Type3"),
            has_program: PROGRAM_KEYS.iter().any(|key| descriptor.contains_key(key)),
            states_widths: font.contains_key("Widths") || has_name(font, "Subtype", "Type0"),
            has_to_unicode: font.get::<Stream>("ToUnicode").is_some(),
            has_unicode_codes: is_identity("ToUnicode") && maps_codes_to_glyphs,
            has_glyph_codes: is_identity("Encoding") && !maps_codes_to_glyphs && ordering == b"Identity",
            is_symbolic: flags & SYMBOLIC_FLAG != 0,
            has_encoding: font.contains_key("Encoding"),
            has_differences: font.get::<Dict>("Encoding").is_some_and(|encoding| encoding.contains_key("Differences")),
            name,
            lower_case_name,
        }
    }

    pub(super) fn of_helvetica() -> Self {
        Self { name: "Helvetica".into(), lower_case_name: "helvetica".into(), ..Self::default() }
    }

    fn is_among(&self, families: &[&str]) -> bool {
        families.iter().any(|family| self.lower_case_name.contains(family))
    }

    pub(super) fn is_built_in(&self) -> bool {
        self.is_among(&BUILT_IN) && !self.is_among(&PICTORIAL)
    }

    pub(super) fn is_wingdings(&self) -> bool {
        self.is_among(&["wingdings"]) && !self.lower_case_name.contains(['2', '3'])
    }

    /// Whether its codes stand for pictures, which no text font has.
    pub(super) fn is_pictorial(&self) -> bool {
        self.is_among(&PICTORIAL) || self.is_symbolic && !self.has_encoding && !self.is_among(&BUILT_IN)
    }

    /// Whether its codes beyond ASCII may mean something else than its encoding says.
    pub(super) fn has_other_code_page(&self) -> bool {
        let is_doubtful = !self.name.is_ascii() || self.is_among(&OTHER_CODE_PAGE) || self.name.ends_with("CE");
        is_doubtful && !self.has_differences && !self.has_to_unicode
    }

    /// Whether it is one of those that OCR programs make for text that nobody is to see.
    pub(super) fn is_blank(&self) -> bool {
        self.is_among(&["glyphless", "invisible", "hiddenhorz", "hiddenvert", "blank"])
    }
}

fn style(name: &str, flags: u32, weight: u32, ordering: &[u8]) -> Style {
    let says = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let family = if says(&["courier", "mono"]) || flags & FIXED_PITCH_FLAG != 0 && ordering.is_empty() {
        Family::Mono
    } else if says(&["arial", "helvetica", "sans"]) {
        Family::Sans
    } else if says(&["times", "serif", "roman", "georgia"]) || flags & SERIF_FLAG != 0 {
        Family::Serif
    } else {
        Family::Sans
    };
    let region = match ordering {
        b"Japan1" => Some("JP"),
        b"Korea1" | b"KR" => Some("KR"),
        b"GB1" => Some("SC"),
        b"CNS1" => Some("TC"),
        _ => None,
    };
    let is_italic = says(&["italic", "oblique"]) || flags & ITALIC_FLAG != 0;
    Style { family, is_bold: says(&["bold", "black", "demi"]) || weight >= 700, is_italic, region }
}
