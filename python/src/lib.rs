//! The native module of the Python package: Python's values to the library's, and back.
//!
//! `huff_fax/_native.pyi` describes it, and the modules beside that give it its names and defaults.

mod coders;
mod errors;
mod files;
mod options;
mod page;
mod streams;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::coders::{ccitt_decode, ccitt_encode, compress, decompress};
    #[pymodule_export]
    use crate::errors::Error;
    #[pymodule_export]
    use crate::files::{Reader, convert, info, write};
    #[pymodule_export]
    use crate::page::{Page, Samples};

    use super::*;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // A panic becomes an `Error` with its message. The hook is this module's own, since it has its own `std`.
        std::panic::set_hook(Box::new(|_| {}));
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
