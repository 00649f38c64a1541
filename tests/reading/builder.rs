//! Makes TIFFs tag by tag, right or wrong.

use std::collections::BTreeMap;

pub const KIND: u16 = 254;
pub const WIDTH: u16 = 256;
pub const LENGTH: u16 = 257;
pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const OFFSETS: u16 = 273;
pub const SAMPLES: u16 = 277;
pub const STRIP_ROWS: u16 = 278;
pub const COUNTS: u16 = 279;

/// Where the first page's data starts.
pub const DATA: u32 = 8;

const ASCII: u16 = 2;
const LONG: u16 = 4;
const RATIONAL: u16 = 5;

#[derive(Clone)]
struct Entry {
    kind: u16,
    count: usize,
    bytes: Vec<u8>,
}

#[derive(Clone)]
pub struct Directory {
    strips: Vec<Vec<u8>>,
    entries: BTreeMap<u16, Entry>,
}

impl Directory {
    /// A page with photometric 0.
    pub fn new(width: u32, height: u32, compression: u32, strips: &[Vec<u8>]) -> Self {
        let page = Self { strips: strips.to_vec(), entries: BTreeMap::new() };
        page.set(WIDTH, &[width]).set(LENGTH, &[height]).set(COMPRESSION, &[compression]).set(PHOTOMETRIC, &[0])
    }

    /// Sets a tag. An empty list leaves it out.
    pub fn set(mut self, tag: u16, values: &[u32]) -> Self {
        let is_fraction = matches!(tag, 282 | 283 | 532);
        let (kind, count) = if is_fraction { (RATIONAL, values.len() / 2) } else { (LONG, values.len()) };
        self.entries.insert(tag, Entry { kind, count, bytes: values.iter().flat_map(|v| v.to_le_bytes()).collect() });
        self
    }

    pub fn text(mut self, tag: u16, text: &[u8]) -> Self {
        self.entries.insert(tag, Entry { kind: ASCII, count: text.len() + 1, bytes: [text, b"\0"].concat() });
        self
    }

    pub fn file(self) -> Vec<u8> {
        tiff(&[self])
    }
}

/// For each page its strips, its values and its directory, which ends in the link to the next.
pub fn tiff(pages: &[Directory]) -> Vec<u8> {
    let (mut file, mut link) = (b"II*\0\0\0\0\0".to_vec(), 4);
    for page in pages {
        let (mut offsets, mut counts) = (Vec::new(), Vec::new());
        for strip in &page.strips {
            offsets.push(file.len() as u32);
            counts.push(strip.len() as u32);
            file.extend(strip);
        }
        let mut entries = page.clone().set(OFFSETS, &offsets).set(COUNTS, &counts).entries;
        entries.extend(page.entries.clone());
        entries.retain(|_, entry| entry.count > 0);

        let mut directory = (entries.len() as u16).to_le_bytes().to_vec();
        for (tag, Entry { kind, count, mut bytes }) in entries {
            if bytes.len() > 4 {
                let offset = file.len() as u32;
                file.append(&mut bytes);
                bytes.extend(offset.to_le_bytes());
            }
            bytes.resize(4, 0);
            directory
                .extend([&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), &bytes].concat());
        }
        let offset = file.len() as u32;
        file[link..link + 4].copy_from_slice(&offset.to_le_bytes());
        file.extend(directory);
        link = file.len();
        file.extend([0; 4]);
    }
    file
}
