//! What kind of character something is.

/// Whether a character says nothing about its glyph.
pub(in crate::render) fn is_private(character: char) -> bool {
    matches!(character, '\0' | '\u{E000}'..='\u{F8FF}' | '\u{FFFC}'..='\u{FFFF}' | '\u{F0000}'..)
}

/// Whether a character has no ink of its own. A soft hyphen is among these, though a font may give it some.
pub(in crate::render) fn is_invisible(character: char) -> bool {
    let has_no_width = matches!(
        character,
        '\u{AD}' | '\u{34F}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}'
            | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' | '\u{E0000}'..='\u{E01EF}'
    );
    character.is_whitespace() || character.is_control() || has_no_width
}

/// Whether a character's glyph depends on its neighbours: in Arabic, the scripts of India and South-East Asia, and
/// their kin.
pub(in crate::render) fn needs_shaping(character: char) -> bool {
    matches!(
        character,
        '\u{620}'..='\u{65F}' | '\u{66E}'..='\u{6EF}' | '\u{6FA}'..='\u{77F}' | '\u{7C0}'..='\u{109F}'
            | '\u{1100}'..='\u{11FF}' | '\u{1700}'..='\u{1C4F}' | '\u{A800}'..='\u{AAFF}' | '\u{ABC0}'..='\u{ABFF}'
            | '\u{11000}'..='\u{11FFF}' | '\u{1E900}'..='\u{1E95F}'
    )
}

/// Whether setting one glyph after another, from the left, would get a character wrong.
pub(in crate::render) fn needs_layout(character: char) -> bool {
    let runs_leftwards = matches!(
        character,
        '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}' | '\u{10800}'..='\u{10FFF}'
            | '\u{1E800}'..='\u{1EFFF}'
    );
    runs_leftwards || needs_shaping(character)
}
