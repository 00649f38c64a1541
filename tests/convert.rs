//! The `convert` module, as a program calls it.
#![cfg(feature = "formats")]

use std::fs;
use std::io::Cursor;
use std::ops::ControlFlow;

use huff_fax::ccitt::{Coding, Params};
use huff_fax::convert::{self, Error, ErrorKind, FindingKind, Input, Options, Output, Pages, Progress, Severity, Word};
use huff_fax::formats::{Format, Page, Picture, ReadOptions, Reader, Warning};

fn sample(name: &str) -> Vec<u8> {
    fs::read(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn input(bytes: Vec<u8>) -> Input {
    Input::reader("memory", Cursor::new(bytes))
}

fn fitted() -> Options {
    let mut options = Options::default();
    options.prepare.fit = true;
    options
}

fn pages_of(file: Vec<u8>, options: &Options) -> Vec<Page> {
    Pages::new(input(file), options).unwrap().map(Result::unwrap).collect()
}

#[test]
fn every_way_gives_the_same_page() {
    let folder = tempfile::tempdir().unwrap();
    let (out, options) = (folder.path().join("out.tif"), fitted());
    let written = || pages_of(fs::read(&out).unwrap(), &Options::default());
    let greys = [&b"P5 300 200 255 "[..], &(0..60_000).map(|at| (at % 251) as u8).collect::<Vec<_>>()].concat();
    for file in [sample("drawing.png"), sample("form-mr.tif"), greys] {
        let stored = Reader::new(Cursor::new(&file), &options.read).unwrap().next().unwrap().unwrap();
        let page = [stored.clone().to_page(&options.prepare).unwrap().0];
        assert_eq!(pages_of(file.clone(), &options), page);
        convert::convert(vec![input(file)], Output::File(out.clone()), &options).unwrap();
        assert_eq!(written(), page);
        convert::write([Ok::<Picture, Error>(stored.decode().unwrap().0)], Output::File(out.clone()), &options)
            .unwrap();
        assert_eq!(written(), page);
    }
}

#[test]
fn a_finding_has_its_kind_and_its_pages() {
    let (clean, noisy) = (sample("letter-netpbm.g3"), sample("noisy-letter.g3"));
    let file = [&clean[..], &noisy, &clean, &noisy].concat();
    let done = convert::convert(vec![input(file)], Output::Writer(Box::new(Vec::new())), &fitted()).unwrap();
    let mut lines = done[0].result.as_ref().unwrap().lines.clone();
    // So much noise may take more than a page's share of the steps for repair.
    lines.retain(|line| line.kind != FindingKind::RepairCutShort);
    let found: Vec<_> = lines.iter().map(|line| (line.kind, line.severity, &line.pages[..])).collect();
    let assumed = (FindingKind::ResolutionAssumed, Severity::Note, &[1, 2, 3, 4][..]);
    assert_eq!(found, [assumed, (FindingKind::RowsRepaired, Severity::Damage, &[2, 4][..])]);
    assert!(lines[1].text.starts_with("pages 2, 4: "), "{}", lines[1]);
}

#[test]
fn a_report_has_its_findings_in_both_forms() {
    let mut stream = huff_fax::ccitt::encode(&[0x0F; 216 * 50], &Params::new(Coding::Mh, 1728)).unwrap();
    stream.extend(b"noise");
    let mut reader = Reader::new(Cursor::new(stream), &ReadOptions::default()).unwrap();
    let (_, report) = reader.next().unwrap().unwrap().decode().unwrap();
    assert_eq!(report.warnings, [Warning::TrailingBytes(5)]);
    assert_eq!(
        (report.findings[0].kind, &report.findings[0].text),
        (FindingKind::TrailingBytes, &report.warnings[0].to_string())
    );
}

#[test]
fn a_watcher_can_stop_the_work_and_nothing_is_left() {
    let folder = tempfile::tempdir().unwrap();
    let stop = |progress: Progress| match progress {
        Progress::Page { done: 2, .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    let output = Output::File(folder.path().join("out.pdf"));
    let error = convert::convert_watched(vec![input(sample("three-pages.tif"))], output, &fitted(), stop).unwrap_err();
    assert_eq!((error.kind(), fs::read_dir(&folder).unwrap().count()), (ErrorKind::Stopped, 0));
}

#[test]
fn words_are_read_in_any_case() {
    assert_eq!(Format::from_word("TIF", "format").unwrap().word(), "tiff");
    let error = Coding::from_word("g5", "coding").unwrap_err();
    assert_eq!(error.to_string(), "coding must be one of mh, mr, mmr, not \"g5\"");
}

#[test]
fn the_manual_lists_every_kind_with_its_severity() {
    let manual = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/command-line.md")).unwrap();
    for kind in FindingKind::ALL {
        assert!(manual.contains(&format!("| `{}` | {} |", kind.name(), kind.severity().name())), "{kind:?}");
    }
}
