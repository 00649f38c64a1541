//! Who may read the outputs, and what a signal leaves behind.
#![cfg(unix)]

use std::fs;
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Desk, pbm, wait};

impl Desk {
    fn mode(&self, name: &str) -> u32 {
        self.path(name).metadata().unwrap().mode() & 0o7777
    }

    fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }

    /// Starts the program from a shell that has run `setup`.
    fn start(&self, setup: &str, arguments: &str) -> Child {
        let script = format!("ulimit -c 0; {setup}; exec \"$0\" {arguments}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_huff-fax")]).current_dir(self.path(""));
        shell.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
    }

    /// Starts an `encode` that waits for more pages, and gives the name of its temporary file.
    fn start_writing(&self, setup: &str) -> (Child, String) {
        let child = self.start(setup, "encode - -o out.tif");
        child.stdin.as_ref().unwrap().write_all(&pbm("letter").repeat(4)).unwrap();
        let hidden = (0..3000).find_map(|_| {
            std::thread::sleep(Duration::from_millis(10));
            self.files().into_iter().find(|name| name.starts_with('.'))
        });
        (child, hidden.unwrap())
    }
}

fn kill(child: &Child, signal: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap().success());
}

/// Whether the tests run with this signal ignored, as under `nohup`. The program then inherits that.
fn is_ignored_here(signal: &str) -> bool {
    let script = format!("ulimit -c 0; kill -{signal} $$");
    wait(&mut Command::new("sh").args(["-c", &script]).spawn().unwrap()).success()
}

#[test]
fn a_name_that_we_chose_is_no_more_readable_than_its_input() {
    for (input, umask, expected) in
        [(0o600, "022", 0o600), (0o640, "022", 0o640), (0o444, "022", 0o644), (0o640, "077", 0o600)]
    {
        let desk = Desk::with(&["three-pages.tif"]);
        desk.set_mode("three-pages.tif", input);
        for arguments in ["compress", "decode --format pdf", "decode -o page.png", "decode --pages 1 -o given.png"] {
            let mut child = desk.start(&format!("umask {umask}"), &format!("{arguments} three-pages.tif"));
            assert!(wait(&mut child).success(), "{arguments}");
        }
        assert_eq!(["three-pages.tif.huf", "three-pages.pdf", "page-2.png"].map(|name| desk.mode(name)), [expected; 3]);
        assert_eq!(desk.mode("given.png"), 0o666 & !u32::from_str_radix(umask, 8).unwrap());
        assert_eq!(desk.files().len(), 7);
    }
}

#[test]
fn a_replaced_file_keeps_its_owner_and_mode() {
    let desk = Desk::with(&["letter.png"]);
    for (name, arguments) in [("out.tif", "-o out.tif"), ("letter.g3", "--force")] {
        desk.write(name, b"old");
        // Only root can give a file away. For anyone else, the owner to keep is the one that it has.
        let _ = chown(desk.path(name), Some(1234), Some(5678));
        desk.set_mode(name, 0o660);
        let owner = || desk.path(name).metadata().map(|file| (file.uid(), file.gid())).unwrap();
        let before = owner();
        desk.ok(&format!("encode letter.png {arguments}"));
        assert!(desk.read(name).len() > 1000);
        assert_eq!((owner(), desk.mode(name)), (before, 0o660));
    }
}

#[test]
fn a_temporary_file_is_no_more_readable_than_its_target() {
    let desk = Desk::with(&[]);
    desk.write("out.tif", b"old");
    desk.set_mode("out.tif", 0o600);
    let (mut child, hidden) = desk.start_writing("umask 0");
    assert_eq!(desk.mode(&hidden), 0o600);
    assert!(wait(&mut child).success());
}

#[test]
fn no_signal_leaves_a_file_behind() {
    for signal in ["HUP", "TERM", "USR1", "ALRM", "ABRT", "XCPU"] {
        let desk = Desk::with(&[]);
        let (mut child, _) = desk.start_writing("true");
        let open_input = child.stdin.take();
        kill(&child, signal);
        if is_ignored_here(signal) {
            drop(open_input);
            assert!(wait(&mut child).success() && desk.files() == ["out.tif"], "{signal}");
            continue;
        }
        assert!(wait(&mut child).signal().is_some(), "{signal}");
        assert_eq!(desk.files(), [""; 0], "{signal}");
    }
}

#[test]
fn a_limit_on_file_size_leaves_nothing_behind() {
    let desk = Desk::with(&["letter.png"]);
    assert!(!wait(&mut desk.start("ulimit -f 1", "encode letter.png -o out.tif")).success());
    assert_eq!(desk.files(), ["letter.png"]);
}

#[test]
fn a_signal_that_is_to_be_ignored_is() {
    let desk = Desk::with(&[]);
    let (mut child, _) = desk.start_writing("trap '' HUP");
    kill(&child, "HUP");
    std::thread::sleep(Duration::from_millis(100));
    assert!(wait(&mut child).success());
    assert_eq!(desk.files(), ["out.tif"]);
}
