//! Our files in netpbm, libtiff and ghostscript, and theirs in ours.

use crate::{Desk, pbm};

/// The output of a shell command, which must succeed without a word on standard error.
fn shell(desk: &Desk, script: &str) -> Vec<u8> {
    let done = assert_cmd::Command::new("bash")
        .timeout(crate::PATIENCE)
        .args(["-eo", "pipefail", "-c", script])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert!(done.status.success() && done.stderr.is_empty(), "{script}: {}", String::from_utf8_lossy(&done.stderr));
    done.stdout
}

/// The eight CCITT test pages, as netpbm writes them.
fn test_pages(desk: &Desk) -> Vec<Vec<u8>> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/corpus/pages");
    (1..=8).map(|n| shell(desk, &format!("pamtopnm '{folder}/ccitt{n}.pbm'"))).collect()
}

#[test]
#[ignore = "needs netpbm and ghostscript"]
fn every_run_length_gives_the_same_bits() {
    const WIDTH: usize = 10_400;
    let mut pixels = Vec::new();
    for run in (0..=2700).chain([5119, 5120, 5121, 5183, 5184, 5200, 5201, 7680, 7744, 10_399]) {
        for is_black in [|x, run| x >= run, |x, run| x < run] as [fn(usize, usize) -> bool; 2] {
            pixels.extend(
                (0..WIDTH / 8)
                    .map(|byte| (0..8).map(|bit| u8::from(is_black(byte * 8 + bit, run)) << (7 - bit)).sum::<u8>()),
            );
        }
    }
    let desk = Desk::with(&[]);
    let file = [format!("P4\n{WIDTH} {}\n", pixels.len() * 8 / WIDTH).as_bytes(), &pixels].concat();
    desk.write("runs.pbm", &file);
    desk.write("runs.bits", &pixels);
    for (coding, parameters) in [("mh", "/K 0 /EndOfLine true"), ("mr", "/K 4 /EndOfLine true"), ("mmr", "/K -1")] {
        let program = format!(
            "/o (%stdout) (w) file << /Columns {WIDTH} /BlackIs1 true {parameters} >> /CCITTFaxEncode filter def \
             /i (%stdin) (r) file def {{ i 4096 string readstring exch o exch writestring not {{ exit }} if }} loop o closefile flush"
        );
        let theirs = shell(&desk, &format!("gs -q -dNODISPLAY -dBATCH -c '{program}' < runs.bits"));
        assert!(desk.ok(&format!("encode runs.pbm --coding {coding} -o -")) == theirs, "{coding}");
        assert!(desk.decode(&theirs).out == file, "{coding}");
    }
    assert!(desk.decode(&shell(&desk, "pbmtog3 -nofixedwidth runs.pbm")).out == file);
}

#[test]
#[ignore = "needs netpbm and the shared corpus"]
fn netpbm_and_we_read_each_other() {
    let desk = Desk::with(&[]);
    for page in test_pages(&desk) {
        desk.write("page.pbm", &page);
        desk.ok("encode page.pbm -o ours.g3");
        assert!(shell(&desk, "g3topbm -stop_error ours.g3") == page);
        let theirs = shell(&desk, "pbmtog3 page.pbm");
        assert!(desk.decode(&theirs).out == page && desk.read("ours.g3").len() <= theirs.len());
    }
}

#[test]
#[ignore = "needs libtiff-tools, netpbm and the shared corpus"]
fn libtiff_reads_our_tiffs_without_a_warning() {
    let desk = Desk::with(&[]);
    let pages = test_pages(&desk).concat();
    desk.write("pages.pbm", &pages);
    for (coding, libtiff_bytes) in [("mh", 533_536), ("mr", 355_039), ("mmr", 264_141)] {
        let variants = ["msb", "lsb", "msb --byte-align", "lsb --byte-align"];
        for options in variants.iter().take(if coding == "mmr" { 2 } else { 4 }) {
            desk.ok(&format!("encode pages.pbm --resolution fine --coding {coding} --bit-order {options} -o out.tif"));
            assert!(
                shell(&desk, "tiffcp -c none -f msb2lsb out.tif plain.tif; tifftopnm -quiet plain.tif") == pages,
                "{coding} {options}"
            );
            let info = desk.info("out.tif");
            let bytes: u64 = info["pages"].as_array().unwrap().iter().map(|page| page["bytes"].as_u64().unwrap()).sum();
            assert!(options.contains("align") || bytes <= libtiff_bytes, "{coding}: {bytes}");
        }
    }
    let tags = String::from_utf8(shell(&desk, "tiffinfo out.tif")).unwrap();
    for tag in ["multi-page document", "Page Number: 7-8", "204, 196 pixels/inch", "min-is-white", "Rows/Strip: 2376"] {
        assert!(tags.contains(tag), "{tag}");
    }
}

#[test]
#[ignore = "needs libtiff-tools and netpbm"]
fn we_read_libtiffs_other_compressions() {
    let desk = Desk::with(&[]);
    desk.write("page.pbm", &pbm("drawing"));
    shell(
        &desk,
        "pnmtotiff -quiet page.pbm > 1.tif; pamdepth -quiet 255 page.pbm | ppmtoppm | pnmtotiff -quiet -color -truecolor > 24.tif",
    );
    shell(&desk, "pamdepth -quiet 65535 page.pbm | pnmtotiff -quiet > 16.tif");
    for options in [
        "-c packbits 1.tif",
        "-c zip -t 1.tif",
        "-c lzw -f lsb2msb 1.tif",
        "-c lzw:2 -B 16.tif",
        "-c zip:2 -t -8 24.tif",
        "-c lzw -p separate 24.tif",
        "-c jpeg:100 -r 64 24.tif",
        "-c jpeg:r:100 -t 24.tif",
    ] {
        shell(&desk, &format!("tiffcp {options} in.tif"));
        assert!(desk.decode(&desk.ok("encode in.tif -o -")).out == pbm("drawing"), "{options}");
    }
}
