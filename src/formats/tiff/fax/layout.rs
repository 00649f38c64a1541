//! How a fax page is coded and cut up: all that must be settled before it can be painted.

use crate::ccitt::{Coding, Params, Probe};
use crate::formats::tiff::compression;
use crate::formats::tiff::grid::{Grid, strip_height};
use crate::formats::tiff::stored::Stored;
use crate::formats::tiff::tags::Tags;
use crate::page::{Error, Limits};

pub(super) struct Layout {
    pub(super) settings: Settings,
    pub(super) pieces: Pieces,
}

/// How each strip or tile is coded.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Settings {
    pub(super) params: Params,
    pub(super) word_aligned: bool,
}

pub(super) enum Pieces {
    /// One for each strip of the file. Rows that they fall short of the page's height are missing.
    Strips(Vec<Rows>),
    Tiles(Grid),
}

/// The rows to take from a strip.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rows {
    Exactly(u32),
    /// As many as its data has.
    All,
}

impl Settings {
    /// What the tags state. It is of no use unless they name a fax coding and a width.
    pub(super) fn stated(tags: &Tags) -> Self {
        let coding = match tags.compression {
            compression::T6 => Coding::Mmr,
            compression::T4 if tags.is_two_dimensional() => Coding::Mr,
            _ => Coding::Mh,
        };
        let params = Params {
            bit_order: tags.bit_order,
            end_of_line: tags.compression == compression::T4,
            encoded_byte_align: tags.compression == compression::MH,
            ..Params::new(coding, tags.tile.map_or(tags.width, |(width, _)| width))
        };
        Self::new(params, tags.compression == compression::MH_WORDS)
    }

    pub(super) fn new(params: Params, word_aligned: bool) -> Self {
        // Where the height is known, rows after an RTC inside a strip still belong to the page.
        let end_of_block = params.coding() == Coding::Mmr;
        Self { params: Params { rows: 0, end_of_block, ..params }, word_aligned }
    }

    pub(super) fn probe(&self) -> Result<Probe, Error> {
        Ok(Probe::new(&self.params, self.word_aligned)?)
    }
}

impl Layout {
    /// What the tags state, if they name a fax coding and a width.
    pub(super) fn stated(page: &Stored, limits: &Limits) -> Result<Option<Self>, Error> {
        if !page.tags.is_ccitt() || page.tags.width == 0 {
            return Ok(None);
        }
        Ok(Some(Self { settings: Settings::stated(&page.tags), pieces: Pieces::stated(page, limits)? }))
    }

    pub(super) fn width(&self) -> u32 {
        match &self.pieces {
            Pieces::Strips(_) => self.settings.params.columns,
            Pieces::Tiles(grid) => grid.width,
        }
    }
}

impl Pieces {
    pub(super) fn stated(page: &Stored, limits: &Limits) -> Result<Self, Error> {
        if page.tags.tile.is_some() {
            return Grid::stated(page, limits).map(Self::Tiles);
        }
        // Receivers that stop early never go back to fill in the height.
        let rows = |rows| if page.tags.height == 0 { Rows::All } else { Rows::Exactly(rows) };
        Ok(Self::Strips(stated_rows(page).map(rows).collect()))
    }
}

/// The rows that the tags give each strip: none, if it lies below the page.
pub(super) fn stated_rows(page: &Stored) -> impl Iterator<Item = u32> {
    let (most, mut left) = (strip_height(page), page.tags.height);
    page.chunks().map(move |_| {
        let rows = most.min(left);
        left -= rows;
        rows
    })
}
