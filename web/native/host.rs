//! The functions of `host.ts`. They make plain objects, so JavaScript holds nothing that must be freed.

use std::fmt::Display;

use huff_fax::convert::Finding;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../host.js")]
extern "C" {
    #[wasm_bindgen(js_name = makeFinding)]
    fn make_finding(input: &str, kind: &str, severity: &str, pages: &[u32], text: &str) -> JsValue;

    #[wasm_bindgen(js_name = makePage)]
    pub fn make_page(
        measures: &[f64],
        pixels: &[u8],
        damaged_rows: &[u32],
        sender: Option<String>,
        date: Option<String>,
        findings: Vec<JsValue>,
    ) -> JsValue;

    #[cfg(feature = "core")]
    #[wasm_bindgen(js_name = makeConverted)]
    pub fn make_converted(bytes: &[u8], pages: usize, findings: Vec<JsValue>) -> JsValue;

    #[cfg(feature = "core")]
    pub fn progressed(input: usize, done: usize, total: Option<usize>);

    pub fn panicked(message: &str);
}

pub fn findings(input: &str, lines: &[Finding]) -> Vec<JsValue> {
    lines
        .iter()
        .map(|line| make_finding(input, line.kind.name(), line.severity.name(), &line.pages, &line.text))
        .collect()
}

/// An error, as it is thrown.
pub fn message(error: impl Display) -> String {
    error.to_string()
}
