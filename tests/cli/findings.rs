//! `--json`, by which a program learns what became of each input.

use serde_json::{Value, json};

use crate::{Desk, sample};

fn lines(desk: &Desk, arguments: &str) -> (i32, Vec<Value>) {
    let done = desk.run(&format!("{arguments} --json"));
    (done.status, String::from_utf8(done.out).unwrap().lines().map(|line| line.parse().unwrap()).collect())
}

#[test]
fn each_input_of_a_batch_gets_a_line() {
    let desk = Desk::with(&["three-pages.tif", "noisy-letter.g3"]);
    // Windows allows neither quotes nor control characters in a name.
    let bad = if cfg!(windows) { "bad\u{202E}.tif" } else { "bad\"\u{1B}.tif" };
    desk.write(bad, b"II*\0");
    let (status, lines) = lines(&desk, &format!("decode three-pages.tif {bad} noisy-letter.g3 --format pbm"));
    assert_eq!((status, lines.len()), (1, 3));
    let clean =
        json!({"input": "three-pages.tif", "outputs": ["three-pages.pbm"], "pages": 3, "error": null, "findings": []});
    assert_eq!(lines[0], clean);
    assert_eq!((&lines[1]["input"], &lines[1]["outputs"]), (&json!(bad), &json!([])));
    assert!(lines[1]["error"].as_str().unwrap().contains("broken TIFF"));
    let damage = lines[2]["findings"].as_array().unwrap().last().unwrap();
    assert_eq!(
        [&damage["kind"], &damage["severity"], &damage["pages"]],
        [&json!("rows_repaired"), &json!("damage"), &json!([1])]
    );
}

#[test]
fn the_inputs_of_one_document_fail_together() {
    let desk = Desk::with(&["letter.png"]);
    for arguments in ["encode letter.png missing.png letter.png -o out.tif", "encode missing.png"] {
        let (status, lines) = lines(&desk, arguments);
        assert_eq!((status, lines.len()), (1, arguments.matches(".png").count()));
        for line in lines {
            assert!(line["error"].as_str().unwrap().starts_with("missing.png") && line["outputs"] == json!([]));
        }
    }
    let (status, lines) = lines(&desk, "encode letter.png letter.png -o out.tif");
    assert_eq!((status, &lines[1]["outputs"]), (0, &json!(["out.tif"])));
}

#[test]
fn json_and_a_fax_do_not_share_standard_output() {
    let desk = Desk::with(&["letter.png"]);
    desk.fails("encode letter.png --json -o -", 2, "--json");
    let done = desk.pipe(&sample("letter.png"), "encode - --json");
    assert!(done.status == 2 && done.out.is_empty());
}
