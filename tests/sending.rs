//! The two jobs around a fax server, judged by other programs: a picture to a fax that sends, and a fax to a PDF.
//!
//! `FAX_CALL` names a program that sends the TIFF in its first argument through a T.30 call, and saves what arrives
//! under its second. The default is `../shared/tools/fax-call`.
#![cfg(feature = "cli")]

use std::path::{Path, PathBuf};
use std::{env, fs};

use assert_cmd::Command;
use tempfile::TempDir;

/// A letter page with small print, hairlines and a solid area.
const LETTER: &str = "%!
/Times-Roman findfont 6 scalefont setfont
0 1 29 { 9 mul 720 exch sub 72 exch moveto (Small print must stay legible: 0123456789, $48.60 (net).) show } for
0 setlinewidth 0 1 9 { 7.1 mul 400 exch sub 72 exch moveto 400 0 rlineto stroke } for
72 100 300 150 rectfill showpage";

/// A folder in which shell commands run, with the program as `huff-fax`.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        fs::write(desk.0.path().join("letter.ps"), LETTER).unwrap();
        desk
    }

    fn run(&self, command: &str) -> Vec<u8> {
        let programs = Path::new(env!("CARGO_BIN_EXE_huff-fax")).parent().map(PathBuf::from);
        let path = env::var_os("PATH").unwrap();
        let fax_call = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/tools/fax-call");
        let mut shell = Command::new("bash");
        shell.args(["-e", "-o", "pipefail", "-c", command]).current_dir(&self.0);
        shell.env("PATH", env::join_paths(programs.into_iter().chain(env::split_paths(&path))).unwrap());
        shell.env("FAX_CALL", env::var_os("FAX_CALL").unwrap_or(fax_call.into()));
        shell.timeout(std::time::Duration::from_secs(300)).assert().success().get_output().stdout.clone()
    }

    fn text(&self, command: &str) -> String {
        String::from_utf8(self.run(command)).unwrap()
    }

    fn render_letter(&self, device: &str, dpi: &str, name: &str) {
        self.run(&format!("gs -q -sPAPERSIZE=letter -sDEVICE={device} -r{dpi} -o {name} letter.ps"));
    }

    /// Fits and sends, checks that the same pixels arrive, and leaves them in `sent.pbm`.
    fn send(&self, arguments: &str) {
        self.run(&format!(
            "huff-fax encode {arguments} --fit -o sent.tif; rm -f got.tif; \"$FAX_CALL\" sent.tif got.tif"
        ));
        assert!(self.run("tifftopnm sent.tif | tee sent.pbm") == self.run("tifftopnm got.tif"), "{arguments}");
        assert_eq!(self.text("tiffinfo sent.tif | grep Resolution"), self.text("tiffinfo got.tif | grep Resolution"));
    }

    /// The share of black in a part of the letter that was sent, given in points from its top left corner.
    fn ink(&self, [left, top, width, height]: [u32; 4]) -> f64 {
        let [left, width] = [left, width].map(|points| points * 1728 / 612);
        let [top, height] = [top, height].map(|points| points * 2149 / 792);
        let white = self.text(&format!("pamcut {left} {top} {width} {height} sent.pbm | pamsumm -mean -brief"));
        1.0 - white.trim().parse::<f64>().unwrap()
    }

    fn assert_letter_is_clean(&self, name: &str) {
        let print = self.ink([72, 68, 130, 266]);
        assert!((0.07..0.22).contains(&print), "{name}: the small print is {print} black");
        assert!(self.ink([75, 545, 294, 144]) > 0.9999, "{name}: the solid area has holes");
        assert!(self.ink([400, 480, 200, 300]) < 0.0002, "{name}: the paper has specks");
        let column = self.text("pamcut 800 1040 1 230 sent.pbm | pnmtoplainpnm | tail -n +3 | uniq | grep -c 1");
        assert_eq!(column.trim(), "10", "{name}: hairlines");
    }

    /// Checks that `out.pdf` is sound, and that both renderers draw `page.pbm` from it.
    fn assert_pdf_shows_page(&self, (x_dpi, y_dpi): (u32, u32), case: &str) {
        self.run("qpdf --check out.pdf");
        let greys = "pamdepth -quiet 255";
        let expected = self.run(&format!("{greys} page.pbm"));
        let poppler = self.run(&format!("pdftoppm -gray -rx {x_dpi} -ry {y_dpi} out.pdf | {greys}"));
        assert!(poppler == expected, "poppler, {case}");
        // MuPDF takes one resolution, so for other pixels it is given the size.
        let size = if x_dpi == y_dpi {
            format!("-r {x_dpi}")
        } else {
            "-f $(pamfile -size page.pbm | sed 's/^/-w /; s/ \\([0-9]*\\)$/ -h \\1/')".into()
        };
        let mupdf = self.run(&format!("mutool draw -q -F pgm {size} -o - out.pdf | {greys}"));
        assert!(mupdf == expected, "MuPDF, {case}");
    }

    fn make_page(&self, width: u32, height: u32) {
        self.run(&format!("pgmnoise -randomseed 1 {width} {height} | pgmtopbm -threshold -value 0.2 > page.pbm"));
    }
}

