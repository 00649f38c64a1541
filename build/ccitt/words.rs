//! Reads and checks a table of code words.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

const MAX_BITS: usize = 16;

/// One line of a table.
#[derive(Clone)]
pub struct Word {
    pub name: String,
    pub bits: u32,
    pub len: u32,
    /// File and line, for messages.
    place: String,
}

impl Word {
    /// Whether `len` bits of a stream start with this word.
    pub fn starts(&self, bits: u32, len: u32) -> bool {
        self.len <= len && (bits & ((1 << len) - 1)) >> (len - self.len) == self.bits
    }

    pub fn code(&self) -> String {
        format!("Code::new({}, {})", self.bits, self.len)
    }
}

/// Reads a table that must define each of `names` once, and returns its words in that order.
pub fn read<N: ToString>(folder: &Path, file: &str, names: impl IntoIterator<Item = N>) -> Result<Vec<Word>, String> {
    let path = folder.join(file);
    let text = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    let names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    let mut words: HashMap<&str, Word> = HashMap::new();
    for (line, number) in text.trim_start_matches('\u{feff}').lines().zip(1..) {
        let place = format!("{}:{number}", path.display());
        let (name, code) = match line.split('#').next().unwrap_or("").split_whitespace().collect::<Vec<_>>()[..] {
            [] => continue,
            [name, code] if code.bytes().all(|bit| matches!(bit, b'0' | b'1')) => (name, code),
            _ => return Err(format!("{place}: expected a name and a code word of 0s and 1s")),
        };
        if code.len() > MAX_BITS {
            return Err(format!("{place}: {code} is longer than {MAX_BITS} bits"));
        }
        if !names.iter().any(|known| known == name) {
            return Err(format!("{place}: {name} does not belong in this table"));
        }
        if let Some(first) = words.get(name) {
            return Err(format!("{place}: {name} is a duplicate of {}", first.place));
        }
        let bits = code.bytes().fold(0, |bits, bit| bits << 1 | u32::from(bit - b'0'));
        words.insert(name, Word { name: name.into(), bits, len: code.len() as u32, place });
    }
    let mut ordered: Vec<Word> = Vec::new();
    for name in &names {
        let place = ordered.last().map_or(format!("{}:1", path.display()), |word| word.place.clone());
        ordered.push(words.remove(name.as_str()).ok_or(format!("{place}: {name} is missing after this line"))?);
    }
    Ok(ordered)
}

pub fn check_prefix_free(words: &[Word]) -> Result<(), String> {
    for (i, word) in words.iter().enumerate() {
        if let Some(other) = words[..i].iter().find(|o| o.starts(word.bits, word.len) || word.starts(o.bits, o.len)) {
            return Err(format!(
                "{}: the code for {} clashes with that for {} at {}: one is a prefix of the other",
                word.place, word.name, other.name, other.place
            ));
        }
    }
    Ok(())
}

/// Checks that a look-up of `bits` bits is enough to tell all `words`.
pub fn check_fits(words: &[Word], bits: u32) -> Result<(), String> {
    match words.iter().find(|word| word.len > bits) {
        Some(word) => Err(format!("{}: the decoder looks up only {bits} bits of this kind of code", word.place)),
        None => Ok(()),
    }
}
