//! `info`.

use serde_json::json;

use crate::Desk;

#[test]
fn a_tiff_is_described() {
    let desk = Desk::with(&["form-mh-strips.tif"]);
    let mut info = desk.info("form-mh-strips.tif");
    assert!((8000..8869).contains(&info["pages"][0]["bytes"].take().as_u64().unwrap()));
    info["pages"][0]["seconds_at_14400"].take();
    assert!((4.4..5.0).contains(&info["seconds_at_14400"].take().as_f64().unwrap()));
    let page = json!({
        "seconds_at_14400": null, "width": 1728, "height": 816, "coding": "mh", "bit_order": "lsb",
        "x_dpi": 204, "y_dpi": 196, "bytes": null, "damaged_rows": [], "sender": "converted PNM file",
    });
    let expected = json!({
        "file": "form-mh-strips.tif", "format": "tiff", "pages": [page], "seconds_at_14400": null,
        "sendable": true, "problems": [], "mend": null, "warnings": [], "findings": [],
    });
    assert_eq!(info, expected);
}

#[test]
fn the_suggested_command_makes_a_file_sendable() {
    for (name, problem) in [
        ("three-pages.tif", "page 3: the width is 1001"),
        ("drawing-mmr-tiles.tif", "tiles"),
        ("form-gs.g4", "no resolution"),
        ("noisy-letter.g3", "damaged"),
    ] {
        let desk = Desk::with(&[name]);
        let info = desk.info(name);
        assert!(info["sendable"] == false && info["problems"].to_string().contains(problem), "{info}");
        let mend = info["mend"].as_str().unwrap();
        assert!(String::from_utf8(desk.run(&format!("info {name}")).out).unwrap().contains(mend));
        desk.run(mend.strip_prefix("huff-fax ").unwrap());
        assert_eq!(desk.info("sendable.tif")["sendable"], true, "{name}");
    }
}

#[test]
fn each_file_gets_a_line_and_the_worst_sets_the_status() {
    let desk = Desk::with(&["noisy-letter.g3", "letter-mh.tif"]);
    let done = desk.run("info --json letter-mh.tif noisy-letter.g3");
    assert_eq!((done.status, done.out.iter().filter(|&&byte| byte == b'\n').count()), (3, 2));
    let done = desk.run("info --json absent letter-mh.tif");
    assert!(done.status == 1 && done.err.contains("absent") && done.out.starts_with(br#"{"file":"letter-mh.tif""#));
}
