//! A stream to rows. Each file builds on those before it:
//!
//! | file | job |
//! |---|---|
//! | `codes` | the code words of one row |
//! | `framing` | what stands between rows |
//! | `cursor` | one row after another, up to the first fault |
//! | `trial` | which dialect the data is in |

pub(super) mod clean;
pub(super) mod codes;
pub(super) mod cursor;
pub(super) mod framing;
pub(super) mod trial;
