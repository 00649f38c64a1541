//! Decodes the CCITTFaxDecode stream of a PDF image row by row, and draws it in text.
//!
//!     cargo run --example pdf_stream -- samples/form-gs.g4 -1 1728

use std::error::Error;
use std::fs::File;
use std::io::{self, Write};

use huff_fax::ccitt::{Decoder, Params};

fn main() -> Result<(), Box<dyn Error>> {
    let [stream, k, columns] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: pdf_stream STREAM K COLUMNS".into());
    };
    // Start from PDF's defaults, and set what the image's /DecodeParms has.
    let mut params = Params::default();
    params.k = k.parse()?;
    params.columns = columns.parse()?;

    let mut decoder = Decoder::new(File::open(stream)?, &params)?;
    let mut rows = 0;
    while let Some(row) = decoder.read_row()? {
        if rows % 24 == 0 {
            // Without /BlackIs1, a byte of white is 0xFF.
            let ink = |bytes: &[u8]| if bytes.iter().all(|&byte| byte == 0xFF) { ' ' } else { '#' };
            writeln!(io::stdout(), "{}", row.chunks(row.len().div_ceil(108)).map(ink).collect::<String>())?;
        }
        rows += 1;
    }
    println!("{rows} rows from {} bytes, {} damaged", decoder.bytes_used(), decoder.damaged_rows().len());
    Ok(())
}
