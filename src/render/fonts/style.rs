//! What a font should look like.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::render) enum Family {
    #[default]
    Sans,
    Serif,
    Mono,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::render) struct Style {
    pub(in crate::render) family: Family,
    pub(in crate::render) is_bold: bool,
    pub(in crate::render) is_italic: bool,
    /// The end of the name of the machine's fonts for this language, such as "JP". One character has different forms in
    /// Japan, Korea and China.
    pub(in crate::render) region: Option<&'static str>,
}
