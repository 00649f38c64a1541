//! What a file said about a page, besides its pixels and their size.

use std::fmt;

/// Where a page came from. The names are those of the TIFF tags that fax servers write.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Metadata {
    /// ImageDescription: on a received fax, the sender.
    pub image_description: Option<Text>,
    /// DateTime, which should read `YYYY:MM:DD HH:MM:SS`.
    pub date_time: Option<Text>,
    /// Make: who made the sending machine.
    pub make: Option<Text>,
    /// Model: which machine that was.
    pub model: Option<Text>,
    /// FaxRecvParams: the call's settings, as HylaFAX packs them.
    pub fax_recv_params: Option<u32>,
    /// FaxSubAddress: the extension that the sender dialled.
    pub fax_sub_address: Option<Text>,
    /// FaxRecvTime: the seconds that receiving took.
    pub fax_recv_time: Option<u32>,
    /// FaxDcs: the call's T.30 DCS frame, in hexadecimal.
    pub fax_dcs: Option<Text>,
    /// BadFaxLines: rows that arrived damaged.
    pub bad_fax_lines: Option<u32>,
    /// CleanFaxData: 0 if no row was bad, 1 if the bad ones were regenerated, 2 if they were left.
    pub clean_fax_data: Option<u16>,
    /// ConsecutiveBadFaxLines: the most bad rows that followed each other.
    pub consecutive_bad_fax_lines: Option<u32>,
    /// A pixel's height over its width, where the file states no resolution, but a ratio other than 1:1.
    pub pixel_aspect: Option<f64>,
}

/// Text from a file, kept as the bytes that it was.
///
/// It is displayed as UTF-8, or as Latin-1 if it is not valid UTF-8. It may hold control characters: a sender chooses it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text(Vec<u8>);

impl Text {
    /// Takes any bytes, or a string.
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        Self(bytes.into())
    }

    /// The bytes, without the NUL that ends them in a TIFF.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match str::from_utf8(&self.0) {
            Ok(text) => f.pad(text),
            Err(_) => f.pad(&self.0.iter().map(|&byte| char::from(byte)).collect::<String>()),
        }
    }
}
