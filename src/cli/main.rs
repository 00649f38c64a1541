//! The `huff-fax` program.

fn main() {}
