//! CALS drawings.

use huff_fax::ccitt::{self, Coding, Fault, Params};
use huff_fax::formats::{Error, Format, Resolution, Warning};

use crate::files::*;

/// The sample, with one record replaced.
fn drawing_with(record: &str) -> Vec<u8> {
    let mut file = sample("drawing.cal");
    let name = record.split(':').next().unwrap();
    let place = file.chunks_mut(128).find(|place| place.starts_with(name.as_bytes())).unwrap();
    place.copy_from_slice(format!("{record:128}").as_bytes());
    file
}

#[test]
fn the_sample_decodes_with_its_resolution() {
    let file = sample("drawing.cal");
    assert_eq!(format_of(&file), Format::Cals);
    let read = only_page(&file);
    assert_clean(&read, &truth("drawing"));
    assert_eq!((read.0.resolution, read.1.coding), (Resolution::new(200.0, 200.0), Some(Coding::Mmr)));
    assert_eq!(only_page(&drawing_with("rdensty: NONE")).0.resolution, None);
}

/// The first row has its first two pixels black, which shows both where it starts and which way it runs.
#[test]
fn rows_run_and_follow_each_other_as_rorient_says() {
    let mut file = drawing_with("rpelcnt: 000003,000003")[..2048].to_vec();
    file.extend(ccitt::encode(&[0b1100_0000, 0, 0], &Params::new(Coding::Mmr, 3)).unwrap());
    for (angles, expected) in [
        ("000,270", [0b110, 0b000, 0b000]),
        ("000,090", [0b000, 0b000, 0b110]),
        ("090,270", [0b000, 0b100, 0b100]),
        ("090,090", [0b000, 0b001, 0b001]),
        ("180,270", [0b000, 0b000, 0b011]),
        ("180,090", [0b011, 0b000, 0b000]),
        ("270,270", [0b001, 0b001, 0b000]),
        ("270,090", [0b100, 0b100, 0b000]),
    ] {
        file[7 * 128..][..16].copy_from_slice(format!("rorient: {angles}").as_bytes());
        assert_eq!(only_page(&file).0.pixels(), expected.map(|row| row << 5), "{angles}");
    }
    assert!(matches!(only_page(&drawing_with("rorient: 045,270")).1.warnings[..], [Warning::Note(_)]));
}

#[test]
fn nothing_after_the_stated_height_is_dropped_in_silence() {
    let (page, report) = only_page(&drawing_with("rpelcnt: 001001,000300"));
    assert!(page.pixels() == truth("drawing").pixels());
    assert_eq!(report.warnings, [Warning::Note("the data has 680 rows, but rpelcnt says 300".into())]);

    let file = sample("drawing.cal");
    assert_clean(&only_page(&[&file[..], &[b' '; 99]].concat()), &truth("drawing"));
    assert!(matches!(only_page(&file.repeat(2)).1.warnings[..], [Warning::LeftOut(_)]));
}

#[test]
fn damage_strictness_and_limits_hold() {
    let cut = &sample("drawing.cal")[..7000];
    let (page, report) = only_page(cut);
    assert_eq!((page.damaged_rows.last(), report.fault), (Some(&679), Some(Fault::Cut)));
    assert!(report.lost_rows > 0 && read_with(cut, &strict()).is_err());
    assert!(matches!(read_with(cut, &at_most(1001 * 679)), Err(Error::TooLarge { .. })));
}

#[test]
fn other_kinds_are_refused_by_name() {
    assert!(refusal(&drawing_with("rtype: 2")).starts_with("this CALS file is not of type 1"));
    assert_eq!(refusal(&drawing_with("rpelcnt: NONE")), "broken CALS: no rpelcnt record gives the size of a drawing");
    assert_eq!(refusal(&sample("drawing.cal")[..2000]), "broken CALS: the header is cut short");
}
