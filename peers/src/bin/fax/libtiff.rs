//! libtiff's fax codec, on TIFF files held in memory.

use std::ffi::{c_char, c_int, c_void};
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::slice;

use huff_fax::ccitt::Coding;

use crate::pages::Page;

type File = Cursor<Vec<u8>>;
type Transfer = unsafe extern "C" fn(*mut File, *mut u8, isize) -> isize;

#[link(name = "tiff")]
#[allow(improper_ctypes, reason = "libtiff only hands the `File` pointer back")]
unsafe extern "C" {
    fn TIFFClientOpen(
        name: *const c_char,
        mode: *const c_char,
        file: *mut File,
        read: Transfer,
        write: Transfer,
        seek: unsafe extern "C" fn(*mut File, u64, c_int) -> u64,
        close: extern "C" fn(*mut File) -> c_int,
        size: unsafe extern "C" fn(*mut File) -> u64,
        map: unsafe extern "C" fn(*mut File, *mut *mut u8, *mut u64) -> c_int,
        unmap: extern "C" fn(*mut File, *mut u8, u64),
    ) -> *mut c_void;
    fn TIFFClose(tiff: *mut c_void);
    fn TIFFSetField(tiff: *mut c_void, tag: u32, ...) -> c_int;
    fn TIFFWriteEncodedStrip(tiff: *mut c_void, strip: u32, pixels: *const u8, size: isize) -> isize;
    fn TIFFReadEncodedStrip(tiff: *mut c_void, strip: u32, pixels: *mut u8, size: isize) -> isize;
    fn TIFFGetStrileOffset(tiff: *mut c_void, strip: u32) -> u64;
    fn TIFFGetStrileByteCount(tiff: *mut c_void, strip: u32) -> u64;
}

// SAFETY, for all the callbacks: libtiff passes the pointer given to `open`, and buffers of the stated size.
unsafe extern "C" fn read(file: *mut File, buffer: *mut u8, size: isize) -> isize {
    unsafe { (*file).read(slice::from_raw_parts_mut(buffer, size as usize)).map_or(-1, |n| n as isize) }
}

unsafe extern "C" fn write(file: *mut File, buffer: *mut u8, size: isize) -> isize {
    unsafe { (*file).write(slice::from_raw_parts(buffer, size as usize)).map_or(-1, |n| n as isize) }
}

unsafe extern "C" fn seek(file: *mut File, offset: u64, whence: c_int) -> u64 {
    let to = [SeekFrom::Start(offset), SeekFrom::Current(offset as i64), SeekFrom::End(offset as i64)];
    unsafe { (*file).seek(to[whence as usize]).unwrap_or(u64::MAX) }
}

unsafe extern "C" fn size(file: *mut File) -> u64 {
    unsafe { (*file).get_ref().len() as u64 }
}

/// Lets libtiff decode in place, as it does from a mapped file.
unsafe extern "C" fn map(file: *mut File, base: *mut *mut u8, len: *mut u64) -> c_int {
    unsafe { (*base, *len) = ((*file).get_mut().as_mut_ptr(), size(file)) };
    1
}

extern "C" fn close(_: *mut File) -> c_int {
    0
}

extern "C" fn unmap(_: *mut File, _: *mut u8, _: u64) {}

/// Runs `work` on an open handle.
fn with_tiff<R>(file: &mut File, mode: &std::ffi::CStr, work: impl FnOnce(*mut c_void) -> R) -> R {
    file.set_position(0);
    // SAFETY: `file` outlives the handle, which is closed here.
    unsafe {
        let tiff = TIFFClientOpen(c"memory".as_ptr(), mode.as_ptr(), file, read, write, seek, close, size, map, unmap);
        assert!(!tiff.is_null(), "libtiff cannot open the file");
        let result = work(tiff);
        TIFFClose(tiff);
        result
    }
}

/// A TIFF of one page in one strip.
#[derive(Default)]
pub struct Tiff(File);

impl Tiff {
    /// Replaces the file with `page`, at fine resolution, for which libtiff takes K = 4.
    pub fn encode(&mut self, page: &Page, coding: Coding) {
        self.0.get_mut().clear();
        let compression = if coding == Coding::Mmr { 4 } else { 3 };
        let mut tags = vec![(256, page.width), (257, page.height), (258, 1), (259, compression), (262, 0)];
        tags.extend([(278, page.height), (296, 2)]);
        tags.extend((coding == Coding::Mr).then_some((292, 1)));
        // SAFETY: each tag gets the type that libtiff reads for it, and MSB-first pixels are not written to.
        with_tiff(&mut self.0, c"w", |tiff| unsafe {
            for (tag, value) in tags {
                assert_eq!(TIFFSetField(tiff, tag, value), 1);
            }
            assert_eq!(TIFFSetField(tiff, 283, 196.0), 1);
            assert!(TIFFWriteEncodedStrip(tiff, 0, page.pixels.as_ptr(), page.pixels.len() as isize) > 0);
        });
    }

    pub fn decode(&mut self, pixels: &mut [u8]) {
        let len = pixels.len() as isize;
        // SAFETY: the buffer has the stated size.
        with_tiff(&mut self.0, c"r", |tiff| {
            assert_eq!(unsafe { TIFFReadEncodedStrip(tiff, 0, pixels.as_mut_ptr(), len) }, len)
        });
    }

    /// The coded bytes.
    pub fn strip(&mut self) -> Vec<u8> {
        // SAFETY: the handle is open.
        let (start, len) = with_tiff(&mut self.0, c"r", |tiff| unsafe {
            (TIFFGetStrileOffset(tiff, 0), TIFFGetStrileByteCount(tiff, 0))
        });
        self.0.get_ref()[start as usize..][..len as usize].to_vec()
    }
}
