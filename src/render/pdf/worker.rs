//! The threads on which PDFs are parsed and drawn.
//!
//! The caller waits, so they add no parallel work. They are there because a thread of our own has a stack of known
//! size, can be given up when it takes too long, and can keep fonts that are not `Send` from one page to the next.

use std::any::Any;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{process, thread};

use hayro_interpret::hayro_syntax::Pdf;

use super::page::{self, Caches, Request};
use crate::page::{Error, Pixels, Report};
use crate::render::findings::quoted;
use crate::render::fonts::MachineFonts;
use crate::render::limits::timed_out;

/// By this name a panic hook knows a panic that will come back as an error.
const THREAD_NAME: &str = "huff-fax-pdf";
/// Far more than the deepest nesting that is allowed takes. Only what is used is ever mapped.
const STACK_BYTES: usize = 64 << 20;
/// Caches are emptied once pages have unpacked this much.
const CACHE_BYTES: u64 = 64 << 20;

/// Does `work` on a new thread, within the time limit.
pub(super) fn run<T: Send + 'static>(
    time: Duration,
    work: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let (reply, result) = mpsc::channel();
    spawn(move || drop(reply.send(guarded(work))))?;
    wait(&result, time)
}

/// The threads of one document: as many as have been asked for a page at the same time. They end with it.
pub(super) struct Workers {
    pdf: Arc<Pdf>,
    fonts: Arc<MachineFonts>,
    idle: Mutex<Vec<Worker>>,
}

struct Worker {
    tasks: Sender<Task>,
    /// A forked process has its parent's list of workers, but not their threads.
    process: u32,
}

struct Task {
    index: usize,
    request: Request,
    abandoned: Arc<AtomicBool>,
    reply: Sender<Result<(Pixels, Report), Error>>,
}

impl Workers {
    pub(super) fn new(pdf: Pdf, fonts: Arc<MachineFonts>) -> Self {
        Self { pdf: Arc::new(pdf), fonts, idle: Mutex::default() }
    }

    pub(super) fn decode(&self, index: usize, request: Request) -> Result<(Pixels, Report), Error> {
        let time = request.read.limits.max_pdf_time;
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let worker = idle().pop().filter(|worker| worker.process == process::id());
        let worker = worker.map_or_else(|| self.hire(), Ok)?;
        let (reply, result) = mpsc::channel();
        let abandoned = Arc::new(AtomicBool::new(false));
        worker
            .tasks
            .send(Task { index, request, abandoned: abandoned.clone(), reply })
            .map_err(|_| failure("no answer"))?;

        // After an error the worker is let go: it may be busy still, or its caches half filled.
        let page = wait(&result, time).inspect_err(|_| abandoned.store(true, Ordering::Relaxed))?;
        idle().push(worker);
        Ok(page)
    }

    fn hire(&self) -> Result<Worker, Error> {
        let (tasks, queue) = mpsc::channel();
        let (pdf, fonts) = (self.pdf.clone(), self.fonts.clone());
        spawn(move || serve(&pdf, &fonts, queue))?;
        Ok(Worker { tasks, process: process::id() })
    }
}

fn serve(pdf: &Pdf, fonts: &Arc<MachineFonts>, tasks: Receiver<Task>) {
    let mut caches = Caches::new(pdf, fonts);
    for Task { index, request, abandoned, reply } in tasks {
        drop(reply.send(guarded(|| page::decode(pdf, index, request, &mut caches, &abandoned))));
        if caches.unpacked_bytes > CACHE_BYTES {
            caches = Caches::new(pdf, fonts);
        }
    }
}

fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().name(THREAD_NAME.into()).stack_size(STACK_BYTES).spawn(work).map(drop)
}

fn wait<T>(result: &Receiver<Result<T, Error>>, time: Duration) -> Result<T, Error> {
    match result.recv_timeout(time) {
        Ok(result) => result,
        Err(RecvTimeoutError::Timeout) => Err(timed_out(time)),
        Err(RecvTimeoutError::Disconnected) => Err(failure("no answer")),
    }
}

fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(failure(&quoted(message(&*panic)))))
}

fn message(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default()
}

/// An error that concerns the whole file, as a failure to read it does.
fn failure(cause: &str) -> Error {
    io::Error::other(format!("the PDF renderer failed on this file: {cause}")).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_comes_back_as_an_error() {
        let error = run::<()>(Duration::from_secs(60), || panic!("index {} is out of bounds", "7".len())).unwrap_err();
        assert_eq!(error.to_string(), "the PDF renderer failed on this file: \"index 1 is out of bounds\"");
    }

    #[test]
    fn work_that_never_ends_is_given_up() {
        let (_release, held) = mpsc::channel::<()>();
        let error = run(Duration::from_secs(1), move || Ok(held.recv_timeout(Duration::from_secs(60)))).unwrap_err();
        assert_eq!(error.to_string(), "the file is over the limit of 1 seconds a PDF page");
    }
}
