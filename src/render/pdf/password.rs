//! Opening a PDF with a password.
//!
//! The parser tries one string of bytes. For the older ciphers it takes that only as the user's password, so the
//! owner's is made into the user's here.

use hayro_syntax::object::{self, Dict, FromBytes};
use hayro_syntax::{DecryptionError, LoadPdfError, Pdf, PdfData};
use memchr::memmem;
use rc4::{KeyInit, Rc4, StreamCipher};
use unicode_normalization::UnicodeNormalization;

use super::objects::pdf_doc_encoded;
use crate::page::Password;

/// What fills a password up to 32 bytes: ISO 32000-2, 7.6.4.3.2.
const PADDING: &[u8; 32] = b"\x28\xBF\x4E\x5E\x4E\x75\x8A\x41\x64\x00\x4E\x56\xFF\xFA\x01\x08\
    \x2E\x2E\x00\xB6\xD0\x68\x3E\x80\x2F\x0C\xA9\xFE\x64\x53\x69\x7A";

/// A file that needs no password opens whatever is given, so that one password can serve a batch.
pub(super) fn open(data: PdfData, password: Option<&Password>) -> Result<Pdf, LoadPdfError> {
    let is_locked =
        |result: &Result<_, _>| matches!(result, Err(LoadPdfError::Decryption(DecryptionError::PasswordProtected)));
    let without = Pdf::new(data.clone());
    let Some(Password(password)) = password.filter(|_| is_locked(&without)) else { return without };

    let mut candidates = spellings(password);
    if let Some(handler) = OldHandler::find(data.as_ref()) {
        let of_users: Vec<Vec<u8>> = candidates.iter().filter_map(|owners| handler.user_password(owners)).collect();
        candidates.extend(of_users);
    }
    let mut results = candidates.iter().map(|bytes| open_with_bytes(data.clone(), bytes));
    results.find(|result| !is_locked(result)).unwrap_or(without)
}

/// The bytes that a writer may have made of a password. The standard asks for PDFDocEncoding up to revision 4, and for
/// UTF-8 in a compatibility form after that, but writers also take what the system gave them.
fn spellings(password: &str) -> Vec<Vec<u8>> {
    let composed: String = password.nfc().collect();
    let (windows, _, has_lost_letters) = encoding_rs::WINDOWS_1252.encode(&composed);
    let unicode = [password.to_owned(), password.nfkc().collect(), password.nfd().collect(), composed.clone()];
    let mut all: Vec<Vec<u8>> = unicode.map(String::into_bytes).into();
    all.extend(pdf_doc_encoded(&composed));
    all.extend((!has_lost_letters).then(|| windows.into_owned()));
    all.sort();
    all.dedup();
    all
}

#[expect(unsafe_code, reason = "the parser has no way to take a password that is not UTF-8")]
fn open_with_bytes(data: PdfData, password: &[u8]) -> Result<Pdf, LoadPdfError> {
    // SAFETY: a `str` with other bytes is undefined only once it is read as characters. All that `new_with_password`
    // does with it is `as_bytes`, in the one version that `Cargo.toml` allows.
    Pdf::new_with_password(data, unsafe { str::from_utf8_unchecked(password) })
}

/// The standard security handler, in a revision from 2 to 4.
struct OldHandler {
    revision: u8,
    key_bytes: usize,
    /// The entry `O`: the user's password, encrypted with the owner's.
    owner_entry: [u8; 32],
}

impl OldHandler {
    /// The parser shows nothing of a file that it cannot decrypt, but this dictionary is never packed or encrypted.
    fn find(data: &[u8]) -> Option<Self> {
        /// How far the dictionary reaches from its filter's name, in bytes, and how many places are looked at.
        const REACH: usize = 2048;
        const MOST_NAMES: usize = 16;

        let is_whole = |&at: &usize| data.get(at + "/Standard".len()).is_some_and(|next| !next.is_ascii_alphabetic());
        memmem::rfind_iter(data, b"/Standard").filter(is_whole).take(MOST_NAMES).find_map(|at| {
            let (start, end) = (at.saturating_sub(REACH), data.len().min(at + REACH));
            let mut openings = memmem::rfind_iter(&data[start..at], b"<<").take(MOST_NAMES);
            openings.find_map(|opening| Self::of(&Dict::from_bytes(&data[start + opening..end])?))
        })
    }

    fn of(dict: &Dict) -> Option<Self> {
        let revision = dict.get("R").filter(|revision| (2..=4).contains(revision))?;
        let bits = match dict.get::<u8>("V")? {
            1 => 40,
            2 => dict.get("Length").unwrap_or(40),
            _ => dict.get("Length").unwrap_or(128),
        };
        let owner_entry = *dict.get::<object::String>("O")?.first_chunk()?;
        Some(Self { revision, key_bytes: usize::clamp(bits / 8, 5, 16), owner_entry })
    }

    /// Algorithm 7 of ISO 32000-2, 7.6.4.4.6. From a wrong password it makes another wrong one.
    fn user_password(&self, owner_password: &[u8]) -> Option<Vec<u8>> {
        let (hashes, rounds) = if self.revision == 2 { (0, 1) } else { (50, 20) };
        let padded: Vec<u8> = owner_password.iter().chain(PADDING).take(PADDING.len()).copied().collect();
        let mut hash = md5::compute(padded).0;
        for _ in 0..hashes {
            hash = md5::compute(&hash[..self.key_bytes]).0;
        }
        let mut password = self.owner_entry.to_vec();
        for round in (0..rounds).rev() {
            let key = hash.map(|byte| byte ^ round);
            Rc4::new_from_slice(&key[..self.key_bytes]).ok()?.apply_keystream(&mut password);
        }
        Some(password)
    }
}
