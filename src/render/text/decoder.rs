//! The characters of a text file, in whichever encoding it was saved.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::page::{Error, Finding, FindingKind};

/// The encoding is told from the first piece of this size that is not plain ASCII. It holds over 200 full pages.
const PIECE_BYTES: u64 = 1 << 20;

pub(super) struct Decoder<R> {
    input: R,
    /// `None` as long as all was ASCII.
    decoder: Option<encoding_rs::Decoder>,
    /// The piece that is being read, and the place in it.
    text: String,
    at: usize,
    has_begun: bool,
    has_ended: bool,
    /// What has been found so far.
    pub(super) findings: Vec<Finding>,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(input: R) -> Self {
        let (text, findings) = Default::default();
        Self { input, decoder: None, text, at: 0, has_begun: false, has_ended: false, findings }
    }

    /// Bytes that make no character give U+FFFD. Fails on binary data.
    pub(super) fn next(&mut self) -> Result<Option<char>, Error> {
        while self.at == self.text.len() && !self.has_ended {
            self.read_piece()?;
        }
        let character = self.text[self.at..].chars().next();
        self.at += character.map_or(0, char::len_utf8);
        Ok(character)
    }

    fn read_piece(&mut self) -> Result<(), Error> {
        let mut bytes = Vec::new();
        self.has_ended = (self.input.by_ref().take(PIECE_BYTES).read_to_end(&mut bytes)? as u64) < PIECE_BYTES;
        if self.decoder.is_none() {
            let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
            let encoding = marked.filter(|_| !self.has_begun).or_else(|| beyond_ascii(&bytes, self.has_ended));
            self.findings.extend((encoding == Some(WINDOWS_1252)).then(|| about_windows_1252(&bytes)));
            self.decoder = encoding.map(Encoding::new_decoder_with_bom_removal);
        }
        (self.at, self.has_begun) = (0, true);
        self.text = match &mut self.decoder {
            None => String::from_utf8_lossy(&bytes).into_owned(),
            Some(decoder) => {
                // No byte becomes more than three, and a few may be left from the last piece.
                let mut text = String::with_capacity(3 * bytes.len() + 16);
                let _ = decoder.decode_to_string(&bytes, &mut text, self.has_ended);
                text
            }
        };
        if is_binary(&self.text) {
            return Err(Error::Unsupported("this is binary data, not text".into()));
        }
        Ok(())
    }
}

/// In UTF-16, spaces, digits and Latin letters have a zero, always in the same half.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.as_chunks::<2>().0;
    let [first, second] = [0, 1].map(|half| pairs.iter().filter(|pair| pair[half] == 0).count());
    let (most, fewest) = (first.max(second), first.min(second));
    (10 * most > pairs.len() && most > 8 * fewest).then_some(if first > second { UTF_16BE } else { UTF_16LE })
}

/// UTF-8 with a few spoiled bytes is still UTF-8, and Windows-1252 has a valid pair now and then by chance.
fn beyond_ascii(bytes: &[u8], is_last: bool) -> Option<&'static Encoding> {
    let (mut valid, mut invalid, mut ends_invalid) = (0, 0, false);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        ends_invalid = !chunk.invalid().is_empty();
        invalid += usize::from(ends_invalid);
    }
    // A piece may end in the middle of a character.
    invalid -= usize::from(ends_invalid && !is_last);
    (!bytes.is_ascii()).then_some(if valid >= 2 * invalid { UTF_8 } else { WINDOWS_1252 })
}

/// Text in another code page gives itself away by whole words of accented letters, as Cyrillic and Greek do, or by signs
/// such as ³ and ¿ within words, as Polish does.
fn about_windows_1252(bytes: &[u8]) -> Finding {
    let words = bytes.split(|&byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).filter(|word| word.len() > 3);
    let (all, accented) = words.fold((0, 0), |(all, accented), word| {
        (
            all + 1,
            accented
                + usize::from(word.iter().all(|byte| !byte.is_ascii()) && word.iter().any(|&byte| byte != word[0])),
        )
    });
    let has_sign = |three: &[u8]| {
        b"\xA5\xB3\xB9\xBE\xBF".contains(&three[1]) && three[0].is_ascii_alphabetic() && three[2].is_ascii_lowercase()
    };
    if accented >= 4 && 2 * accented > all || bytes.windows(3).any(has_sign) {
        let text =
            "the text is in none of UTF-8, UTF-16 and Windows-1252, so it shows other characters; save it as UTF-8";
        return Finding::new(FindingKind::TextLeftOut, text);
    }
    Finding::new(FindingKind::EncodingAssumed, "the text is not UTF-8, and was read as Windows-1252")
}

/// A log may have colour codes, and a stray control character. Compressed data has one in every ten bytes.
fn is_binary(text: &str) -> bool {
    let is_odd = |byte: &u8| byte.is_ascii_control() && !matches!(byte, 0x07..=0x0D | 0x1B);
    let odd = text.bytes().filter(is_odd).count();
    text.contains('\0') || odd > 2 && 32 * odd > text.len()
}
