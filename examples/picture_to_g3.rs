//! Turns any picture or PDF into a Group 3 stream that a fax machine takes.
//!
//!     cargo run --example picture_to_g3 -- samples/drawing.png drawing.g3

use std::error::Error;
use std::fs::File;

use huff_fax::formats::{Format, ReadOptions, Reader, WriteOptions, Writer};
use huff_fax::prepare;

fn main() -> Result<(), Box<dyn Error>> {
    let [input, output] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: picture_to_g3 PICTURE OUT.g3".into());
    };
    let mut fitted = prepare::Options::default();
    fitted.fit = true;
    let reader = Reader::new(File::open(input)?, &ReadOptions::default())?;
    let mut writer = Writer::new(File::create(output)?, &WriteOptions::new(Format::G3))?;
    for stored in reader {
        let (page, report) = stored?.to_page(&fitted)?;
        for finding in &report.findings {
            eprintln!("{}: {finding}", finding.kind.name());
        }
        println!("{} x {} pixels", page.width(), page.height());
        writer.write_page(page)?;
    }
    writer.finish()?;
    Ok(())
}
