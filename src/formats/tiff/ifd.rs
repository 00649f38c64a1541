//! Lays out a directory in little-endian TIFF.

/// The start of a file whose first directory follows at once.
pub(super) const HEADER: [u8; 8] = *b"II*\0\x08\0\0\0";

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Short(u16),
    Shorts([u16; 2]),
    Long(u32),
    Rational(u32, u32),
    /// Text, without the NUL that ends it.
    Ascii(&'a [u8]),
    /// The offset of the byte after the directory and its values.
    DataOffset,
}

impl Value<'_> {
    /// The bytes that follow the directory, because they do not fit the entry. Each value starts on a word.
    fn len_outside(self) -> usize {
        match self {
            Self::Rational(..) => 8,
            Self::Ascii(text) if text.len() >= 4 => (text.len() + 1).next_multiple_of(2),
            _ => 0,
        }
    }
}

/// Where the value of entry number `index` stands, from the start of its directory.
pub(super) fn value_position(index: usize) -> u64 {
    2 + 12 * index as u64 + 8
}

/// Where the link to the next directory stands.
pub(super) fn link_position(entries: &[(u16, Value)]) -> u64 {
    2 + 12 * entries.len() as u64
}

/// The length of a directory and its values.
pub(super) fn len(entries: &[(u16, Value)]) -> u64 {
    link_position(entries) + 4 + entries.iter().map(|(_, value)| value.len_outside() as u64).sum::<u64>()
}

/// A directory that stands at `offset`, followed by its values. The entries must be in the order of their tags.
pub(super) fn to_bytes(entries: &[(u16, Value)], offset: u32, next: u32) -> Vec<u8> {
    let values_offset = offset + link_position(entries) as u32 + 4;
    let (mut bytes, mut values) = ((entries.len() as u16).to_le_bytes().to_vec(), Vec::<u8>::new());
    for &(tag, value) in entries {
        let (outside, end) = (values_offset + values.len() as u32, values.len() + value.len_outside());
        let (kind, count, field): (u16, u32, u32) = match value {
            Value::Short(value) => (3, 1, value.into()),
            Value::Shorts([first, second]) => (3, 2, u32::from(second) << 16 | u32::from(first)),
            Value::Long(value) => (4, 1, value),
            Value::DataOffset => (4, 1, offset + len(entries) as u32),
            Value::Rational(numerator, denominator) => {
                values.extend([numerator, denominator].map(u32::to_le_bytes).as_flattened());
                (5, 1, outside)
            }
            Value::Ascii(text) if value.len_outside() == 0 => {
                (2, text.len() as u32 + 1, text.iter().rfold(0, |field, &byte| field << 8 | u32::from(byte)))
            }
            Value::Ascii(text) => {
                values.extend(text);
                values.resize(end, 0);
                (2, text.len() as u32 + 1, outside)
            }
        };
        bytes.extend([tag, kind].map(u16::to_le_bytes).as_flattened());
        bytes.extend([count, field].map(u32::to_le_bytes).as_flattened());
    }
    bytes.extend(next.to_le_bytes());
    bytes.extend(values);
    bytes
}
