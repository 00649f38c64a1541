//! The build script refuses faulty code tables, and says where the fault is.

use std::fs;
use std::path::Path;

#[path = "../../build/ccitt.rs"]
mod build;

/// The build's message for the tables with one line of `file` replaced.
fn message(case: &str, file: &str, old: &str, new: &str) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(case);
    fs::create_dir_all(&folder).unwrap();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tables")).unwrap().map(Result::unwrap) {
        let text = fs::read_to_string(entry.path()).unwrap();
        fs::write(
            folder.join(entry.file_name()),
            if entry.file_name() == file { text.replace(old, new) } else { text },
        )
        .unwrap();
    }
    build::generate(&folder)
        .expect_err("the fault is found")
        .replace(&format!("{}{}", folder.display(), std::path::MAIN_SEPARATOR), "")
}

#[test]
fn faults_fail_the_build_by_file_and_line() {
    let three = "\n3     1000";
    assert_eq!(message("twice", "white.txt", three, "\n2     1000"), "white.txt:7: 2 is a duplicate of white.txt:6");
    assert_eq!(message("missing", "white.txt", three, "\n"), "white.txt:6: 3 is missing after this line");
    assert_eq!(
        message("long", "white.txt", three, "\n3 10000000000000000"),
        "white.txt:7: 10000000000000000 is longer than 16 bits"
    );
    assert!(
        message("prefix", "white.txt", three, "\n3 01110")
            .starts_with("white.txt:7: the code for 3 clashes with that for 2 at white.txt:6")
    );
    assert!(message("mode", "modes.txt", "VR1  011", "VR1  01").starts_with("modes.txt:11: the code for VR1 clashes"));
    assert!(message("stray", "black.txt", "\n64  ", "\n65  ").contains("65 does not belong"));
}
