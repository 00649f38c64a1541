//! Paths, bytes and file objects as the library's inputs and outputs.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use huff_fax::convert::{Input, Output};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

pub fn input(source: &Bound<'_, PyAny>) -> PyResult<Input> {
    if let Ok(bytes) = source.extract::<PyBackedBytes>() {
        return Ok(Input::reader("<bytes>", Cursor::new(bytes)));
    }
    if let Ok(path) = source.extract::<PathBuf>() {
        return Ok(Input::file(path));
    }
    if !source.hasattr("read")? {
        return Err(PyTypeError::new_err(format!(
            "expected a path, bytes or a binary file, not {}",
            source.get_type()
        )));
    }
    let name = source.getattr("name").and_then(|name| name.extract::<PathBuf>());
    Ok(Input::reader(name.unwrap_or_else(|_| "<file>".into()), File(source.clone().unbind())))
}

pub fn output(target: &Bound<'_, PyAny>) -> PyResult<Output> {
    if target.hasattr("write")? {
        return Ok(Output::Writer(Box::new(File(target.clone().unbind()))));
    }
    Ok(Output::File(target.extract()?))
}

/// A binary file object. Each call takes the GIL, and an exception travels inside an `io::Error`.
struct File(Py<PyAny>);

impl File {
    fn call<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        Python::attach(|py| work(self.0.bind(py))).map_err(io::Error::other)
    }
}

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.call(|file| {
            let bytes = file.call_method1("read", (buffer.len(),))?.extract::<PyBackedBytes>().ok();
            let bytes = bytes.filter(|bytes| bytes.len() <= buffer.len());
            let bytes = bytes.ok_or_else(|| PyTypeError::new_err("the file must be open in binary mode"))?;
            buffer[..bytes.len()].copy_from_slice(&bytes);
            Ok(bytes.len())
        })
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(offset) => (i128::from(offset), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        self.call(|file| {
            file.call_method1("seek", (offset, whence))?;
            file.call_method0("tell")?.extract()
        })
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call(|file| {
            // Simple sinks return nothing, and take all.
            let taken: Option<usize> = file.call_method1("write", (PyBytes::new(file.py(), bytes),))?.extract()?;
            Ok(taken.map_or(bytes.len(), |taken| taken.min(bytes.len())))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(|file| if file.hasattr("flush")? { file.call_method0("flush").map(drop) } else { Ok(()) })
    }
}
