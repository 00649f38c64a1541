//! Checks the tables in `tables/`, and generates the coders' look-up tables from them.

#[path = "build/ccitt.rs"]
mod ccitt;
#[path = "build/jbig.rs"]
mod jbig;

use std::path::Path;
use std::{env, fs, process};

fn main() {
    println!("cargo::rerun-if-changed=tables");
    let tables = Path::new("tables");
    write("tables.rs", ccitt::generate(tables));
    write("probability.rs", jbig::generate(tables));
}

/// Writes generated source, or fails the build with the fault that was found.
fn write(file: &str, source: Result<String, String>) {
    let source = source.unwrap_or_else(|message| {
        eprintln!("error: {message}");
        process::exit(1);
    });
    let out_dir = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out_dir).join(file), source).expect("OUT_DIR is writable");
}
