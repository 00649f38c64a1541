//! tmp
use super::decode::cursor::Cursor;
use super::Error;
pub(super) fn repair(cursor: &mut Cursor, data: &[u8], emit: &mut dyn FnMut(&[u32], bool) -> Result<(), Error>) -> Result<(usize,bool), Error> { todo!() }
