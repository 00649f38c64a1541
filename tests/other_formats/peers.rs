//! JBIG as JBIG-KIT writes it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use assert_cmd::Command;

use crate::files::*;

const ENCODERS: [&str; 12] = [
    "pbmtojbg85",
    "pbmtojbg85 -s 1 -p 0",
    "pbmtojbg85 -s 37 -p 64 -m 127",
    "pbmtojbg85 -s 9999 -p 72 -m 0 -C comment",
    "pbmtojbg85 -Y 4294967295 100",
    "pbmtojbg85 -s 8 -Y 99999 700",
    "pbmtojbg -q",
    "pbmtojbg -f",
    "pbmtojbg -q -s 2 -r",
    "pbmtojbg -q -s 100 -r -p 72 -m 127",
    "pbmtojbg -q -s 64 -c -m 16 -p 0 -C comment",
    "pbmtojbg -q -Y 70000 -p 92",
];

fn output(command: &str, file: &Path) -> Vec<u8> {
    let done = Command::new("sh")
        .timeout(Duration::from_secs(300))
        .args(["-c", command])
        .write_stdin(fs::read(file).unwrap())
        .output()
        .unwrap();
    assert!(done.status.success(), "{command}: {}", String::from_utf8_lossy(&done.stderr));
    done.stdout
}

fn check_every_encoder(pbm: &Path) {
    let truth = only_page(&fs::read(pbm).unwrap()).0;
    for encoder in ENCODERS {
        println!("{encoder} {}", pbm.display());
        assert_clean(&only_page(&output(encoder, pbm)), &truth);
    }
}

fn corpus(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus").join(path)
}

#[test]
#[ignore = "needs jbigkit-bin and ../shared"]
fn the_test_pages_decode_exactly() {
    (1..=8).for_each(|page| check_every_encoder(&corpus(&format!("pages/ccitt{page}.pbm"))));
}

#[test]
#[ignore = "needs jbigkit-bin, netpbm and ../shared"]
fn a_dithered_photo_decodes_exactly() {
    let pbm = Path::new(env!("CARGO_TARGET_TMPDIR")).join("dithered.pbm");
    for method in ["floyd -randomseed 1", "dither8", "cluster4"] {
        let dither = format!("jpegtopnm | ppmtopgm | pamscale -width 1203 | pamditherbw -{method} | pamtopnm");
        fs::write(&pbm, output(&dither, &corpus("scans/photos/az-contoso-allinone.jpg"))).unwrap();
        check_every_encoder(&pbm);
    }
}

#[test]
#[ignore = "needs jbigkit-bin and ../shared"]
fn progressive_and_grey_images_are_refused_by_name() {
    let page = corpus("pages/ccitt1.pbm");
    assert!(refusal(&output("pbmtojbg", &page)).contains("progressive"));
    assert!(refusal(&output("pbmtopgm 3 3 | pbmtojbg -q", &page)).contains("4 bit planes"));
}
