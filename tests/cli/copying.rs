//! Clean fax data goes from file to file without pixels, and a PBM is coded while it is read. Neither may show.

use crate::{Desk, pbm, sample};

const OUTPUTS: [&str; 7] = [
    "--format g3",
    "--format g3 --coding mr --bit-order lsb",
    "--format g4 --byte-align",
    "--format tiff --coding mr --byte-align",
    "--format tiff --coding mmr",
    "--format pdf",
    "--format pdf --coding mh",
];

/// The coded page, made from pixels in memory.
fn by_way_of_pixels(desk: &Desk, picture: &str, options: &str) -> Vec<u8> {
    desk.ok(&format!("encode {picture}.png {options} -o -"))
}

#[test]
fn every_way_to_a_coding_gives_the_same_bytes() {
    let sources = [("letter", "letter-netpbm.g3"), ("form", "form-gs.g4"), ("drawing", "drawing-gs-mr.g3")];
    for ((picture, fax), resolution) in sources.into_iter().zip(["standard", "fine", "300"]) {
        let desk = Desk::with(&[fax, &format!("{picture}.png")]);
        desk.write("page.pbm", &pbm(picture));
        for output in OUTPUTS {
            let options = format!("{output} --resolution {resolution}");
            let expected = by_way_of_pixels(&desk, picture, &options);
            for input in [fax, "page.pbm"] {
                assert!(desk.ok(&format!("encode {input} {options} -o -")) == expected, "{input} {options}");
            }
        }
    }
}

#[test]
fn the_strips_of_a_tiff_become_one_stream() {
    for (picture, tiff) in [("form", "form-mh-strips.tif"), ("form", "form-mr.tif"), ("letter", "letter-mmr.tif")] {
        let desk = Desk::with(&[tiff, &format!("{picture}.png")]);
        for options in &OUTPUTS[..3] {
            let expected = by_way_of_pixels(&desk, picture, options);
            assert!(desk.ok(&format!("encode {tiff} {options} -o -")) == expected, "{tiff} {options}");
        }
    }
}

#[test]
fn damage_is_found_and_repaired_when_the_coding_stays_the_same() {
    let desk = Desk::with(&[]);
    let mut tiff = sample("letter-mmr.tif");
    tiff[3000] ^= 0x10;
    desk.write("in.tif", &tiff);
    desk.fails("encode in.tif --coding mmr --strict -o out.tif", 1, "damaged");
    let done = desk.run("encode in.tif --coding mmr -o out.tif");
    assert!(done.status == 3 && done.err.contains("repaired"), "{}", done.err);
    let copy = desk.decode(&desk.read("out.tif"));
    assert!(copy.status == 0 && copy.out == desk.decode(&tiff).out);
}

#[test]
fn a_cut_pbm_gives_no_output() {
    let desk = Desk::with(&[]);
    desk.write("cut.pbm", &pbm("letter")[..100_000]);
    desk.fails("encode cut.pbm", 1, "broken PBM: the file is cut short");
}
