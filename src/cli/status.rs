//! The exit status.

use std::error::Error;
use std::io;
use std::process::ExitCode;

use huff_fax::convert::{self, ErrorKind, Findings};

use crate::messages;

/// How a run went, from best to worst.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Clean,
    Damaged,
    Failed,
    Usage,
}

impl Status {
    pub fn of<E>(result: Result<&Findings, E>) -> Self {
        match result {
            Ok(findings) if findings.is_damaged() => Self::Damaged,
            Ok(_) => Self::Clean,
            Err(_) => Self::Failed,
        }
    }

    /// Prints the error that has ended the run.
    pub fn report(error: Box<dyn Error>) -> Self {
        let error = match error.downcast::<io::Error>() {
            Ok(error) => Box::new(convert::Error::from(*error)),
            Err(error) => error,
        };
        let status = match error.downcast_ref().map(convert::Error::kind) {
            Some(ErrorKind::ClosedPipe) => return Self::Clean,
            Some(ErrorKind::Usage) => Self::Usage,
            _ => Self::Failed,
        };
        messages::print(&error.to_string());
        status
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Clean => 0,
            Status::Failed => 1,
            Status::Usage => 2,
            Status::Damaged => 3,
        })
    }
}
