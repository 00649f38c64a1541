//! The coders that work on bytes in memory.

use huff_fax::ccitt;
use huff_fax::huffman::{self, Mode};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{detached, error};
use crate::options::params;

/// The fields of `huff_fax.ccitt.Decoded`.
#[derive(IntoPyObject)]
pub struct Decoded {
    pixels: Vec<u8>,
    columns: u32,
    rows: u32,
    bytes_used: usize,
    end_mark: bool,
    damaged_rows: Vec<u32>,
    lost_rows: Vec<u32>,
}

#[pyfunction]
pub fn ccitt_decode(data: &[u8], keywords: &Bound<'_, PyDict>) -> PyResult<Decoded> {
    let params = params(keywords)?;
    let ccitt::Decoded { pixels, rows, bytes_used, end_mark, damaged_rows, lost_rows, .. } =
        detached(keywords.py(), || ccitt::decode(data, &params).map_err(error))?;
    Ok(Decoded { pixels, columns: params.columns, rows, bytes_used, end_mark, damaged_rows, lost_rows })
}

#[pyfunction]
pub fn ccitt_encode(pixels: &[u8], keywords: &Bound<'_, PyDict>) -> PyResult<Vec<u8>> {
    let params = params(keywords)?;
    detached(keywords.py(), || ccitt::encode(pixels, &params).map_err(error))
}

#[pyfunction]
pub fn compress(py: Python<'_>, data: &[u8], adaptive: bool) -> PyResult<Vec<u8>> {
    detached(py, || Ok(huffman::compress(data, if adaptive { Mode::Adaptive } else { Mode::TwoPass })))
}

#[pyfunction]
pub fn decompress(py: Python<'_>, data: &[u8], max_size: Option<usize>) -> PyResult<Vec<u8>> {
    let work = || max_size.map_or_else(|| huffman::decompress(data), |max| huffman::decompress_with_limit(data, max));
    detached(py, || work().map_err(error))
}
