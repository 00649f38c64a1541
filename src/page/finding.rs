//! What a user, or a program, should hear about an input.

use std::fmt;

use crate::ccitt::Fault;

/// How much a [`Finding`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// Something was assumed or overruled, or may not look as expected.
    Note,
    /// Data outside the page, such as rows past a given height, was left out.
    Omission,
    /// Rows were damaged, or a page or a part of one was left out.
    Damage,
}

impl Severity {
    /// Its name in JSON and in Python.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Omission => "omission",
            Self::Damage => "damage",
        }
    }
}

/// Declares each kind in one place, with its severity and its name.
macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident: $severity:ident $name:literal,)*) => {
        /// What a [`Finding`] is about. A kind keeps its name and its severity in all later versions.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum FindingKind {
            $($(#[$doc])* $kind,)*
        }

        impl FindingKind {
            /// Every kind that this version knows.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// Its name in JSON and in Python.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }

            /// How much a finding of this kind matters.
            pub fn severity(self) -> Severity {
                match self {
                    $(Self::$kind => Severity::$severity,)*
                }
            }
        }
    };
}

kinds! {
    /// A raw stream fits several widths, and the usual one was taken.
    WidthAssumed: Note "width_assumed",
    /// The file states no resolution, or one that cannot be true, and a likely one was taken.
    ResolutionAssumed: Note "resolution_assumed",
    /// A TIFF tag is missing or does not fit the data, and the data was believed.
    WrongTag: Note "wrong_tag",
    /// The same, for the header of another format.
    WrongHeader: Note "wrong_header",
    /// The data ends without its end mark. All that is there was read.
    NoEndMark: Note "no_end_mark",
    /// Bytes that hold no page were ignored.
    TrailingBytes: Note "trailing_bytes",
    /// The file says that the page arrived with errors, or that its sender gave up.
    BadReception: Note "bad_reception",
    /// A thumbnail, a mask or a preview was not taken for a page.
    PreviewSkipped: Note "preview_skipped",
    /// Greys or colours became black and white.
    GreysReduced: Note "greys_reduced",
    /// They became a page that is nearly all white.
    NearlyWhite: Note "nearly_white",
    /// They became a page that is nearly all black.
    NearlyBlack: Note "nearly_black",
    /// Faint marks that look like writing were taken for dirt or for print from the back, and are not on the page.
    FaintMarksDropped: Note "faint_marks_dropped",
    /// The sheet fills under two thirds of a photo that was fitted, so its print is smaller than it need be.
    SheetSmall: Note "sheet_small",
    /// Straightening did not find one whole sheet, and kept more or all of the picture.
    SheetUnclear: Note "sheet_unclear",
    /// A font is not in the file, and another stands in for it.
    FontReplaced: Note "font_replaced",
    /// Characters were taken from one of the machine's fonts, so the page may differ on another machine.
    MachineFont: Note "machine_font",
    /// A check box or a radio button looks other than its value says, and is drawn as it looks.
    FieldConflict: Note "field_conflict",
    /// A comment, a field or a layer is set to print, but does not show on a screen, and is not drawn.
    NotShown: Note "not_shown",
    /// A comment, a field or a layer shows on a screen, but is set not to print, and is not drawn.
    NotPrinted: Note "not_printed",
    /// An option has no effect on this input.
    OptionIgnored: Note "option_ignored",
    /// The output is right, but its name or its format may mislead whoever opens it.
    OutputAdvice: Note "output_advice",
    /// Some or all fax machines will refuse the page.
    CallMayFail: Note "call_may_fail",
    /// The page takes over three minutes to send at 14,400 bit/s.
    LongCall: Note "long_call",
    /// A text is not in UTF-8 or UTF-16, and was read as Windows-1252.
    EncodingAssumed: Note "encoding_assumed",
    /// The page used up its share of the file's budget for repair, so some searches were shortened or left out.
    RepairCutShort: Note "repair_cut_short",
    /// The data goes on below the height that was given, and those rows were left out.
    ExtraRows: Omission "extra_rows",
    /// The page ends at a damaged row, and the bytes after that could not be read.
    UnreadBytes: Omission "unread_bytes",
    /// Rows were damaged, and all of them were repaired. A repair is a guess.
    RowsRepaired: Damage "rows_repaired",
    /// Rows were damaged, and some or all of them are blank or copies of another row.
    RowsLost: Damage "rows_lost",
    /// A page could not be read, and is not in the output.
    PageLost: Damage "page_lost",
    /// Data that could hold rows, pages or other files is missing or was not read.
    DataLeftOut: Damage "data_left_out",
    /// Text is missing from the page, or may show other characters than it should.
    TextLeftOut: Damage "text_left_out",
    /// A picture, or an image on a PDF page, is damaged or missing.
    ImageDamaged: Damage "image_damaged",
    /// Something else on a PDF page is damaged, missing or cannot be drawn.
    ContentLeftOut: Damage "content_left_out",
    /// A part of a PDF page is marked for redaction, but is still in the file. It is blacked out.
    RedactionPending: Damage "redaction_pending",
}