#[test]
#[ignore = "needs ghostscript, ImageMagick, netpbm, libtiff and FAX_CALL"]
fn scans_screenshots_and_photographs_arrive_clean() {
    let desk = Desk::new();
    desk.render_letter("pngmono", "300", "scan.png");
    desk.render_letter("pnggray -dTextAlphaBits=4", "300", "grey.png");
    desk.render_letter("png16m -dTextAlphaBits=4", "96", "screenshot.png");
    desk.run(
        "convert grey.png +level 8%,42% '(' -size 2550x3300 gradient:white-gray60 ')' -compose multiply -composite \
         -blur 0x0.7 -seed 1 -attenuate 0.2 +noise Gaussian -units PixelsPerInch -density 72 -quality 88 photo.jpg",
    );
    for name in ["scan.png", "grey.png", "screenshot.png", "photo.jpg"] {
        desk.send(name);
        desk.assert_letter_is_clean(name);
    }
}

#[test]
#[ignore = "needs ghostscript, netpbm, libtiff and FAX_CALL"]
fn every_resolution_and_coding_arrives() {
    let desk = Desk::new();
    desk.render_letter("pgmraw", "150", "letter.pgm");
    desk.run("pamflip -cw letter.pgm | cat letter.pgm - > two.pgm");
    for (resolution, coding) in [("standard", "mr"), ("fine", "mmr"), ("superfine", "mh")] {
        desk.send(&format!("two.pgm --resolution {resolution} --coding {coding}"));
    }
}

#[test]
#[ignore = "needs netpbm, libtiff and FAX_CALL"]
fn dithered_mid_grey_arrives() {
    let desk = Desk::new();
    desk.run("pgmmake 0.5 1728 60 > grey.pgm");
    desk.send("grey.pgm --binarize photo");
}

#[test]
#[ignore = "needs netpbm, qpdf, poppler and MuPDF"]
fn pdfs_of_every_coding_show_the_same_pixels() {
    let desk = Desk::new();
    desk.make_page(1728, 301);
    for coding in ["mh", "mr", "mmr"] {
        for align in ["", "--byte-align"] {
            let options = format!("--coding {coding} {align}");
            desk.run(&format!("huff-fax encode page.pbm --resolution fine {options} -o out.pdf"));
            desk.assert_pdf_shows_page((204, 196), &options);
        }
    }
}

#[test]
#[ignore = "needs netpbm, libtiff, qpdf, poppler and MuPDF"]
fn tiffs_of_either_photometric_become_black_on_white_at_their_own_size() {
    let desk = Desk::new();
    let cases = [
        (1728, 2376, (204, 98), "miniswhite", "609.9 x 1745.6"),
        (1728, 2376, (204, 98), "minisblack", "609.9 x 1745.6"),
        (1728, 77, (204, 391), "minisblack", "609.9 x 14.2"),
        (2550, 3300, (300, 300), "miniswhite", "612.0 x 792.0"),
        (331, 203, (200, 200), "minisblack", "119.2 x 73.1"),
    ];
    for (width, height, (x_dpi, y_dpi), photometric, points) in cases {
        desk.make_page(width, height);
        desk.run(&format!("pnmtotiff -g4 -{photometric} -xresolution {x_dpi} -yresolution {y_dpi} page.pbm > in.tif"));
        desk.run("huff-fax decode in.tif -o out.pdf");
        desk.assert_pdf_shows_page((x_dpi, y_dpi), &format!("{width} x {height} {photometric}"));
        assert_eq!(desk.text("pdfinfo out.pdf | awk '/Page size/ { printf \"%.1f x %.1f\", $3, $5 }'"), points);
    }
}

#[test]
#[ignore = "needs netpbm, libtiff, qpdf and MuPDF"]
fn a_page_of_over_200_inches_keeps_its_size() {
    let desk = Desk::new();
    desk.make_page(64, 25_001);
    desk.run("pnmtotiff -g4 -xresolution 100 -yresolution 100 page.pbm > in.tif; huff-fax decode in.tif -o out.pdf");
    desk.run("qpdf --check out.pdf");
    assert!(desk.run("mutool draw -q -F pgm -r 100 -o - out.pdf") == desk.run("pamdepth -quiet 255 page.pbm"));
}

#[test]
#[cfg(feature = "pdf")]
#[ignore = "needs tesseract, netpbm, libtiff and ../shared/tools/fax-call"]
fn a_cover_page_and_a_header_can_be_read_through_a_call() {
    let desk = Desk::new();
    let lines = ["Please call Dr. Okafor about the results.", "Dose: 1.5 mg twice a day, balance -1,250.75"];
    fs::write(desk.0.path().join("cover.txt"), lines.join("\n")).unwrap();
    for resolution in ["fine", "standard"] {
        desk.send(&format!(
            "cover.txt --resolution {resolution} --header 'Harbour Clinic 555 0100| |Page {{page}} of {{pages}}'"
        ));
        let read = desk.text("huff-fax decode got.tif --square-pixels -o got.png; tesseract got.png - --psm 6");
        for line in lines.into_iter().chain(["Harbour Clinic 555 0100", "Page 1 of 1"]) {
            assert!(read.contains(line), "{resolution}: {read}");
        }
    }
}
