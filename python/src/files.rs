//! The calls of the library's `convert` module.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{iter, thread};

use huff_fax::convert::{self as library, Findings, Output, Pages};
use huff_fax::formats::Picture;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyIterator};

use crate::errors::{Raised, detached, exception, guarded};
use crate::options::options;
use crate::page::{Page, Samples};
use crate::streams;

/// How often Ctrl-C is looked for.
const POLL: Duration = Duration::from_millis(20);

/// A line about an input.
#[derive(IntoPyObject)]
pub struct Finding {
    kind: &'static str,
    severity: &'static str,
    pages: Vec<u32>,
    text: String,
}

fn lines(findings: Findings) -> Vec<Finding> {
    let line = |line: library::Finding| Finding {
        kind: line.kind.name(),
        severity: line.severity.name(),
        pages: line.pages,
        text: line.text,
    };
    findings.lines.into_iter().map(line).collect()
}

#[derive(IntoPyObject)]
pub struct Converted {
    input: String,
    outputs: Vec<PathBuf>,
    pages: usize,
    findings: Vec<Finding>,
    error: Option<PyErr>,
}

impl From<library::Converted> for Converted {
    fn from(converted: library::Converted) -> Self {
        let (findings, error) = match converted.result {
            Ok(findings) => (findings, None),
            Err(error) => (Findings::default(), Some(exception(error))),
        };
        let (input, outputs) = (converted.input, converted.outputs);
        Self { input, outputs, pages: findings.pages, findings: lines(findings), error }
    }
}

#[pyfunction]
pub fn convert(
    py: Python<'_>,
    inputs: Vec<Bound<'_, PyAny>>,
    output: Option<&Bound<'_, PyAny>>,
    out_dir: Option<PathBuf>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Vec<Converted>> {
    let inputs = inputs.iter().map(streams::input).collect::<PyResult<_>>()?;
    let output = output.map_or(Ok(out_dir.map_or(Output::Beside, Output::Folder)), streams::output)?;
    let options = options(keywords)?;
    let converted = interruptible(py, |is_stopped| {
        let flow =
            || if is_stopped.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        library::convert_watched(inputs, output, &options, |_| flow()).map_err(exception)
    })?;
    Ok(converted.into_iter().map(Converted::from).collect())
}

/// Only Python's main thread gets to hear of Ctrl-C, so it leaves `work` to another. The flag then asks that to stop.
fn interruptible<T: Send>(py: Python<'_>, work: impl FnOnce(&AtomicBool) -> PyResult<T> + Send) -> PyResult<T> {
    let is_stopped = &AtomicBool::new(false);
    let threading = py.import("threading")?;
    if !threading.call_method0("current_thread")?.is(threading.call_method0("main_thread")?) {
        // Starting a thread would take as long as converting a small fax.
        return detached(py, || work(is_stopped));
    }
    detached(py, || {
        let (sender, receiver) = mpsc::channel();
        thread::scope(|scope| {
            thread::Builder::new().spawn_scoped(scope, move || drop(sender.send(guarded(|| work(is_stopped)))))?;
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                        .inspect_err(|_| is_stopped.store(true, Ordering::Relaxed))?,
                    Err(RecvTimeoutError::Disconnected) => unreachable!("the worker always sends its result"),
                }
            }
        })
    })
}

#[pyfunction]
pub fn write(
    py: Python<'_>,
    pictures: Py<PyIterator>,
    output: &Bound<'_, PyAny>,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Vec<Finding>> {
    let (output, options) = (streams::output(output)?, options(keywords)?);
    let next = |py: Python<'_>| {
        py.check_signals()?;
        let Some(item) = pictures.bind(py).clone().next().transpose()? else { return Ok(None) };
        if let Ok(page) = item.cast::<Page>() {
            return Ok(Some(Picture::Bilevel(page.get().0.clone())));
        }
        let samples = item.cast::<Samples>()?.get();
        py.detach(|| samples.to_picture()).map(Some)
    };
    let pictures = iter::from_fn(|| Python::attach(next).map_err(Raised).transpose());
    detached(py, || library::write(pictures, output, &options).map(lines).map_err(|Raised(error)| error))
}

/// The JSON text, the input's name, and what was found.
#[pyfunction]
pub fn info(source: &Bound<'_, PyAny>, keywords: &Bound<'_, PyDict>) -> PyResult<(String, String, Vec<Finding>)> {
    let (input, options) = (streams::input(source)?, options(keywords)?);
    let info = detached(source.py(), || library::info(input, &options).map_err(exception))?;
    Ok((info.to_json(), info.name, lines(info.findings)))
}

#[pyclass(frozen, module = "huff_fax._native")]
pub struct Reader {
    #[pyo3(get)]
    name: String,
    pages: Mutex<Pages>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(source: &Bound<'_, PyAny>, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let (input, options) = (streams::input(source)?, options(keywords)?);
        let pages = detached(source.py(), || Pages::new(input, &options).map_err(exception))?;
        Ok(Self { name: pages.name().into(), pages: Mutex::new(pages) })
    }

    /// The next page, if there is one, and what was found on the way.
    fn read(&self, py: Python<'_>) -> PyResult<(Option<Page>, Vec<Finding>)> {
        detached(py, || {
            let mut pages = self.pages.lock().unwrap_or_else(PoisonError::into_inner);
            let page = pages.next().transpose().map_err(exception)?;
            Ok((page.map(Page), lines(pages.take_findings())))
        })
    }
}
