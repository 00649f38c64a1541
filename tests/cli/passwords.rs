//! PDFs with a password.

use assert_cmd::Command;
use huff_fax::convert::Options;
use huff_fax::page::Password;

use super::*;

fn opened(desk: &Desk, password: &str) -> Done {
    desk.run_with(&[], "decode locked.pdf --format pbm -o -", |command| {
        command.env("HUFF_FAX_PASSWORD", password);
    })
}

#[test]
#[ignore = "needs qpdf"]
fn either_password_opens_each_cipher() {
    let desk = Desk::with(&["letter.png"]);
    desk.ok("encode letter.png -o plain.pdf");
    for cipher in ["40", "128 --use-aes=n", "128 --use-aes=y", "256 --force-R5", "256"] {
        for (user, owner) in [("user", "owner"), ("Grüße €", "clé Œ"), (&"long".repeat(10), " o ")] {
            let mut qpdf = Command::new("qpdf");
            qpdf.current_dir(desk.path("")).args([
                "--allow-weak-crypto",
                "--object-streams=generate",
                "--encrypt",
                user,
                owner,
            ]);
            qpdf.args(cipher.split(' ')).args(["--", "plain.pdf", "locked.pdf"]).timeout(PATIENCE).assert().success();
            for password in [user, owner, &user.replace('ü', "u\u{308}")] {
                let done = opened(&desk, password);
                assert!(done.out == pbm("letter"), "{cipher} {password}: {}", done.err);
            }
            assert!(opened(&desk, "Grüße").err.contains("the password is wrong"));
        }
    }
}

/// `qpdf --encrypt schlüssel besitzer 128 --use-aes=y` made it of a page with a black box.
fn locked() -> Desk {
    let desk = Desk::with(&[]);
    desk.write("locked.pdf", include_bytes!("../data/locked.pdf"));
    desk
}

#[test]
fn a_password_file_may_be_saved_in_any_way() {
    let desk = locked();
    let page = opened(&desk, "besitzer").out;
    assert!(page.contains(&0xFF));
    let utf16: Vec<u8> = "\u{FEFF}schlüssel\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in ["schlüssel".as_bytes(), "\u{FEFF}schlüssel\r\nmore".as_bytes(), b"schl\xFCssel\n", &utf16] {
        desk.write("secret", file);
        assert!(desk.ok("decode locked.pdf --password-file secret --format pbm -o -") == page, "{file:?}");
    }
    desk.fails("decode locked.pdf --password-file missing", 1, "password file missing");
}

#[test]
fn a_password_is_never_shown() {
    let desk = locked();
    desk.fails("decode locked.pdf", 1, "--password-file");
    let done = opened(&desk, "sesame");
    assert!(done.status == 1 && done.err.contains("password is wrong") && !done.err.contains("sesame"));

    let mut options = Options::default();
    options.render.password = Some(Password::new("sesame"));
    assert!(!format!("{options:?}").contains("sesame"));
}
