//! The calls that take whole files.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use huff_fax::convert::{self as library, Output, Progress};
use wasm_bindgen::prelude::*;

use crate::host::{self, message};
use crate::job::{File, Job};

/// An output that can still be read after the library has taken it.
#[derive(Clone, Default)]
struct Buffer(Arc<Mutex<Vec<u8>>>);

impl Buffer {
    fn bytes(&self) -> MutexGuard<'_, Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[wasm_bindgen]
pub fn convert(job: Job) -> Result<JsValue, String> {
    let (buffer, mut input) = (Buffer::default(), 0);
    let watch = |progress: Progress| {
        match progress {
            Progress::Page { done, total, .. } => host::progressed(input, done, total),
            Progress::Input(_) => input += 1,
            _ => {}
        }
        ControlFlow::Continue(())
    };
    let (inputs, output) = (job.files.iter().map(File::input).collect(), Output::Writer(Box::new(buffer.clone())));
    let (mut pages, mut findings) = (0, Vec::new());
    for converted in library::convert_watched(inputs, output, &job.options, watch).map_err(message)? {
        let found = converted.result.map_err(message)?;
        pages += found.pages;
        findings.extend(host::findings(&converted.path.to_string_lossy(), &found.lines));
    }
    Ok(host::make_converted(&buffer.bytes(), pages, findings))
}

/// The text of `huff-fax info --json`.
#[wasm_bindgen]
pub fn info(job: Job) -> Result<String, String> {
    let file = job.files.first().ok_or("there is no input")?;
    Ok(library::info(file.input(), &job.options).map_err(message)?.to_json())
}
