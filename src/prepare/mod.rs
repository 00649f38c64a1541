//! Greys to black and white, and fitting to a fax page.
//!
//! A fax machine takes black-and-white rows of 1,728 pixels at one of three resolutions. [`problems`] tells
//! what keeps a page from being sent, and [`fit`] makes a page that can be sent out of any picture.
//!
//! ```
//! use huff_fax::page::{GreyPage, Limits, Picture, Resolution};
//! use huff_fax::prepare::{self, Binarize};
//!
//! // A letter-size sheet of grey paper, scanned at 100 dpi, with a faint rule across it.
//! let mut greys = vec![170; 850 * 1100];
//! greys[850 * 500..850 * 501].fill(130);
//! let mut scan = GreyPage::new(850, 1100, greys)?;
//! scan.resolution = Resolution::new(100.0, 100.0);
//! assert_eq!(prepare::problems(850, 1100, scan.resolution).len(), 2);
//!
//! let page = prepare::fit(Picture::Grey(scan), None, Binarize::Document, &Limits::default())?;
//! assert_eq!((page.width(), page.resolution), (1728, Some(Resolution::FINE)));
//!
//! // The paper has become white, and the rule black.
//! let inked: Vec<_> = page.rows().filter(|row| row.iter().any(|&byte| byte != 0)).collect();
//! assert_eq!(inked, [[0xFF; 216]; 2]);
//! # Ok::<(), huff_fax::page::Error>(())
//! ```
//!
//! [`binarize`] takes the greys out of a picture without scaling it. [`square_pixels`] goes the other way: it
//! stretches a fax so that it looks right on a screen.

pub(crate) mod binarize;
mod cells;
pub(crate) mod dither;
mod document;
mod filter;
pub(crate) mod fit;
mod histogram;
mod hull;
mod ink;
pub(crate) mod label;
mod options;
mod percent;
mod regions;
pub(crate) mod resample;
mod rescaled;
mod rotate;
pub(crate) mod scale;
mod scene;
pub(crate) mod sendable;
mod straighten;
mod stretch;

pub use binarize::{Binarize, Contrast, binarize};
pub use fit::fit;
pub use options::Options;
pub use rotate::Rotation;
pub use sendable::{Problem, problems};
pub use stretch::square_pixels;
