//! The fax commands, as a user runs them.
#![cfg(feature = "cli")]

mod copying;
mod findings;
#[cfg(feature = "pdf")]
mod header;
mod info;
mod other_programs;
mod outputs;
#[cfg(feature = "pdf")]
mod passwords;
mod privacy;
mod raw;
mod rotate;
mod samples;
mod sendable;
mod tags;
#[cfg(feature = "pdf")]
mod text;
mod tiff;

use std::fs::{self, File};
use std::io::BufReader;
use std::path::PathBuf;
use std::time::Duration;

use assert_cmd::cargo::cargo_bin_cmd;
use huff_fax::convert::{Input, Pages};
use huff_fax::page::Page;
use tempfile::TempDir;

/// No program that a test starts takes anywhere near this long.
const PATIENCE: Duration = Duration::from_secs(300);

/// Closes a child's input and waits for it, but not for ever.
#[cfg(unix)]
fn wait(child: &mut std::process::Child) -> std::process::ExitStatus {
    drop(child.stdin.take());
    wait_timeout::ChildExt::wait_timeout(child, PATIENCE).unwrap().unwrap_or_else(|| {
        child.kill().unwrap();
        panic!("the program did not end")
    })
}

fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A sample's 1-bit PNG as a PBM file, made without the code under test.
fn pbm(name: &str) -> Vec<u8> {
    png_to_pbm(format!("{}/samples/{name}.png", env!("CARGO_MANIFEST_DIR")).into())
}

fn png_to_pbm(path: PathBuf) -> Vec<u8> {
    let mut reader = png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut pixels).unwrap();
    assert_eq!((info.color_type, info.bit_depth), (png::ColorType::Grayscale, png::BitDepth::One));
    for row in pixels.chunks_mut(info.line_size) {
        row.iter_mut().for_each(|byte| *byte = !*byte);
        row[info.line_size - 1] &= 0xFF << (info.width.wrapping_neg() % 8);
    }
    [format!("P4\n{} {}\n", info.width, info.height).into_bytes(), pixels].concat()
}

fn is_black(page: &Page, x: u32, y: u32) -> bool {
    page.pixels()[y as usize * page.stride() + x as usize / 8] << (x % 8) >= 0x80
}

/// An empty folder to work in.
struct Desk(TempDir);

struct Done {
    status: i32,
    out: Vec<u8>,
    err: String,
}

impl Desk {
    fn with(samples: &[&str]) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        samples.iter().for_each(|name| desk.write(name, &sample(name)));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn pipe(&self, input: &[u8], arguments: &str) -> Done {
        self.run_with(input, arguments, |_| ())
    }

    /// `more` may add variables, or arguments that hold spaces.
    fn run_with(&self, input: &[u8], arguments: &str, more: impl FnOnce(&mut assert_cmd::Command)) -> Done {
        let mut command = cargo_bin_cmd!("huff-fax");
        command.timeout(PATIENCE).current_dir(self.0.path()).args(arguments.split(' ')).write_stdin(input);
        more(command.env_remove("HUFF_FAX_PASSWORD"));
        let done = command.output().unwrap();
        Done { status: done.status.code().unwrap(), out: done.stdout, err: String::from_utf8(done.stderr).unwrap() }
    }

    fn pages(&self, name: &str) -> Vec<Page> {
        Pages::new(Input::file(self.path(name)), &Default::default()).unwrap().map(Result::unwrap).collect()
    }

    fn run(&self, arguments: &str) -> Done {
        self.pipe(&[], arguments)
    }

    /// The standard output of a command that must succeed.
    fn ok(&self, arguments: &str) -> Vec<u8> {
        let done = self.run(arguments);
        assert_eq!(done.status, 0, "{arguments}: {}", done.err);
        done.out
    }

    /// Checks that a command fails with one line that has `words`, and writes nothing.
    fn fails(&self, arguments: &str, status: i32, words: &str) {
        let (before, done) = (self.files(), self.run(arguments));
        assert_eq!(done.status, status, "{arguments}: {}", done.err);
        assert!(
            done.err.contains(words) && (status == 2 || done.err.lines().count() == 1),
            "{arguments}: {}",
            done.err
        );
        assert!(done.out.is_empty() && self.files() == before, "{arguments} wrote something");
    }

    fn decode(&self, file: &[u8]) -> Done {
        self.pipe(file, "decode - --format pbm")
    }

    fn info(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_slice(&self.run(&format!("info --json {arguments}")).out).unwrap()
    }
}
