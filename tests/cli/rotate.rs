//! Turning pages.

use huff_fax::page::Resolution;

use super::*;

/// Whether each pixel of `turned` is the one that so many quarter turns clockwise bring there.
fn is_turned(page: &Page, turned: &Page, quarters: u32) -> bool {
    let (right, bottom) = (page.width() - 1, page.height() - 1);
    let place = |x: u32, y: u32| [(x, y), (bottom - y, x), (right - x, bottom - y), (y, right - x)][quarters as usize];
    let size = if quarters % 2 == 1 { (page.height(), page.width()) } else { (page.width(), page.height()) };
    let is_kept = |x, y| is_black(page, x, y) == is_black(turned, place(x, y).0, place(x, y).1);
    size == (turned.width(), turned.height()) && (0..=bottom).all(|y| (0..=right).all(|x| is_kept(x, y)))
}

#[test]
fn a_page_keeps_every_pixel_and_its_proportions() {
    let desk = Desk::with(&["letter-mh.tif", "letter-netpbm.g3"]);
    desk.write("page.pbm", &pbm("letter"));
    let cases = [
        ("encode letter-mh.tif", Resolution::FINE),
        ("decode letter-netpbm.g3", Resolution::FINE),
        ("decode letter-netpbm.g3 --resolution standard", Resolution::STANDARD),
        ("encode page.pbm --resolution standard", Resolution::STANDARD),
    ];
    for (command, own) in cases {
        desk.ok(&format!("{command} -o plain.tif"));
        for quarters in 1..4 {
            desk.ok(&format!("{command} --rotate {} -o out.tif", 90 * quarters));
            let turned = &desk.pages("out.tif")[0];
            assert!(is_turned(&desk.pages("plain.tif")[0], turned, quarters), "{command} {quarters}");
            let swapped = Resolution::new(own.y_dpi(), own.x_dpi());
            assert_eq!(turned.resolution, if quarters == 2 { Some(own) } else { swapped }, "{command}");
        }
    }
}

#[test]
fn only_the_pages_that_are_named_turn() {
    let desk = Desk::with(&["three-pages.tif"]);
    let plain = desk.pages("three-pages.tif");
    desk.ok("decode three-pages.tif --rotate 180:2- --rotate 90:3 --pages 3,1,2 -o out.tif");
    for (turned, (page, quarters)) in desk.pages("out.tif").iter().zip([(2, 1), (0, 0), (1, 2)]) {
        assert!(is_turned(&plain[page], turned, quarters));
    }
    assert!(desk.run("decode three-pages.tif --rotate 180:4 -o out.tif").err.contains("no page 4"));
    for wrong in ["45", "180:", "180:0"] {
        desk.fails(&format!("decode three-pages.tif -o no.tif --rotate {wrong}"), 2, "--rotate");
    }
}

#[test]
fn a_fax_that_is_turned_and_fitted_is_sendable() {
    let desk = Desk::with(&["letter-mh.tif"]);
    desk.ok("encode letter-mh.tif --rotate 180 --fit -o out.tif");
    assert!(is_turned(&desk.pages("letter-mh.tif")[0], &desk.pages("out.tif")[0], 2));
    desk.ok("encode letter-mh.tif --rotate 90 --fit -o out.tif");
    assert_eq!(desk.info("out.tif")["sendable"], true);
}

#[test]
#[cfg(feature = "pdf")]
fn a_drawn_page_turns_once() {
    let desk = Desk::with(&[]);
    desk.write("in.txt", b"At the top left");
    desk.ok("encode in.txt -o plain.tif");
    desk.ok("encode in.txt --rotate 270 -o out.tif");
    assert!(is_turned(&desk.pages("plain.tif")[0], &desk.pages("out.tif")[0], 3));

    // Fitting lays the wide page along the fax again, by a quarter turn anticlockwise.
    for (degrees, is_at_top) in [(90, true), (180, false), (270, false)] {
        desk.ok(&format!("encode in.txt --rotate {degrees} --fit -o out.tif"));
        let page = &desk.pages("out.tif")[0];
        let first = page.pixels().iter().position(|&byte| byte != 0).unwrap();
        assert_eq!((page.width(), first / 216 < 200, first % 216 < 108), (1728, is_at_top, is_at_top));
    }
}
