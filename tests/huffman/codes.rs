//! Code construction: Huffman lengths, caps, canonical words, Fibonacci and Varn codes.

use std::num::NonZeroU64;

use huff_fax::huffman::{CodeError, Limit, VarnCode, canonical_codes, fibonacci, limited_lengths, optimal_lengths};
use proptest::collection::vec;
use proptest::prelude::*;

fn cost(weights: &[f64], lengths: &[u32]) -> f64 {
    weights.iter().zip(lengths).map(|(weight, &length)| weight * f64::from(length)).sum()
}

fn kraft_sum(lengths: &[u32]) -> f64 {
    lengths.iter().filter(|&&length| length > 0).map(|&length| 0.5_f64.powi(length as i32)).sum()
}

/// The least cost over every choice of lengths that fits in `room` words of the greatest length.
fn brute_force(weights: &[f64], max_length: u32, room: u32) -> f64 {
    let Some((weight, rest)) = weights.split_first() else { return 0.0 };
    let costs = (1..=max_length).filter_map(|length| {
        let room = room.checked_sub(1 << (max_length - length))?;
        Some(weight * f64::from(length) + brute_force(rest, max_length, room))
    });
    costs.fold(f64::INFINITY, f64::min)
}

fn fibonacci_numbers(count: usize) -> Vec<f64> {
    std::iter::successors(Some((1.0, 1.0)), |&(a, b)| Some((b, a + b))).map(|(a, _)| a).take(count).collect()
}

