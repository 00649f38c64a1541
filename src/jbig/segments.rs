//! Cuts what follows the header into stripes and marker segments (T.82, 6.2).

const ESC: u8 = 0xFF;

// What may follow ESC.
const STUFF: u8 = 0;
const SDNORM: u8 = 2;
const SDRST: u8 = 3;
const ABORT: u8 = 4;
const NEWLEN: u8 = 5;
const ATMOVE: u8 = 6;
const COMMENT: u8 = 7;

pub(super) enum Segment<'a> {
    Stripe(Stripe<'a>),
    /// NEWLEN: the true height.
    NewLength(u32),
    Move(Move),
    Comment,
}

/// ATMOVE: from a row of the next stripe on, the template's adaptive pixel lies elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Move {
    /// Counted from the top of the stripe.
    pub(super) row: u32,
    pub(super) offset: Offset,
}

/// Where the adaptive pixel lies, seen from the pixel being decoded. All 0 stands for its usual place.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Offset {
    pub(super) left: i8,
    pub(super) up: u8,
}

/// A stripe data entity, SDE: the arithmetic code of some rows.
pub(super) struct Stripe<'a> {
    /// The code as it is stored, with STUFF after each byte that equals ESC.
    stuffed: &'a [u8],
    pub(super) end: End,
    /// It holds a marker that has no place in a stripe.
    pub(super) has_stray_marker: bool,
}

/// How a stripe ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// SDNORM.
    Normal,
    /// SDRST: the next stripe is coded as if it were the top of the page.
    Reset,
    /// ABORT.
    Abort,
    /// The data stops.
    Cut,
}

impl<'a> Stripe<'a> {
    /// The stripe that `data` starts with, and what follows its marker.
    fn split(data: &'a [u8]) -> (Self, &'a [u8]) {
        let mut has_stray_marker = false;
        let mut from = 0;
        while let Some(skipped) = data[from..].iter().position(|&byte| byte == ESC) {
            let at = from + skipped;
            from = at + 1;
            let end = match data.get(from) {
                Some(&SDNORM) => End::Normal,
                Some(&SDRST) => End::Reset,
                Some(&ABORT) => End::Abort,
                Some(&STUFF) => continue,
                Some(_) => {
                    has_stray_marker = true;
                    continue;
                }
                None => return (Self { stuffed: &data[..at], end: End::Cut, has_stray_marker }, &[]),
            };
            return (Self { stuffed: &data[..at], end, has_stray_marker }, &data[at + 2..]);
        }
        (Self { stuffed: data, end: End::Cut, has_stray_marker }, &[])
    }

    /// Whether the encoder got to the end of the stripe.
    pub(super) fn is_finished(&self) -> bool {
        matches!(self.end, End::Normal | End::Reset)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.stuffed.iter().all(|&byte| byte == 0)
    }

    /// The code without its stuffing, and without the zeros at its end, which an encoder is free to leave out.
    pub(super) fn code(&self) -> Vec<u8> {
        let mut pieces = self.stuffed.split_inclusive(|&byte| byte == ESC);
        let mut code = Vec::with_capacity(self.stuffed.len());
        code.extend(pieces.next().unwrap_or_default());
        pieces.for_each(|piece| code.extend(&piece[1..]));
        code.truncate(code.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
        code
    }
}

/// The segments of the data, up to its end: only the height tells where an image stops.
#[derive(Clone)]
pub(super) struct Segments<'a> {
    rest: &'a [u8],
}

impl<'a> Segments<'a> {
    /// Starts at byte `start`, or at the end if the data is shorter.
    pub(super) fn new(data: &'a [u8], start: usize) -> Self {
        Self { rest: data.get(start..).unwrap_or_default() }
    }

    /// The bytes after the last segment taken.
    pub(super) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Whether a whole marker or marker segment comes next, and not the code of a stripe.
    pub(super) fn is_at_marker(&self) -> bool {
        let is_code = |segment| matches!(segment, Segment::Stripe(stripe) if !stripe.stuffed.is_empty());
        self.rest.starts_with(&[ESC]) && !self.clone().next().is_some_and(is_code)
    }
}

impl<'a> Iterator for Segments<'a> {
    type Item = Segment<'a>;

    fn next(&mut self) -> Option<Segment<'a>> {
        let (segment, rest) = match *self.rest {
            [] => return None,
            [ESC, NEWLEN, a, b, c, d, ref rest @ ..] => (Segment::NewLength(u32::from_be_bytes([a, b, c, d])), rest),
            [ESC, ATMOVE, a, b, c, d, tx, ty, ref rest @ ..] => {
                let offset = Offset { left: tx.cast_signed(), up: ty };
                (Segment::Move(Move { row: u32::from_be_bytes([a, b, c, d]), offset }), rest)
            }
            [ESC, COMMENT, a, b, c, d, ref rest @ ..] if u32::from_be_bytes([a, b, c, d]) as usize <= rest.len() => {
                (Segment::Comment, &rest[u32::from_be_bytes([a, b, c, d]) as usize..])
            }
            _ => {
                let (stripe, rest) = Stripe::split(self.rest);
                (Segment::Stripe(stripe), rest)
            }
        };
        self.rest = rest;
        Some(segment)
    }
}
