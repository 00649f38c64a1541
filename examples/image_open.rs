//! Opens a fax with the `image` crate, turns it there, and writes the result as a fax TIFF.
//!
//!     cargo run --example image_open -- samples/letter-netpbm.g3 upside-down.tif

use std::error::Error;

use huff_fax::convert::{self, Options, Output};
use huff_fax::formats::{self, Picture, ReadOptions};

fn main() -> Result<(), Box<dyn Error>> {
    let [input, output] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: image_open FAX OUT.tif".into());
    };
    formats::register_image_hooks(&ReadOptions::default());

    let image = image::open(input)?.rotate180();
    println!("{} x {} pixels", image.width(), image.height());

    let picture = Picture::try_from(image)?;
    convert::write([Ok::<_, convert::Error>(picture)], Output::File(output.into()), &Options::default())?;
    Ok(())
}