/// Whole weights of very different sizes, so that trees are deep.
fn weights(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<f64>> {
    vec((1..8_u32, 0..20_u32).prop_map(|(digit, shift)| f64::from(digit << shift)), count)
}

#[test]
fn textbook_weights_give_textbook_lengths() {
    assert_eq!(optimal_lengths(&[1.0, 2.0, 3.0, 5.0, 8.0]).unwrap(), [4, 4, 3, 2, 1]);
    let weights = [0.5, 0.25, 0.125, 0.125];
    let lengths = optimal_lengths(&weights).unwrap();
    assert_eq!(lengths, [1, 2, 3, 3]);
    assert_eq!(cost(&weights, &lengths), 1.75);
}

#[test]
fn unused_symbols_get_no_word_and_a_lone_symbol_gets_one_bit() {
    assert_eq!(optimal_lengths(&[]).unwrap(), [0; 0]);
    assert_eq!(optimal_lengths(&[0.0, -0.0]).unwrap(), [0, 0]);
    assert_eq!(limited_lengths(&[0.0, 7.0, 0.0], 1, Limit::Halving).unwrap(), [0, 1, 0]);
    let words = canonical_codes(&[0, 1, 0]).unwrap();
    assert_eq!(words.iter().map(ToString::to_string).collect::<Vec<_>>(), ["", "0", ""]);
}

#[test]
fn fibonacci_weights_make_a_deep_tree_that_both_cures_flatten() {
    for count in [19, 24, 30, 70] {
        let weights = fibonacci_numbers(count);
        assert_eq!(optimal_lengths(&weights).unwrap().into_iter().max(), Some(count as u32 - 1));
        for limit in [Limit::Optimal, Limit::Halving] {
            let lengths = limited_lengths(&weights, 16, limit).unwrap();
            assert!(lengths.iter().all(|length| (1..=16).contains(length)));
            assert_eq!(kraft_sum(&lengths), 1.0);
        }
    }
}

#[test]
fn halving_rounds_down_and_keeps_the_order_of_fractions() {
    // 1, 2, 3, 5, 8 becomes 1, 1, 1, 2, 4, whose tree is 3 deep.
    assert_eq!(limited_lengths(&[1.0, 2.0, 3.0, 5.0, 8.0], 3, Limit::Halving).unwrap(), [3, 3, 3, 3, 1]);
    assert_eq!(limited_lengths(&[0.01, 0.02, 0.04, 0.08, 0.85], 3, Limit::Halving).unwrap(), [3, 3, 3, 3, 1]);
    assert_eq!(limited_lengths(&[5e-324, 1e-100, 1.0, 1e200], 2, Limit::Halving).unwrap(), [2; 4]);
}

#[test]
fn large_alphabets_work() {
    let weights: Vec<_> = (1..=200_000).map(f64::from).collect();
    assert_eq!(kraft_sum(&optimal_lengths(&weights).unwrap()), 1.0);
    let lengths = limited_lengths(&weights[..1 << 16], 16, Limit::Optimal).unwrap();
    assert!(canonical_codes(&lengths).unwrap().iter().map(|word| word.bits()).eq(0..=u16::MAX));
}

#[test]
fn impossible_codes_are_errors() {
    for weight in [f64::NAN, f64::INFINITY, f64::MAX, -1.0] {
        assert!(matches!(optimal_lengths(&[1.0, weight]), Err(CodeError::Weight { symbol: 1, .. })));
    }
    for length in [0, 17, u32::MAX] {
        assert_eq!(limited_lengths(&[1.0], length, Limit::Optimal), Err(CodeError::Length { length }));
    }
    for limit in [Limit::Optimal, Limit::Halving] {
        let message = limited_lengths(&[1.0; 5], 2, limit).unwrap_err().to_string();
        assert_eq!(message, "a maximum length of 2 is too small for 5 symbols: they need at least 3 bits");
    }
    assert_eq!(canonical_codes(&[1, 17]), Err(CodeError::Length { length: 17 }));
    assert_eq!(canonical_codes(&[1, 2, 2, 3]), Err(CodeError::Oversubscribed { length: 3 }));
}

#[test]
fn fibonacci_words_are_the_standard_ones() {
    let spell = |number| fibonacci::encode(NonZeroU64::new(number).unwrap()).map(|bit| if bit { '1' } else { '0' });
    assert_eq!(
        [1, 2, 3, 4, 12].map(|number| spell(number).collect::<String>()),
        ["11", "011", "0011", "1011", "101011"]
    );
    assert_eq!(fibonacci::decode(fibonacci::encode(NonZeroU64::MAX)), Some(NonZeroU64::MAX));
}

#[test]
fn unfinished_and_oversized_fibonacci_words_give_nothing() {
    assert_eq!(fibonacci::decode([]), None);
    assert_eq!(fibonacci::decode([true, false, true]), None);
    assert_eq!(fibonacci::decode(std::iter::repeat(false)), None);
    assert_eq!(fibonacci::decode([[false, true]; 46].concat().into_iter().chain([true])), None);
}

#[test]
fn varn_codes_have_the_known_costs() {
    let total = |costs: &[f64], symbols| VarnCode::new(costs, symbols).unwrap().total_cost();
    let costs = [2.0, 3.0, 3.0, 5.0];
    assert_eq!([4, 7, 13, 16, 31].map(|symbols| total(&costs, symbols)), [13.0, 32.0, 76.0, 101.0, 241.0]);
    assert_eq!([2, 3, 5, 8, 13, 21].map(|symbols| total(&[1.0, 2.0], symbols)), [3.0, 7.0, 17.0, 35.0, 70.0, 134.0]);
    assert_eq!(format!("{:.3}", VarnCode::new(&costs, 13).unwrap().root()), "0.631");
    assert!((VarnCode::new(&[1.0, 1.0], 8).unwrap().lower_bound() - 3.0).abs() < 1e-12);
}

#[test]
fn impossible_varn_codes_are_errors() {
    let error = |costs: &[f64], symbols| VarnCode::new(costs, symbols).unwrap_err();
    assert!(error(&[2.0, 3.0, 3.0, 5.0], 12).to_string().ends_with("the nearest sizes that work are 10 and 13"));
    for symbols in 0..4 {
        assert!(error(&[2.0, 3.0, 3.0, 5.0], symbols).to_string().ends_with("the nearest size that works is 4"));
    }
    assert_eq!(error(&[], 1), CodeError::TooFewLetters { letters: 0 });
    assert_eq!(error(&[1.0], 1), CodeError::TooFewLetters { letters: 1 });
    for cost in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(error(&[1.0, cost], 2), CodeError::Cost { letter: 1, .. }));
    }
    assert_eq!(error(&[1.0, 2.0], usize::MAX), CodeError::TooManySymbols { symbols: usize::MAX });
    assert_eq!(error(&[1.0, 1e9], 1026), CodeError::WordTooLong { symbols: 1026 });

    let code = VarnCode::new(&[1.0, 2.0], 3).unwrap();
    assert_eq!(code.encode(&[3]), Err(CodeError::UnknownSymbol { symbol: 3, symbols: 3 }));
    assert_eq!(code.decode(&[2]), Err(CodeError::UnknownLetter { letter: 2, letters: 2 }));
    assert_eq!(code.decode(&[1, 0]), Err(CodeError::UnfinishedWord { symbols: 1 }));
}

