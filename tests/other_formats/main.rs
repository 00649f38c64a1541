//! JBIG, SFF and CALS, and the files that are refused by name.

mod jbig;
mod reference;

#[cfg(feature = "formats")]
mod cals;
#[cfg(feature = "formats")]
mod files;
#[cfg(feature = "formats")]
mod foreign;
#[cfg(feature = "formats")]
mod jbig_files;
#[cfg(feature = "formats")]
mod peers;
#[cfg(feature = "formats")]
mod sff;
