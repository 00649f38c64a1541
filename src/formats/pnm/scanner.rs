//! The bytes, words and numbers of a Netpbm stream.

use std::io::{self, BufRead, Read};

use crate::formats::refusal::cut_short;
use crate::page::Error;
use crate::page::grey::grow;

pub(super) struct Scanner<R> {
    pub(super) input: R,
    /// The name to use in errors.
    pub(super) format: &'static str,
}

impl<R: BufRead> Scanner<R> {
    /// Replaces `out` with the next `count` bytes. It grows only as they arrive, and is never zeroed first.
    pub(super) fn read_bytes(&mut self, count: usize, out: &mut Vec<u8>) -> Result<(), Error> {
        out.clear();
        while out.len() < count {
            grow(out, 1, count);
            let step = out.capacity().min(count) - out.len();
            if self.input.by_ref().take(step as u64).read_to_end(out)? < step {
                return Err(cut_short(self.format));
            }
        }
        Ok(())
    }

    /// Reads a decimal number, up to the white space or comment that follows it.
    pub(super) fn number(&mut self, what: &str) -> Result<u32, Error> {
        self.skip_blanks()?.ok_or_else(|| cut_short(self.format))?;
        let mut number = 0u32;
        while let Some(byte) = self.peek()?.filter(|&byte| !is_space(byte) && byte != b'#') {
            if !byte.is_ascii_digit() {
                return Err(self.error(format!("'{}' stands where a {what} should be", byte.escape_ascii())));
            }
            let longer = number.checked_mul(10).and_then(|tens| tens.checked_add((byte - b'0').into()));
            number = longer.ok_or_else(|| self.error(format!("the {what} is too large")))?;
            self.input.consume(1);
        }
        Ok(number)
    }

    /// Reads a word of a PAM header. One that is longer than any known word is cut.
    pub(super) fn word(&mut self) -> Result<String, Error> {
        self.skip_blanks()?.ok_or_else(|| cut_short(self.format))?;
        let mut word = String::new();
        while word.len() < 32 && self.peek()?.is_some_and(|byte| !is_space(byte)) {
            word.push(self.byte()?.into());
        }
        Ok(word)
    }

    /// Passes over white space and comments, and shows the byte after them.
    pub(super) fn skip_blanks(&mut self) -> io::Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b'#') => self.skip_comment()?,
                Some(byte) if is_space(byte) => self.input.consume(1),
                next => return Ok(next),
            }
        }
    }

    pub(super) fn skip_comment(&mut self) -> io::Result<()> {
        while !matches!(self.peek()?, None | Some(b'\n' | b'\r')) {
            self.input.consume(1);
        }
        Ok(())
    }

    pub(super) fn skip_if(&mut self, byte: u8) -> io::Result<()> {
        if self.peek()? == Some(byte) {
            self.input.consume(1);
        }
        Ok(())
    }

    pub(super) fn byte(&mut self) -> Result<u8, Error> {
        let byte = self.peek()?.ok_or_else(|| cut_short(self.format))?;
        self.input.consume(1);
        Ok(byte)
    }

    pub(super) fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => return result.map(|buffer| buffer.first().copied()),
            }
        }
    }

    pub(super) fn error(&self, cause: impl ToString) -> Error {
        Error::malformed(self.format, cause)
    }
}

/// White space as C has it, which includes the vertical tab.
pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
