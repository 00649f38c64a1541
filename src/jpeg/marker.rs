//! The markers of ITU-T T.81, and the segments that they cut a stream into.

pub(crate) const SOF0: u8 = 0xC0;
pub(super) const SOF1: u8 = 0xC1;
pub(super) const SOF2: u8 = 0xC2;
pub(crate) const DHT: u8 = 0xC4;
const DAC: u8 = 0xCC;
pub(crate) const RST0: u8 = 0xD0;
pub(crate) const RST7: u8 = 0xD7;
pub(crate) const SOI: u8 = 0xD8;
pub(crate) const EOI: u8 = 0xD9;
pub(crate) const SOS: u8 = 0xDA;
pub(crate) const DQT: u8 = 0xDB;
pub(super) const DNL: u8 = 0xDC;
pub(crate) const DRI: u8 = 0xDD;
pub(crate) const APP0: u8 = 0xE0;
pub(crate) const APP1: u8 = 0xE1;
pub(crate) const APP2: u8 = 0xE2;
pub(super) const APP14: u8 = 0xEE;
pub(crate) const COM: u8 = 0xFE;

/// Whether a marker starts a frame header, of any process.
pub(crate) fn is_frame(marker: u8) -> bool {
    (SOF0..RST0).contains(&marker) && marker != DHT && marker != DAC
}

/// Appends a segment.
pub(crate) fn write(marker: u8, body: &[u8], out: &mut Vec<u8>) {
    out.extend([0xFF, marker]);
    out.extend((body.len() as u16 + 2).to_be_bytes());
    out.extend_from_slice(body);
}

#[derive(Clone, Copy)]
pub(crate) struct Segment<'a> {
    pub(crate) marker: u8,
    /// What follows the length.
    pub(crate) body: &'a [u8],
    /// After a scan header, the entropy-coded data with its restart markers.
    pub(crate) data: &'a [u8],
    pub(crate) restarts: usize,
    /// Bytes that belong to no segment stand before it.
    pub(super) follows_junk: bool,
}

impl Segment<'_> {
    /// A scan up to the first marker that cannot stand in its data. Only restart markers can, if the scan
    /// `has_restarts`, and they count from 0 to 7 over and over (T.81, B.2.1). A strip of an old-style TIFF may start
    /// at any number.
    pub(super) fn up_to_stray_marker(self, has_restarts: bool) -> Self {
        let (mut restarts, mut due) = (0, None);
        for (at, pair) in self.data.windows(2).enumerate() {
            match *pair {
                [0xFF, code @ RST0..=RST7] if has_restarts && due.is_none_or(|due| due == code) => {
                    restarts += 1;
                    due = Some(if code == RST7 { RST0 } else { code + 1 });
                }
                [0xFF, 0x01..=0xFE] => return Self { data: &self.data[..at], restarts, ..self },
                _ => {}
            }
        }
        self
    }
}

/// The whole segments of a stream. Junk between them is passed over.
pub(crate) struct Segments<'a> {
    /// What follows the last segment.
    pub(crate) rest: &'a [u8],
}

impl<'a> Segments<'a> {
    pub(crate) fn new(stream: &'a [u8]) -> Self {
        Self { rest: stream }
    }
}

impl<'a> Iterator for Segments<'a> {
    type Item = Segment<'a>;

    fn next(&mut self) -> Option<Segment<'a>> {
        let (junk, _) = up_to_marker(self.rest);
        let (&[_, marker], after) = self.rest[junk.len()..].split_first_chunk()?;
        let (body, after) = match marker {
            SOI | EOI => (&[][..], after),
            _ => {
                let (&length, after) = after.split_first_chunk()?;
                after.split_at_checked(u16::from_be_bytes(length).saturating_sub(2).into())?
            }
        };
        let (data, restarts) = if marker == SOS { up_to_marker(after) } else { (&[][..], 0) };
        self.rest = &after[data.len()..];
        Some(Segment { marker, body, data, restarts, follows_junk: junk.iter().any(|&byte| byte != 0xFF) })
    }
}

/// The bytes before the next marker that is not a restart marker, and how many of those there are among them.
fn up_to_marker(bytes: &[u8]) -> (&[u8], usize) {
    let (mut at, mut restarts) = (0, 0);
    while let Some(gap) = bytes[at..].iter().position(|&byte| byte == 0xFF) {
        at += gap + 1;
        match bytes.get(at) {
            Some(RST0..=RST7) => restarts += 1,
            Some(SOF0..=COM) => return (&bytes[..at - 1], restarts),
            // A stuffed byte, fill, or noise.
            _ => {}
        }
    }
    (bytes, restarts)
}
