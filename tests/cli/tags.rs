//! What a fax server said about a call is kept, and stays text.

use std::fs::File;

use huff_fax::formats::{Format, Metadata, Page, ReadOptions, Reader, Resolution, Text, WriteOptions, Writer};

use crate::Desk;

/// A sender chooses this, so it may try to break out of a string, or to drive a terminal.
const SENDER: &str = "+49 30 555 (Büro) \\\") /JS \u{1B}[2J\u{9B}\u{202E}";

fn said() -> Metadata {
    let mut said = Metadata::default();
    said.image_description = Some(Text::new(SENDER));
    said.date_time = Some(Text::new("2026:03:04 10:11:12"));
    said.make = Some(Text::new(*b"M\xFCller"));
    said.model = Some(Text::new("F-1"));
    said.fax_sub_address = Some(Text::new("4711"));
    said.fax_dcs = Some(Text::new("00 46 1F"));
    (said.fax_recv_params, said.fax_recv_time) = (Some(0x0123_4567), Some(37));
    (said.bad_fax_lines, said.clean_fax_data, said.consecutive_bad_fax_lines) = (Some(12), Some(1), Some(3));
    said
}

fn received() -> Desk {
    let desk = Desk::with(&[]);
    let mut page = Page::new(1728, 20, vec![0x0F; 216 * 20]).unwrap();
    (page.resolution, *page.metadata) = (Some(Resolution::FINE), said());
    let mut writer = Writer::new(File::create(desk.path("in.tif")).unwrap(), &WriteOptions::new(Format::Tiff)).unwrap();
    writer.write_page(page).unwrap();
    writer.finish().unwrap();
    desk
}

#[test]
fn tags_survive_from_tiff_to_tiff() {
    let desk = received();
    for command in ["encode", "encode --coding mmr", "encode --fit --resolution standard", "decode --square-pixels"] {
        desk.ok(&format!("{command} in.tif -o out.tif"));
        let mut pages = Reader::new(File::open(desk.path("out.tif")).unwrap(), &ReadOptions::default()).unwrap();
        assert_eq!(*pages.next().unwrap().unwrap().decode().unwrap().0.metadata(), said(), "{command}");
    }
}

#[test]
fn info_shows_tags_as_text() {
    let desk = received();
    let info = desk.info("in.tif");
    let page = &info["pages"][0];
    assert_eq!([&page["sender"], &page["make"], &page["subaddress"]], [SENDER, "Müller", "4711"]);
    assert!(page["receive_seconds"] == 37 && info["warnings"].to_string().contains("12"), "{info}");
    for command in ["info in.tif", "info in.tif --json"] {
        let text = String::from_utf8(desk.ok(command)).unwrap();
        assert!(text.contains("+49 30 555 (Büro)") && !text.contains(['\u{1B}', '\u{9B}', '\u{202E}']), "{text}");
    }
}

#[test]
#[ignore = "needs libtiff, qpdf and poppler"]
fn other_programs_read_the_tags() {
    let desk = received();
    desk.ok("encode in.tif -o out.tif");
    desk.ok("decode in.tif -o out.pdf");
    let run = |program: &str, arguments: &[&str]| {
        let done = assert_cmd::Command::new(program)
            .timeout(crate::PATIENCE)
            .args(arguments)
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        assert!(done.status.success(), "{program}");
        String::from_utf8_lossy(&done.stdout).into_owned()
    };
    let tiff = run("tiffinfo", &["out.tif"]);
    for line in [SENDER, "Model: F-1", "DateTime: 2026:03:04 10:11:12", "4711", "Bad Fax Lines: 12", "00 46 1F"] {
        assert!(tiff.contains(line), "{line}: {tiff}");
    }
    run("qpdf", &["--check", "out.pdf"]);
    let pdf = run("pdfinfo", &["-isodates", "out.pdf"]);
    assert!(pdf.contains("+49 30 555 (Büro) \\\") /JS") && pdf.contains("2026-03-04T10:11:12"), "{pdf}");
}

#[test]
#[cfg(feature = "pdf")]
fn each_page_of_a_pdf_keeps_its_own_sender() {
    let desk = received();
    let mut page = Page::new(1728, 20, vec![0x0F; 216 * 20]).unwrap();
    page.metadata.image_description = Some(Text::new("second"));
    page.metadata.date_time = Some(Text::new("2026:02:31 10:11:12"));
    let mut writer =
        Writer::new(File::create(desk.path("two.tif")).unwrap(), &WriteOptions::new(Format::Tiff)).unwrap();
    writer.write_page(page).unwrap();
    writer.finish().unwrap();
    desk.write("cover.pbm", b"P4 8 1 \x0F");

    desk.ok("encode cover.pbm in.tif two.tif -o out.pdf");
    let info = desk.info("out.pdf");
    let said: Vec<_> = (0..3).map(|n| ["sender", "date"].map(|key| info["pages"][n][key].as_str())).collect();
    assert_eq!(said, [[None, None], [Some(SENDER), Some("2026:03:04 10:11:12")], [Some("second"), None]]);
    assert!(!String::from_utf8_lossy(&desk.read("out.pdf")).contains("/Author"));
}

#[test]
#[cfg(feature = "pdf")]
fn a_pdf_on_any_paper_reads_back_exactly() {
    let desk = Desk::with(&[]);
    for (width, height) in [(1728, 30), (1728, 2800), (400, 100)] {
        let pixels = (0..width / 8 * height).map(|at| (at * 7 / 5) as u8);
        desk.write("in.pbm", &format!("P4\n{width} {height}\n").bytes().chain(pixels).collect::<Vec<_>>());
        desk.ok("encode in.pbm --resolution fine -o in.tif");
        for paper in ["a4", "letter", "legal"] {
            desk.ok(&format!("decode in.tif --paper {paper} -o out.pdf"));
            for options in ["", " --fit", " --resolution fine"] {
                let again = |name| desk.ok(&format!("encode {name}{options} --format tiff -o -"));
                assert!(again("out.pdf") == again("in.tif"), "{width} x {height} on {paper}{options}");
            }
        }
    }
}

#[test]
fn a_stated_ratio_of_the_pixels_gives_the_resolution() {
    let desk = Desk::with(&[]);
    let mut encoder = png::Encoder::new(File::create(desk.path("in.png")).unwrap(), 1728, 10);
    encoder.set_depth(png::BitDepth::One);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 204, yppu: 98, unit: png::Unit::Unspecified }));
    encoder.write_header().unwrap().write_image_data(&[0x0F; 2160]).unwrap();
    desk.ok("encode in.png -o out.tif");
    assert_eq!(desk.info("out.tif")["pages"][0]["y_dpi"], 98);
}
