//! `Encoder` and `Decoder` over awkward readers and writers.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use huff_fax::huffman::{self, Decoder, Encoder, Error, Mode};

use crate::{BLOCK, MODES, skewed};

/// Passes on a few bytes at a time, and fails every third call with `kind`.
struct Fitful<T> {
    inner: T,
    calls: usize,
    kind: ErrorKind,
}

impl<T> Fitful<T> {
    fn new(inner: T, kind: ErrorKind) -> Self {
        Self { inner, calls: 0, kind }
    }

    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(3) { Err(self.kind.into()) } else { Ok(wanted.min(self.calls)) }
    }
}

impl<T: Read> Read for Fitful<T> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(buf.len())?;
        self.inner.read(&mut buf[..count])
    }
}

impl<T: Write> Write for Fitful<T> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        let count = self.allowance(buf.len())?;
        self.inner.write(&buf[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

#[test]
fn the_file_does_not_depend_on_how_it_is_written() {
    let data = skewed(2 * BLOCK + 1000);
    for mode in MODES {
        let whole = huffman::compress(&data, mode);
        for size in [1, 1000, BLOCK, BLOCK + 1] {
            let mut encoder = Encoder::new(Fitful::new(Vec::new(), ErrorKind::Interrupted), mode);
            data.chunks(size).for_each(|piece| encoder.write_all(piece).unwrap());
            assert!(encoder.finish().unwrap().inner == whole, "{mode:?} in pieces of {size}");
        }
    }
}

#[test]
fn the_data_does_not_depend_on_how_it_is_read() {
    let data = skewed(4 * BLOCK + 1000);
    let file = huffman::compress(&data, Mode::TwoPass);
    for sizes in [&[1000][..], &[2 * BLOCK], &[7, 2 * BLOCK, 2 * BLOCK]] {
        let mut decoder = Decoder::new(Fitful::new(&file[..], ErrorKind::Interrupted));
        let mut given = Vec::<u8>::new();
        for &size in sizes.iter().cycle() {
            let mut buffer = vec![0; size];
            match decoder.read(&mut buffer).unwrap() {
                0 => break,
                count => given.extend(&buffer[..count]),
            }
        }
        assert!(given == data, "in pieces of {sizes:?}");
        assert!(decoder.fill_buf().unwrap().is_empty());
        assert!(decoder.into_inner().inner.is_empty());
    }
}

#[test]
fn flushed_bytes_can_be_read_but_an_unfinished_file_is_truncated() {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, Mode::Adaptive);
    encoder.write_all(b"first line\n").unwrap();
    encoder.flush().unwrap();
    drop(encoder);
    let mut lines = Decoder::new(&file[..]).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "first line");
    let error = lines.next().unwrap().unwrap_err().downcast::<Error>().unwrap();
    assert_eq!(error, Error::Truncated { length: file.len() as u64 });
}

#[test]
fn a_failed_writer_or_reader_stays_failed() {
    let data = skewed(BLOCK);
    let mut encoder = Encoder::new(Fitful::new(Vec::new(), ErrorKind::StorageFull), Mode::TwoPass);
    assert_eq!(encoder.write_all(&data).unwrap_err().kind(), ErrorKind::StorageFull);
    assert!(encoder.write(b"more").is_err() && encoder.flush().is_err() && encoder.finish().is_err());

    let file = huffman::compress(&data, Mode::TwoPass);
    let mut decoder = Decoder::new(Fitful::new(&file[..], ErrorKind::TimedOut));
    assert_eq!(decoder.fill_buf().unwrap_err().kind(), ErrorKind::TimedOut);
    assert!(decoder.fill_buf().unwrap_err().to_string().contains("an earlier read failed"));
}
