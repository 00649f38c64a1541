//! The WebAssembly part of the npm package. It is built as three modules, so that nobody fetches much more than they use.
//!
//! | module | job |
//! |---|---|
//! | `reader` | Black-and-white pages as they are stored, for the viewer. What it fails on is given to `core`. |
//! | `core` | All that the program does, but for PDFs and text. |
//! | `renderer` | All that the program does. |
//!
//! An error is thrown as a string. Anything else that is thrown is a trap, after which `engine.ts` starts anew.

#[cfg(feature = "core")]
mod convert;
#[cfg(feature = "core")]
mod document;
mod host;
mod job;
mod options;
#[cfg(feature = "core")]
mod packing;
mod page;
#[cfg(not(feature = "core"))]
mod reader;

use std::panic;

use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn start() {
    panic::set_hook(Box::new(|panic| host::panicked(panic.payload_as_str().unwrap_or("a panic"))));
}
