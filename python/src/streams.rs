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
        let file = File(target.clone().unbind());
        return Ok(Output::Writer(Box::new(Sink { position: file.position(), file })));
    }
    Ok(Output::File(target.extract()?))
}

/// A binary file object. Each call takes the GIL, and an exception travels inside an `io::Error`.
struct File(Py<PyAny>);

impl File {
    fn call<T>(&self, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        Python::attach(|py| work(self.0.bind(py))).map_err(io::Error::other)
    }

    fn position(&self) -> Option<u64> {
        self.call(|file| file.call_method0("tell")?.extract()).ok()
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

/// A file object that is written to.
struct Sink {
    file: File,
    /// Where it should stand, if it can tell.
    position: Option<u64>,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = |file: &Bound<'_, PyAny>| file.call_method1("write", (PyBytes::new(file.py(), bytes),))?.extract();
        let taken = match self.file.call::<Option<usize>>(write)? {
            Some(taken) => taken.min(bytes.len()),
            // A web framework's response returns nothing either, but its position shows that it took all.
            None if self.position.is_some_and(|start| self.file.position() == Some(start + bytes.len() as u64)) => {
                bytes.len()
            }
            None => {
                let text =
                    "the file's write returned None, so the data may not be written; it must return a count of bytes";
                return Err(io::Error::new(io::ErrorKind::WouldBlock, text));
            }
        };
        self.position = self.position.map(|start| start + taken as u64);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.call(|file| if file.hasattr("flush")? { file.call_method0("flush").map(drop) } else { Ok(()) })
    }
}
