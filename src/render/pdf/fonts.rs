//! Telling whether a font is in the file, and how well a built-in one stands in for it.

use std::sync::Arc;

use hayro_font::{FontCache, FontResolverFn};
use hayro_interpret::InterpreterSettings;
use hayro_interpret::hayro_syntax::object::{Array, Dict, Name};

use super::objects::has_name;
use crate::page::FindingKind;
use crate::render::findings::{FindingSet, quoted};

/// The characters that the built-in fonts have besides those of Latin-1.
pub(in crate::render) const BEYOND_LATIN_1: &str = "ıŁłŒœŠšŸŽžƒˆˇ˘˙˚˛˜˝–—‘’‚“”„†‡•…‰‹›⁄€™−ﬁﬂ";
/// Families that are built in, or that have the same letters and widths as one that is.
const BUILT_IN: [&str; 6] = ["helvetica", "arial", "times", "courier", "symbol", "dingbats"];
/// Families whose codes stand for pictures, whatever their flags say.
const PICTORIAL: [&str; 6] = ["wingdings", "webdings", "barcode", "code128", "code39", "3of9"];
const SYMBOLIC_FLAG: u32 = 1 << 2;

/// Whether the file holds a font program that can be read.
pub(in crate::render) fn is_embedded(font: &Dict) -> bool {
    let no_substitute: FontResolverFn = Arc::new(|_| None);
    FontCache::new().font(font, &no_substitute, &InterpreterSettings::default().cmap_resolver).is_some()
}

/// What to tell of a page that shows text in `font`. Single glyphs that are missing are found while drawing.
pub(in crate::render) fn judge(font: &Dict) -> FindingSet {
    let mut findings = FindingSet::default();
    if is_embedded(font) {
        return findings;
    }
    let base_font = font.get::<Name>("BaseFont");
    let base_font = base_font.as_deref().unwrap_or_default();
    let (name, lower_case) = (quoted(base_font), String::from_utf8_lossy(base_font).to_lowercase());
    let is_among = |families: &[&str]| families.iter().any(|family| lower_case.contains(family));

    let descendant = font.get::<Array>("DescendantFonts").and_then(|fonts| fonts.iter::<Dict>().next());
    let descriptor = descendant.as_ref().unwrap_or(font).get::<Dict>("FontDescriptor").unwrap_or_default();
    let has_program = ["FontFile", "FontFile2", "FontFile3"].iter().any(|key| descriptor.contains_key(key));
    let is_symbolic =
        descriptor.get::<u32>("Flags").unwrap_or(0) & SYMBOLIC_FLAG != 0 && !font.contains_key("Encoding");
    let settings = InterpreterSettings::default();

    if FontCache::new().font(font, &settings.font_resolver, &settings.cmap_resolver).is_none() {
        findings
            .add(FindingKind::TextLeftOut, format!("the font {name} cannot be read, so its text is wrong or missing"));
    } else if has_program {
        findings
            .add(FindingKind::TextLeftOut, format!("the font {name} is damaged, so its text may be wrong or missing"));
    } else if is_among(&PICTORIAL) || (is_symbolic && !is_among(&BUILT_IN)) {
        findings.add(
            FindingKind::TextLeftOut,
            format!("the symbol font {name} is not in the file, so letters stand in for its symbols"),
        );
    } else if !is_among(&BUILT_IN) && !has_name(font, "Subtype", "Type0") {
        findings.add(
            FindingKind::FontReplaced,
            format!("the font {name} is not in the file, so a built-in one stands in for it"),
        );
    }
    findings
}
