//! What becomes of scans and photos, which are drawn and spoiled here.
#![cfg(feature = "formats")]

mod areas;
mod colour;
mod contrast;
mod draw;
mod straighten;
mod tables;
mod writing;
