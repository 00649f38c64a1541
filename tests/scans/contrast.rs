//! `Contrast`, with each method.

use huff_fax::prepare::{Binarize, Contrast};

use crate::draw::*;

#[test]
fn contrast_acts_on_every_method() {
    for method in [Binarize::Threshold, Binarize::Document, Binarize::Photo] {
        let soft = || scan(2.0, blurred(4, |x, y| text(x, y, PRINT)));
        let [lighter, normal, darker] = [Contrast::Lighter, Contrast::Normal, Contrast::Darker]
            .map(|contrast| ink(&convert(soft(), method, contrast), |_, _| true));
        assert!(1.05 * lighter < normal && 1.05 * normal < darker, "{method:?}: {lighter}, {normal}, {darker}");
    }
}

#[test]
fn contrast_moves_the_threshold_and_leaves_black_and_white() {
    for (contrast, first_white) in [(Contrast::Lighter, 98), (Contrast::Normal, 128), (Contrast::Darker, 158)] {
        let ramp = convert(picture(|x, _| f64::from(x)), Binarize::Threshold, contrast);
        assert_eq!((0..WIDTH).position(|x| !is_black(&ramp, x, 0)), Some(first_white));
        let dithered = convert(picture(|x, _| f64::from(x)), Binarize::Photo, contrast);
        assert_eq!((ink_within(&dithered, 0..1, 0..HEIGHT), ink_within(&dithered, 255..WIDTH, 0..HEIGHT)), (1.0, 0.0));
    }
}
