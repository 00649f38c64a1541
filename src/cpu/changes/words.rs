//! The plain twins, for processors without vectors. They take 64 pixels at a time.

#[inline(always)]
pub(super) fn find_changes(pixels: &[u8], white: u8, changes: &mut [u32]) -> usize {
    let (words, tail) = pixels.as_chunks::<8>();
    let mut last = [white; 8];
    last.iter_mut().zip(tail).for_each(|(last, byte)| *last = *byte);
    let (mut len, mut start, mut before) = (0, 0, u64::from(white));
    for word in words.iter().chain((!tail.is_empty()).then_some(&last)) {
        let word = u64::from_be_bytes(*word);
        let mut edges = word ^ (word >> 1 | before << 63);
        before = word;
        if edges != 0 {
            edges = edges.reverse_bits();
            let mut at = len;
            len += edges.count_ones() as usize;
            // Taking several at a time, wanted or not, saves most of the mispredicted loop exits.
            while at < len {
                for slot in &mut changes[at..at + 8] {
                    *slot = start + edges.trailing_zeros();
                    edges &= edges.wrapping_sub(1);
                }
                at += 8;
            }
        }
        start += 64;
    }
    len
}

#[inline(always)]
pub(super) fn count_white(pixels: &[u8], white: u8) -> usize {
    let whole = 8 * pixels.as_chunks().0.iter().take_while(|&&word| word == [white; 8]).count();
    whole + pixels[whole..].iter().take_while(|&&byte| byte == white).count()
}
