//! What a file says about a page, and what keeps it from being sent.

use huff_fax::formats::{Resolution, Text, Warning};
use image::ImageFormat;

use crate::builder::Directory;
use crate::{group_4, picture, read_bilevel, read_one, said, text};

#[test]
fn a_fax_servers_tags_are_read() {
    let sender = b"+49 30 \x1B[2J\xFC";
    let page = group_4(&text(0, 9)).text(270, sender).text(271, b"Acme").text(272, b"F1").text(34909, b"4711");
    let page = page.text(306, b"2026:01:02 03:04:05").text(34911, b"00 46").set(34908, &[99]).set(34910, &[37]);
    let (page, report) = read_bilevel(&page.set(326, &[12]).set(327, &[1]).set(328, &[3]).file());
    let found = *page.metadata;
    assert_eq!(found.image_description, Some(Text::new(sender)));
    let texts = [found.make, found.model, found.date_time, found.fax_sub_address, found.fax_dcs];
    assert_eq!(texts, ["Acme", "F1", "2026:01:02 03:04:05", "4711", "00 46"].map(|text| Some(Text::new(text))));
    assert_eq!((found.fax_recv_params, found.fax_recv_time), (Some(99), Some(37)));
    assert_eq!(
        (found.bad_fax_lines, found.clean_fax_data, found.consecutive_bad_fax_lines),
        (Some(12), Some(1), Some(3))
    );
    assert!(matches!(report.warnings[..], [Warning::Note(_)]) && said(&report).contains("12 bad lines"));
    assert!(report.departures.is_empty() && page.damaged_rows.is_empty());
}

#[test]
fn texts_are_bounded_and_clean_pages_get_no_note() {
    let page = group_4(&text(0, 9)).text(270, "€".repeat(9000).as_bytes()).text(271, b"").set(326, &[0]).set(327, &[0]);
    let (page, report) = read_bilevel(&page.file());
    assert_eq!(page.metadata.image_description, Some(Text::new("€".repeat(341))));
    assert_eq!((&page.metadata.make, report.warnings), (&None, vec![]));
}

#[test]
fn a_resolution_without_a_unit_is_a_ratio_and_cannot_be_sent() {
    let with = |x, y| read_bilevel(&group_4(&text(0, 9)).set(282, &[x, 1]).set(283, &[y, 1]).set(296, &[1]).file());
    let (page, report) = with(2, 1);
    assert_eq!((page.resolution, page.metadata.pixel_aspect), (None, Some(2.0)));
    assert!(report.departures[0].contains("no unit"));
    let (page, report) = with(204, 196);
    assert_eq!((page.resolution, page.metadata.pixel_aspect), (Some(Resolution::FINE), None));
    assert!(report.departures[0].contains("no unit"));
}

#[test]
fn pictures_may_state_only_a_ratio() {
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, 1, 1);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 4, yppu: 2, unit: png::Unit::Unspecified }));
    encoder.write_header().unwrap().write_image_data(&[0]).unwrap();
    assert_eq!(read_one(&png).0.metadata().pixel_aspect, Some(2.0));

    let mut jpeg = picture(&text(0, 8), ImageFormat::Jpeg);
    assert_eq!(read_one(&jpeg).0.metadata().pixel_aspect, None);
    // JFIF's unit and densities.
    jpeg[13..18].copy_from_slice(&[0, 0, 2, 0, 1]);
    assert_eq!(read_one(&jpeg).0.metadata().pixel_aspect, Some(2.0));
}

#[test]
fn uncompressed_mode_cannot_be_sent_whether_it_is_announced_or_not() {
    // The way in, a black pixel, three white and a black one, and the way out after three white. Then EOFB.
    let row = vec![0b0000_0011, 0b1110_0010, 0b0000_0000, 0b1000_0000, 0b0000_0100, 0b0000_0000, 0b0100_0000];
    for page in [Directory::new(8, 1, 4, &[row]), group_4(&text(0, 9)).set(293, &[2])] {
        let (_, report) = read_bilevel(&page.file());
        assert!(report.fault.is_none() && report.departures[0].contains("uncompressed mode"), "{report:?}");
    }
}
