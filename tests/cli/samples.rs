//! The samples were written by libtiff, netpbm and ghostscript.

use crate::{Desk, pbm, png_to_pbm, sample};

#[test]
fn each_sample_fax_decodes_to_its_png() {
    let mut count = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if let Some((page @ ("letter" | "form" | "drawing"), _)) = name.split_once('-') {
            let desk = Desk::with(&[&name]);
            desk.ok(&format!("decode {name} -o out.png"));
            assert!(png_to_pbm(desk.path("out.png")) == pbm(page), "{name}");
            count += 1;
        }
    }
    assert_eq!(count, 15);
}

#[test]
fn our_stream_is_netpbms_without_its_seventh_eol() {
    let desk = Desk::with(&["letter.png"]);
    desk.ok("encode letter.png");
    let (ours, theirs) = (desk.read("letter.g3"), sample("letter-netpbm.g3"));
    assert!(theirs.starts_with(&ours) && theirs.len() - ours.len() <= 2);
}

#[test]
fn our_mr_and_mmr_are_ghostscripts() {
    let desk = Desk::with(&["form.png", "drawing.png"]);
    assert!(desk.ok("encode form.png --format g4 -o -") == sample("form-gs.g4"));
    assert!(desk.ok("encode drawing.png --coding mr -o -") == sample("drawing-gs-mr.g3"));
}

#[test]
fn documents_are_split_joined_and_recoded_without_loss() {
    let desk = Desk::with(&["three-pages.tif", "form.png"]);
    let [letter, form, drawing] = ["letter", "form", "drawing"].map(pbm);
    assert!(desk.ok("decode three-pages.tif --format pbm -o -") == [&letter[..], &form, &drawing].concat());
    desk.ok("encode three-pages.tif --pages 3,1 --coding mmr --bit-order lsb -o part.tif");
    desk.ok("encode part.tif form.png --coding mr --byte-align -o joined.TIFF");
    assert!(desk.ok("decode joined.TIFF --format pbm -o -") == [drawing, letter, form].concat());
    desk.fails("decode joined.TIFF --pages 2-4", 1, "there is no page 4; the file has 3 pages");
}

#[test]
fn the_noisy_letter_is_repaired_and_reported() {
    let desk = Desk::with(&["noisy-letter.g3"]);
    let done = desk.run("decode noisy-letter.g3 --quiet --format pbm -o -");
    assert!(done.status == 3 && done.err.lines().count() == 1 && done.err.contains("damaged rows"), "{}", done.err);
    let letter = pbm("letter");
    let wrong: u32 = done.out.iter().zip(&letter).map(|(a, b)| (a ^ b).count_ones()).sum();
    assert!(done.out.len() == letter.len() && wrong < 5000, "{wrong} wrong pixels");
    desk.fails("decode noisy-letter.g3 --strict", 1, "noisy-letter.g3: page 1: row ");
}
