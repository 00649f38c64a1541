//! Pixels in MMR, so that a long document that has been drawn takes little memory.

use huff_fax::ccitt::{self, Coding, Params};
use wasm_bindgen::prelude::*;

use crate::host::message;

fn mmr(width: u32, height: u32) -> Params {
    let mut params = Params::new(Coding::Mmr, width);
    params.rows = height;
    params
}

#[wasm_bindgen]
pub fn pack(pixels: &[u8], width: u32, height: u32) -> Result<Vec<u8>, String> {
    ccitt::encode(pixels, &mmr(width, height)).map_err(message)
}

#[wasm_bindgen]
pub fn unpack(packed: &[u8], width: u32, height: u32) -> Result<Vec<u8>, String> {
    Ok(ccitt::decode(packed, &mmr(width, height)).map_err(message)?.pixels)
}
