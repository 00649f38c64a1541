//! Output names, safe writes, batches, pipes and exit statuses.

use crate::{Desk, pbm, sample};

#[test]
fn bad_input_gets_one_line_and_no_output() {
    let desk = Desk::with(&["letter.png"]);
    desk.write("empty", b"");
    desk.write("text", b"Dear reader, this is no fax.\n");
    desk.write("zeros", &[0; 5000]);
    desk.write("doc", b"%PDF-1.7\n");
    desk.write("cut.png", &sample("letter.png")[..5000]);
    desk.write("cut.tif", &sample("drawing-lzw.tif")[..5000]);
    desk.fails("encode absent", 1, "absent: ");
    desk.fails("encode empty", 1, "empty: the file is empty");
    desk.fails("decode text", 1, "this is text");
    desk.fails("decode zeros", 1, "does not decode as a fax");
    desk.fails("encode doc", 1, "PDF");
    desk.fails("encode cut.png", 1, "cut.png: broken PNG");
    desk.fails("decode cut.tif", 1, "past the end of the file");
    desk.fails("decode letter.png -o out.png", 1, "huff-fax encode letter.png");
    desk.fails("encode letter.png cut.png -o out.tif", 1, "cut.png");
    desk.fails("encode letter.png --max-pixels 1000", 1, "--max-pixels");
}

#[test]
fn contradictions_are_usage_errors() {
    let desk = Desk::with(&["letter.png"]);
    for (options, words) in [
        ("--coding mmr -o out.g3", "G3 stream"),
        ("--coding mh --format g4", "G4 stream"),
        ("--bit-order lsb -o out.pdf", "PDF"),
        ("--coding mmr --byte-align -o out.tif", "TIFF"),
        ("-o out.png", "huff-fax decode"),
        ("-o out.g3 --out-dir d", "--out-dir"),
        ("--pages 0", "count from 1"),
        ("--threads 0", "--threads"),
        ("- -", "only once"),
    ] {
        desk.fails(&format!("encode letter.png {options}"), 2, words);
    }
}

#[test]
fn only_a_name_that_was_given_is_replaced() {
    let desk = Desk::with(&["letter.png", "letter-mh.tif"]);
    desk.write("letter.g3", b"old");
    desk.fails("encode letter.png", 1, "--force");
    assert_eq!(desk.read("letter.g3"), b"old");
    desk.ok("encode letter.png --force");
    desk.write("out.g3", b"old");
    desk.ok("encode letter.png -o out.g3");
    assert!(desk.read("out.g3") == desk.read("letter.g3") && desk.read("out.g3").len() > 1000);

    desk.fails("encode letter-mh.tif -o ./letter-mh.tif", 1, "is an input");
    desk.fails("encode letter.g3 --force", 1, "is an input");
    assert!(desk.read("letter-mh.tif") == sample("letter-mh.tif"));
}

#[test]
fn pages_are_numbered_to_sort() {
    let desk = Desk::with(&[]);
    desk.write("in.pbm", &b"P4 8 1 \x3C".repeat(10));
    desk.ok("encode in.pbm -o fax.tif");
    desk.ok("decode fax.tif --pages 2,9-");
    desk.ok("encode fax.tif --pages 7");
    assert_eq!(desk.files(), ["fax-02.png", "fax-09.png", "fax-10.png", "fax.g3", "fax.tif", "in.pbm"]);
    desk.fails("decode fax.tif", 1, "fax-02.png exists");
    desk.fails("decode fax.tif -o -", 1, "a PNG holds one page");
}

#[test]
fn one_bad_file_does_not_stop_a_batch() {
    let desk = Desk::with(&["noisy-letter.g3"]);
    for (name, from) in
        [("a.g3", "letter-netpbm.g3"), ("a.tif", "form-mr.tif"), ("bad.tif", "make"), ("fax.001", "form-mr.tif")]
    {
        desk.write(name, &sample(from));
    }
    let done = desk.run("decode a.g3 bad.tif a.tif noisy-letter.g3 fax.001 --format pbm --out-dir out/new --force");
    assert_eq!(done.status, 1);
    assert!(done.err.contains("a.pbm was just written from another input"), "{}", done.err);
    assert!(done.err.ends_with("3 of 5 files converted, 3 pages; 1 damaged, 2 failed\n"), "{}", done.err);
    assert!(desk.read("out/new/a.pbm") == pbm("letter") && desk.read("out/new/fax.001.pbm") == pbm("form"));
    assert_eq!(std::fs::read_dir(desk.path("out/new")).unwrap().count(), 3);
}

