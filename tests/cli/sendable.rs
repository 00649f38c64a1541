//! What `info` calls sendable, what `--fit` makes of fax pages with odd labels, and the hints around both.

use crate::{Desk, pbm};

/// A page of the fax width with a black bar at its top left, in a TIFF that states `resolution`.
fn fax(desk: &Desk, width: usize, height: usize, resolution: &str) -> Vec<u8> {
    let mut pixels = vec![0; width / 8 * height];
    pixels.chunks_mut(width / 8).take(20).for_each(|row| row[..50].fill(0xFF));
    let page = [format!("P4\n{width} {height}\n").into_bytes(), pixels].concat();
    desk.write("page.pbm", &page);
    desk.ok(&format!("encode page.pbm --resolution {resolution} -o in.tif"));
    page
}

/// The size and resolution of a file's first page.
fn shape(desk: &Desk, name: &str) -> [u64; 4] {
    let page = &desk.info(name)["pages"][0];
    ["width", "height", "x_dpi", "y_dpi"].map(|field| page[field].as_u64().unwrap())
}

fn mend(desk: &Desk, name: &str) -> String {
    let done = desk.run(desk.info(name)["mend"].as_str().unwrap().strip_prefix("huff-fax ").unwrap());
    assert_eq!((done.status, &desk.info("sendable.tif")["sendable"]), (0, &true.into()), "{}", done.err);
    done.err
}

#[test]
fn only_matching_pairs_of_resolutions_are_sendable() {
    let desk = Desk::with(&[]);
    for resolution in ["204x98", "204x196", "203.2x195.6", "200x100", "200", "200x400"] {
        fax(&desk, 1728, 40, resolution);
        assert_eq!(desk.info("in.tif")["sendable"], true, "{resolution}");
    }
    for (resolution, y_dpi) in [("204x200", 196), ("200x196", 196), ("204x100", 98), ("200x391", 391)] {
        let page = fax(&desk, 1728, 40, resolution);
        mend(&desk, "in.tif");
        assert_eq!(shape(&desk, "sendable.tif"), [1728, 40, 204, y_dpi]);
        assert!(desk.decode(&desk.read("sendable.tif")).out == page);
    }
}

#[test]
fn superfine_is_sendable_with_a_note() {
    let desk = Desk::with(&[]);
    fax(&desk, 1728, 40, "superfine");
    let info = desk.info("in.tif");
    assert!(info["sendable"] == true && info["warnings"].to_string().contains("lacks superfine"), "{info}");
}

#[test]
fn a_fax_with_a_screens_resolution_keeps_its_pixels() {
    let desk = Desk::with(&[]);
    for (height, dpi, name, y_dpi) in
        [(1143, "72", "standard", 98), (2287, "96", "fine", 196), (300, "72", "fine", 196)]
    {
        let page = fax(&desk, 1728, height, dpi);
        assert!(mend(&desk, "in.tif").contains(&format!("taken as {name}")));
        assert_eq!(shape(&desk, "sendable.tif"), [1728, height as u64, 204, y_dpi]);
        assert!(desk.decode(&desk.read("sendable.tif")).out == page);
    }
    fax(&desk, 1728, 1143, "72");
    assert!(String::from_utf8_lossy(&desk.ok("decode in.tif --format pdf -o -")).contains("/MediaBox [0 0 609.88"));
}

#[test]
fn mending_keeps_a_fax_page_upright_and_in_proportion() {
    let desk = Desk::with(&[]);
    fax(&desk, 2048, 512, "fine");
    mend(&desk, "in.tif");
    assert_eq!(shape(&desk, "sendable.tif"), [1728, 432, 204, 196]);

    fax(&desk, 1728, 1143, "fine");
    desk.ok("encode in.tif -o in.g3");
    mend(&desk, "in.g3");
    assert_eq!(shape(&desk, "sendable.tif"), [1728, 1143, 204, 98]);
}

#[test]
fn mending_repeats_what_was_said_of_a_raw_stream() {
    let desk = Desk::with(&[]);
    fax(&desk, 2400, 3000, "300");
    desk.ok("encode in.tif -o in.g4");
    let info = desk.info("in.g4 --coding mmr --width 2400");
    let commands: Vec<&str> =
        info["mend"].as_str().unwrap().split(" | ").map(|part| &part["huff-fax ".len()..]).collect();
    assert_eq!(desk.pipe(&desk.ok(commands[0]), commands[1]).status, 0);
    assert_eq!(shape(&desk, "sendable.tif"), [1728, 2075, 204, 196]);
}

#[test]
fn a_stated_ratio_shapes_the_page() {
    let desk = Desk::with(&[]);
    for (width, height, fitted) in [(1728, 1143, [1728, 1143, 204, 98]), (864, 600, [1728, 2400, 204, 196])] {
        let mut info = png::Info::with_size(width, height);
        info.bit_depth = png::BitDepth::One;
        info.pixel_dims = Some(png::PixelDimensions { xppu: 204, yppu: 98, unit: png::Unit::Unspecified });
        let mut file = Vec::new();
        let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
        writer.write_image_data(&vec![0xF0; (width / 8 * height) as usize]).unwrap();
        drop(writer);
        desk.write("in.png", &file);
        desk.ok("encode in.png --fit -o out.tif");
        assert_eq!(shape(&desk, "out.tif"), fitted);
    }
}

