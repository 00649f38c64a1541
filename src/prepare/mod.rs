//! Greys to black and white, and fitting to a fax page.
