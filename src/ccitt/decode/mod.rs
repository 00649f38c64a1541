//! A stream to rows. Each file builds on those before it:
//!
//! | file | job |
//! |---|---|
//! | `codes` | the code words of one row, as the standards have them. Read this first |
//! | `modes` | plain two-dimensional rows, faster |
//! | `attempt` | one row, by whichever of the two can read it |
//! | `framing` | what stands between rows |
//! | `eols`, `lanes` | plain one-dimensional rows, several at once |
//! | `cursor` | one row after another, up to the first fault |
//! | `clean` | all rows of a clean stream |
//! | `trial` | which dialect the data is in |

mod attempt;
pub(super) mod clean;
pub(super) mod codes;
pub(super) mod cursor;
mod eols;
pub(super) mod framing;
mod lanes;
mod modes;
#[cfg(test)]
mod tests;
pub(super) mod trial;
