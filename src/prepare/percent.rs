//! Percentages of grey levels and of counts.

/// So many percent of a level, up to 255.
#[inline(always)]
pub(super) fn percent(level: u8, percent: u8) -> u8 {
    (u16::from(level) * u16::from(percent) / 100).min(255) as u8
}

/// Whether more than `percent` of the `items` pass the `test`.
pub(super) fn more_than<T>(percent: u8, items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> bool {
    let (mut passed, mut all) = (0_u64, 0);
    for item in items {
        passed += u64::from(test(item));
        all += 1;
    }
    100 * passed > u64::from(percent) * all
}
