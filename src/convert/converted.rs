//! What became of an input, as a value and as JSON.

use std::path::{Path, PathBuf};

use super::Error;
use super::findings::Findings;
use super::json::{self, array, object, or_null, string};

/// What became of one input.
#[derive(Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The input's name, safe to print.
    pub input: String,
    /// The input's path as it was given; `-` for standard input.
    pub path: PathBuf,
    /// The files that were written. Those of a joined document stand with its last input.
    pub outputs: Vec<PathBuf>,
    /// An error here is one file of a batch that failed, while the others went on. It names the file.
    pub result: Result<Findings, Error>,
}

impl Converted {
    /// The object of `huff-fax encode --json`, on one line.
    pub fn to_json(&self) -> String {
        to_json(&self.path, &self.outputs, self.result.as_ref())
    }

    /// The same, for an input of a conversion that has failed as a whole.
    pub fn failure_to_json(path: &Path, error: &Error) -> String {
        to_json(path, &[], Err(error))
    }
}

fn to_json(input: &Path, outputs: &[PathBuf], result: Result<&Findings, &Error>) -> String {
    object([
        ("input", string(input.to_string_lossy())),
        ("outputs", array(outputs.iter().map(|path| string(path.to_string_lossy())))),
        ("pages", result.map_or(0, |findings| findings.pages).to_string()),
        ("error", or_null(result.err().map(|error| string(error.to_string())))),
        ("findings", json::findings(result.map_or(&[], |findings| &findings.lines))),
    ])
}