proptest! {
    #![proptest_config(crate::seeded(256))]

    #[test]
    fn package_merge_equals_brute_force(weights in weights(2..9), max_length in 3..6_u32) {
        let lengths = limited_lengths(&weights, max_length, Limit::Optimal).unwrap();
        prop_assert!(lengths.iter().all(|&length| length <= max_length));
        prop_assert_eq!(cost(&weights, &lengths), brute_force(&weights, max_length, 1 << max_length));
    }

    #[test]
    fn huffman_equals_brute_force(weights in weights(2..7)) {
        prop_assert_eq!(cost(&weights, &optimal_lengths(&weights).unwrap()), brute_force(&weights, 5, 1 << 5));
    }

    #[test]
    fn package_merge_is_never_worse_than_halving(weights in weights(2..65), max_length in 6..=16_u32) {
        let [best, halved] =
            [Limit::Optimal, Limit::Halving].map(|limit| limited_lengths(&weights, max_length, limit).unwrap());
        prop_assert!(best.iter().chain(&halved).all(|length| (1..=max_length).contains(length)));
        prop_assert_eq!([kraft_sum(&best), kraft_sum(&halved)], [1.0; 2]);
        prop_assert!(cost(&weights, &best) <= cost(&weights, &halved));
    }

    #[test]
    fn rounding_never_breaks_a_code(exponents in vec(-320..200, 2..33), max_length in 5..9_u32) {
        let weights: Vec<f64> = exponents.iter().map(|exponent| format!("1e{exponent}").parse().unwrap()).collect();
        for limit in [Limit::Optimal, Limit::Halving] {
            let lengths = limited_lengths(&weights, max_length, limit).unwrap();
            prop_assert!(lengths.iter().all(|length| (1..=max_length).contains(length)));
            prop_assert_eq!(kraft_sum(&lengths), 1.0);
        }
    }

    #[test]
    fn canonical_words_are_in_order_and_prefix_free(weights in weights(1..100)) {
        let lengths = limited_lengths(&weights, 16, Limit::Optimal).unwrap();
        let mut words: Vec<_> = canonical_codes(&lengths).unwrap().iter().map(ToString::to_string).collect();
        prop_assert!(words.iter().map(|word| word.len() as u32).eq(lengths));
        words.sort_by_key(String::len);
        prop_assert!(words.windows(2).all(|pair| pair[0] < pair[1] && !pair[1].starts_with(&pair[0])));
    }

    #[test]
    fn fibonacci_words_follow_each_other(numbers in vec((any::<u64>(), 0..64), 0..20)) {
        let numbers: Vec<_> = numbers.iter().filter_map(|(number, shift)| NonZeroU64::new(number >> shift)).collect();
        let mut bits = numbers.iter().flat_map(|&number| fibonacci::encode(number));
        prop_assert_eq!(std::iter::from_fn(|| fibonacci::decode(&mut bits)).collect::<Vec<_>>(), numbers.clone());
    }

    #[test]
    fn varn_messages_come_back(
        costs in vec(0.25..9.0, 2..6),
        splits in 1..40_usize,
        picks in vec(0..999_usize, 0..30),
    ) {
        let symbols = 1 + splits * (costs.len() - 1);
        let code = VarnCode::new(&costs, symbols).unwrap();
        prop_assert_eq!(code.words().len(), symbols);
        prop_assert!(code.words().all(|(word, cost)| cost == word.iter().map(|&letter| costs[letter]).sum::<f64>()));
        prop_assert!(code.lower_bound() <= code.average_cost() + 1e-9);
        let message: Vec<_> = picks.iter().map(|pick| pick % symbols).collect();
        prop_assert_eq!(code.decode(&code.encode(&message).unwrap()).unwrap(), message);
    }
}
