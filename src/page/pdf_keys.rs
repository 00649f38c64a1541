//! The names under which our own PDFs keep what is known of a page. Their writer and their reader share them.

/// The document's Producer.
pub(crate) const PRODUCER: &str = "huff-fax";
/// The page's one image.
pub(crate) const IMAGE: &str = "Fax";
/// A dictionary in the page's, which holds the keys below.
pub(crate) const OWN: &str = "HuffFax_Page";
/// The image's width and height, and its dots per inch across and down.
pub(crate) const SIZE: &str = "Size";
pub(crate) const RESOLUTION: &str = "Resolution";
pub(crate) const SENDER: &str = "Sender";
/// In TIFF's form.
pub(crate) const DATE: &str = "Date";
