//! A page on its way to JavaScript.

use huff_fax::formats::{Page, Resolution, Text};
use wasm_bindgen::prelude::*;

use crate::host;

/// Screens have 72 or 96 dpi, and picture programs write that into faxes too.
const LEAST_TRUE_DPI: f64 = 100.0;

/// Whether the page states a resolution that can be believed.
pub fn has_true_resolution(page: &Page) -> bool {
    page.resolution.is_some_and(|dpi| dpi.x_dpi() >= LEAST_TRUE_DPI)
}

/// `likely` is the resolution to show it at.
pub fn to_js(page: &Page, likely: Option<Resolution>, findings: Vec<JsValue>) -> JsValue {
    let dpi = |resolution: Option<Resolution>| resolution.map_or([f64::NAN; 2], |dpi| [dpi.x_dpi(), dpi.y_dpi()]);
    let measures = [[page.width().into(), page.height().into()], dpi(page.resolution), dpi(likely)];
    let text = |text: &Option<Text>| text.as_ref().map(Text::to_string);
    let (sender, date) = (text(&page.metadata.image_description), text(&page.metadata.date_time));
    host::make_page(measures.as_flattened(), page.pixels(), &page.damaged_rows, sender, date, findings)
}