/// One thing to know about an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub kind: FindingKind,
    /// How much it matters, which follows from the kind.
    pub severity: Severity,
    /// The pages that it concerns, by their numbers in the input, from 1. It is empty if the finding concerns the
    /// output as a whole, and in the [`Report`](super::Report) of a single page.
    pub pages: Vec<u32>,
    /// A line for people, which does not name the file. The wording may change. From `convert` it is safe to print.
    pub text: String,
    pub(crate) detail: Detail,
}

/// The numbers in a finding's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    None,
    Count(usize),
    Rows(DamagedRows),
}

/// The damaged rows of one or more pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DamagedRows {
    pub(crate) repaired: usize,
    pub(crate) lost: usize,
    pub(crate) first_row: u32,
    pub(crate) fault: Option<Fault>,
}

impl Finding {
    pub(crate) fn new(kind: FindingKind, text: impl Into<String>) -> Self {
        Self { kind, severity: kind.severity(), pages: Vec::new(), text: text.into(), detail: Detail::None }
    }

    fn counting(kind: FindingKind, count: usize, text: String) -> Self {
        Self { detail: Detail::Count(count), ..Self::new(kind, text) }
    }

    pub(crate) fn width_assumed(width: u32) -> Self {
        let text = format!("the data does not show its width, so {width} was assumed");
        Self::counting(FindingKind::WidthAssumed, width as usize, text)
    }

    /// For a stream that ends after a whole row.
    pub(crate) fn no_end_mark() -> Self {
        Self::counting(FindingKind::NoEndMark, 0, "the stream has no end mark, so it may be cut short".into())
    }

    pub(crate) fn trailing_bytes(bytes: usize) -> Self {
        Self::counting(FindingKind::TrailingBytes, bytes, format!("{bytes} bytes after the end mark were ignored"))
    }

    pub(crate) fn extra_rows(rows: u32) -> Self {
        let text = format!("the data has {rows} more rows than the stated height; they were left out");
        Self::counting(FindingKind::ExtraRows, rows as usize, text)
    }

    pub(crate) fn unread_bytes(bytes: usize) -> Self {
        let text = format!("the page ends at its damaged row; {bytes} bytes after that could not be read");
        Self::counting(FindingKind::UnreadBytes, bytes, text)
    }

    pub(crate) fn repair_cut_short() -> Self {
        Self::new(FindingKind::RepairCutShort, "repair was cut short, because its budget for the file ran out")
    }

    /// `first_page` is named if the rows are those of several pages.
    pub(crate) fn damaged_rows(rows: DamagedRows, first_page: Option<u32>) -> Self {
        let DamagedRows { repaired, lost, first_row, fault } = rows;
        let were = |count| if count == 1 { "was" } else { "were" };
        let all = format!("{} damaged row{}", repaired + lost, if repaired + lost == 1 { "" } else { "s" });
        let fate = match (repaired, lost) {
            (_, 0) => format!("{all} {} repaired", were(repaired)),
            (0, _) => format!("{all} {} lost", were(lost)),
            _ => format!("of {all}, {repaired} {} repaired and {lost} lost", were(repaired)),
        };
        let page = first_page.map_or(String::new(), |page| format!(" of page {page}"));
        // Wrong bits can lie rows above the place where they show, so the fault is not pinned on this row.
        let cause = match fault {
            None => "",
            Some(Fault::Cut) => " (the data ends too soon)",
            Some(_) => " (the data has errors)",
        };
        let kind = if lost == 0 { FindingKind::RowsRepaired } else { FindingKind::RowsLost };
        Self {
            detail: Detail::Rows(rows),
            ..Self::new(kind, format!("{fate}, starting at row {first_row}{page}{cause}"))
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