#[test]
fn threads_and_processors_do_not_change_the_bytes() {
    let desk = Desk::with(&[]);
    let pages = ["letter", "drawing", "form"].map(pbm).concat().repeat(8);
    desk.write("in.pbm", &pages);
    for coding in ["mh", "mr", "mmr"] {
        let tiff = desk.ok(&format!("encode in.pbm --coding {coding} --format tiff --threads 1 -o -"));
        for (threads, cpu) in [("2", "portable"), ("7", "avx2"), ("3", "avx512")] {
            let run = |arguments: &[&str], input: &[u8]| {
                let mut command = assert_cmd::cargo::cargo_bin_cmd!("huff-fax");
                command
                    .timeout(crate::PATIENCE)
                    .env("HUFF_FAX_CPU", cpu)
                    .args(arguments)
                    .args(["-", "--threads", threads])
                    .write_stdin(input)
                    .unwrap()
                    .stdout
            };
            assert!(run(&["encode", "--format", "tiff", "--coding", coding], &pages) == tiff);
            assert!(run(&["decode", "--format", "pbm"], &tiff) == pages);
        }
    }
}

#[test]
fn lost_greys_and_squashed_pages_get_a_line() {
    let desk = Desk::with(&["letter.png"]);
    assert!(desk.pipe(b"P2 2 1 255 100 200", "encode -").err.contains("greys were turned"));
    assert_eq!(desk.run("encode letter.png --resolution standard -o fax.tif").err, "");
    assert!(desk.run("decode fax.tif").err.contains("--square-pixels"));
    assert!(desk.ok("decode fax.tif --square-pixels --format pbm -o -").starts_with(b"P4\n1728 2265\n"));
}

#[test]
fn completions_and_the_man_page_cover_the_options() {
    let desk = Desk::with(&[]);
    assert!(String::from_utf8(desk.ok("completions bash")).unwrap().contains("--square-pixels"));
    assert!(String::from_utf8(desk.ok("man")).unwrap().contains(r"\-\-square\-pixels"));
}

#[cfg(unix)]
mod unix {
    use std::io::Write;
    use std::process::{Child, Command, Stdio};
    use std::time::Duration;

    use super::*;

    fn spawn(desk: &Desk, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_huff-fax"));
        command.current_dir(desk.path("")).args(arguments.split(' '));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    #[test]
    fn a_closed_pipe_ends_the_program_quietly() {
        let desk = Desk::with(&["three-pages.tif"]);
        let mut child = spawn(&desk, "decode three-pages.tif --format pbm -o -");
        drop(child.stdout.take());
        assert!(crate::wait(&mut child).success());
        assert_eq!(std::io::read_to_string(child.stderr.unwrap()).unwrap(), "");
    }

    #[test]
    fn an_interrupted_run_leaves_nothing() {
        let desk = Desk::with(&[]);
        let mut child = spawn(&desk, "encode - -o out.tif");
        let mut input = child.stdin.take().unwrap();
        input.write_all(&pbm("letter").repeat(4)).unwrap();
        let has_started = (0..3000).any(|_| {
            std::thread::sleep(Duration::from_millis(10));
            !desk.files().is_empty()
        });
        assert!(has_started && !desk.path("out.tif").exists());
        assert!(Command::new("sh").args(["-c", &format!("kill {}", child.id())]).status().unwrap().success());
        assert!(!crate::wait(&mut child).success());
        assert_eq!(desk.files(), [""; 0]);
    }

    #[test]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let desk = Desk::with(&["letter.png"]);
        desk.write("real.g3", b"old");
        std::fs::set_permissions(desk.path("real.g3"), PermissionsExt::from_mode(0o640)).unwrap();
        symlink("real.g3", desk.path("link.g3")).unwrap();
        desk.ok("encode letter.png -o link.g3");
        assert!(desk.path("link.g3").is_symlink() && desk.read("real.g3").len() > 1000);
        assert_eq!(desk.path("real.g3").metadata().unwrap().permissions().mode() & 0o777, 0o640);
        symlink("letter.png", desk.path("trap.g3")).unwrap();
        desk.fails("encode letter.png -o trap.g3", 1, "is an input");
    }

    #[test]
    fn a_link_to_a_file_that_is_not_there_yet_makes_that_file() {
        use std::os::unix::fs::symlink;
        let desk = Desk::with(&["letter.png"]);
        std::fs::create_dir(desk.path("out")).unwrap();
        symlink("out/second.g3", desk.path("first.g3")).unwrap();
        symlink("../real.g3", desk.path("out/second.g3")).unwrap();
        desk.ok("encode letter.png -o first.g3");
        assert!(desk.path("first.g3").is_symlink() && desk.path("out/second.g3").is_symlink());
        assert!(desk.read("real.g3").len() > 1000);
        symlink("circle.g3", desk.path("circle.g3")).unwrap();
        desk.fails("encode letter.png -o circle.g3", 1, "leads back to itself");
    }

    #[test]
    fn file_names_stay_text() {
        let (desk, name) = (Desk::with(&[]), "a\"\x1B[2J\n.tif");
        desk.fails(&format!("decode {name}"), 1, r#"a"\u{1b}[2J\n.tif"#);
        desk.write(name, &sample("drawing-lzw.tif"));
        assert_eq!(desk.info(name)["file"], name);
        assert!(!desk.ok(&format!("info {name}")).contains(&0x1B));
    }
}