#[test]
fn an_unlabelled_page_that_may_be_standard_gets_a_note() {
    let desk = Desk::with(&[]);
    for (height, is_noted) in [(1143, true), (2287, false)] {
        fax(&desk, 1728, height, "fine");
        assert_eq!(desk.run("encode page.pbm --fit -o out.tif").err.contains("--resolution standard"), is_noted);
    }
}

#[test]
fn a_raw_stream_cannot_state_that_it_is_standard() {
    let desk = Desk::with(&["letter.png"]);
    assert!(desk.run("encode letter.png --fit --resolution standard -o out.g3").err.contains("sendfax -n"));
    assert_eq!(desk.run("encode letter.png --fit -o out.g3").err, "");
    assert!(desk.info("out.g3")["problems"].to_string().contains("suits mgetty"));
    assert!(desk.run("encode letter.png --fit --resolution 300 -o out.tif").err.contains("cannot be sent"));
}

#[test]
fn greys_that_leave_nothing_to_see_get_a_warning() {
    let desk = Desk::with(&[]);
    let warning = |paper: u8, ink: u8| {
        let greys = (0..64 * 64).map(|i| if i % 64 < 8 { ink } else { paper });
        desk.pipe(&b"P5 64 64 255\n".iter().copied().chain(greys).collect::<Vec<_>>(), "encode -").err
    };
    assert!(warning(110, 20).contains("nearly all black"));
    assert!(warning(250, 170).contains("nearly all white"));
    assert!(!warning(250, 20).contains("nearly all"));
}

#[test]
fn a_name_that_promises_another_format_gets_a_warning() {
    let desk = Desk::with(&["letter-mh.tif"]);
    assert!(desk.run("decode letter-mh.tif -o x.PS").err.contains("x.PS gets PNG data"));
    assert!(desk.run("encode letter-mh.tif -o x.sff").err.contains("x.sff gets G3 data"));
    assert_eq!(desk.run("decode letter-mh.tif --format pbm -o x.pgm").err, "");
    assert_eq!(desk.run("decode letter-mh.tif -o x.001").err, "");
}

#[test]
fn decode_writes_tiff_and_only_a_pdf_has_paper() {
    let desk = Desk::with(&["letter-netpbm.g3"]);
    desk.ok("decode letter-netpbm.g3 --resolution 200x100 -o out.tif");
    assert_eq!(shape(&desk, "out.tif"), [1728, 1088, 200, 100]);
    assert!(desk.decode(&desk.read("out.tif")).out == pbm("letter"));
    let pdf = desk.ok("decode out.tif --paper letter --format pdf -o -");
    assert!(String::from_utf8_lossy(&pdf).contains("/MediaBox [0 0 612 792]"));
    desk.fails("decode out.tif --paper a4 -o x.png", 2, "only a PDF");
    desk.fails("decode out.tif --resolution 0", 2, "204x196");
}

#[test]
fn straightening_is_not_skipped_for_data_that_could_be_copied() {
    // Bars that sink by one row in 50 pixels.
    let byte =
        |i: usize| if (20..196).contains(&(i % 216)) && (i / 216 + 100 - i % 216 * 8 / 50) % 40 < 6 { 0xFF } else { 0 };
    let page = [b"P4\n1728 600\n".to_vec(), (0..216 * 600).map(byte).collect()].concat();
    let desk = Desk::with(&[]);
    desk.write("page.pbm", &page);
    desk.ok("encode page.pbm --resolution fine -o page.tif");
    desk.ok("encode page.pbm -o page.g3");
    for (number, input) in ["page.pbm", "page.tif", "page.g3", "page.tif --fit"].into_iter().enumerate() {
        desk.ok(&format!("encode {input} --straighten -o {number}.tif"));
        desk.ok(&format!("decode {number}.tif -o {number}.pbm"));
        let level = desk.read(&format!("{number}.pbm"));
        let rows = level.rchunks_exact(216).filter(|row| row[30..186].iter().all(|&byte| byte == 0xFF));
        assert!(rows.count() > 40, "{input}");
    }
}

#[test]
fn info_gives_the_time_on_the_line() {
    let desk = Desk::with(&["three-pages.tif"]);
    let info = desk.info("three-pages.tif");
    let bytes: f64 = info["pages"].as_array().unwrap().iter().map(|page| page["bytes"].as_f64().unwrap()).sum();
    assert!((info["seconds_at_14400"].as_f64().unwrap() - bytes / 1800.0).abs() <= 0.05);
    assert!(String::from_utf8(desk.ok("info three-pages.tif")).unwrap().contains("s at 14,400 bit/s"));
}

#[test]
fn a_page_that_takes_long_gets_a_note_with_what_shortens_it() {
    let desk = Desk::with(&["letter.png"]);
    desk.write("grey.pgm", &[&b"P5 100 130 255\n"[..], &[128; 13_000]].concat());
    let note = desk.run("encode grey.pgm --fit --binarize photo --coding mmr -o long.tif").err;
    for words in ["min", "--resolution standard", "--binarize threshold"] {
        assert!(note.contains(words), "{note}");
    }
    let note = desk.run("encode long.tif --fit -o again.tif").err;
    assert!(note.contains("--resolution standard") && !note.contains("--binarize"), "{note}");
    assert!(!desk.run("encode letter.png --fit -o short.tif").err.contains("14,400"));
}
