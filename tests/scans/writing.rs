//! Which strokes are kept, and which are dirt.

use huff_fax::page::FindingKind::FaintMarksDropped;
use huff_fax::page::Picture;
use huff_fax::prepare::{Binarize, Contrast};

use crate::draw::*;

/// A point between each two letters, on the base line.
fn is_point(x: u32, y: u32) -> bool {
    within(x, y, 100..600, 80..480) && within(x % 20, y % 40, 16..18, 19..21)
}

/// Print from the back, behind the upper half of the text.
fn back(x: u32, y: u32, share: f64) -> f64 {
    blurred(5, |x, y| inked(y < 270 && is_text(WIDTH + 3 - x, y + 13), share))(x, y)
}

fn notes_doubt(picture: Picture) -> bool {
    prepared(picture, |options| options.binarize = Some(Binarize::Document)).1.contains(&FaintMarksDropped)
}

#[test]
fn strokes_keep_their_width() {
    for grain in [0.0, 3.0] {
        let page = document(scan(grain, |x, y| text(x, y, PRINT)));
        assert_only_text(&page);
        assert!(ink(&page, is_text) > 0.99 && ink(&page, |x, y| is_beside_text(x, y) && !is_text(x, y)) < 0.1);
    }
}

#[test]
fn blurred_pencil_keeps_its_width() {
    let page = document(scan(1.0, blurred(5, |x, y| inked(within(x % 30, y, 10..14, 100..400), 0.8))));
    let width = 30.0 * ink_within(&page, 0..WIDTH, 110..390);
    assert!((3.5..5.3).contains(&width), "{width}");
}

#[test]
fn an_enlarged_picture_keeps_the_width_of_its_strokes() {
    for times in [2, 6] {
        let (width, share) = (1728 / times, 0.25);
        let small = sized(width, width + 1, |x, _| if (4..7).contains(&(x % 12)) { 30.0 } else { 230.0 });
        let black = ink(&prepared(small, |options| options.fit = true).0, |_, y| y < 200);
        assert!((black - share).abs() < 0.02, "{black} at {times} times");
    }
}

#[test]
fn points_are_kept_with_their_line() {
    for pale in [PRINT, 0.6, 0.8] {
        let share = |y: u32| if (y / 40).is_multiple_of(2) { PRINT } else { pale };
        let page = document(scan(2.0, blurred(2, |x, y| inked(is_text(x, y) || is_point(x, y), share(y)))));
        let mut points = (0..25).flat_map(|i| (2..12).map(move |line| (116 + 20 * i, 40 * line + 19)));
        assert!(points.all(|(x, y)| (0..9).any(|i| is_black(&page, x + i % 3, y + i / 3))), "{pale}");
    }
}

#[test]
fn faint_specks_far_from_writing_are_dropped() {
    let dust = |x: u32, y: u32| inked(y < 40 && within(x % 50, y % 40, 20..22, 20..22), 0.7);
    let smudges = |x: u32, y: u32| inked(y > 520 && within(x % 90, y % 40, 20..26, 20..26), 0.93);
    assert_only_text(&document(scan(1.0, |x, y| text(x, y, PRINT) * dust(x, y) * smudges(x, y))));
}

#[test]
fn a_line_is_kept_whole_though_it_fades() {
    let share = |x: u32, y: u32| if y / 40 == 10 { 0.6 + 0.27 * f64::from(x) / 620.0 } else { PRINT };
    let page = document(scan(2.0, |x, y| blurred(3, |x, y| text(x, y, share(x, y)))(x, y) * back(x, y, 0.75)));
    assert!((100..620).step_by(20).all(|x| ink_within(&page, x..x + 3, 402..419) > 0.6));
}

#[test]
fn blurred_pencil_is_still_writing() {
    let soft = blurred(6, |x, y| text(x, y, 0.82));
    let page = document(scan(1.0, |x, y| if y / 40 == 10 { soft(x, y) } else { text(x, y, PRINT) }));
    assert!(ink(&page, |x, y| y / 40 == 10 && is_text(x, y)) > 0.8);
}

#[test]
fn ringing_leaves_no_speckle() {
    // As in a JPEG, the ripples fill each block of 8 x 8 pixels that holds print, and the rest is flat.
    let rings = |x: u32, y: u32| (0..64).any(|i| is_text(x / 8 * 8 + i % 8, y / 8 * 8 + i / 8));
    let ripple = |x, y| if rings(x, y) { 12.0 * noise(x / 2, y / 2) } else { 0.0 };
    assert_only_text(&document(picture(|x, y| 235.0 * text(x, y, PRINT) + ripple(x, y))));
}

#[test]
fn print_from_the_back_is_dropped_without_a_note() {
    // It shows most where the front is blank.
    for front in [0..HEIGHT, 0..160] {
        let is_front = |x, y| front.contains(&y) && is_text(x, y);
        let spoiled = || scan(2.0, |x, y| inked(is_front(x, y), PRINT) * back(x, y, 0.7));
        let page = document(spoiled());
        assert!(ink(&page, is_front) > 0.97 && ink(&page, |x, y| !is_beside_text(x, y)) < 0.0005, "{front:?}");
        assert!(!notes_doubt(spoiled()));
    }
}

#[test]
fn a_crisp_line_is_kept_though_it_is_as_faint_as_print_from_the_back() {
    let page = document(scan(2.0, |x, y| text(x, y, if y / 40 == 10 { 0.86 } else { PRINT }) * back(x, y, 0.7)));
    assert_only_text(&page);
}

#[test]
fn a_third_of_the_ink_is_kept_however_dirty_the_page() {
    let is_entry = |x: u32, y: u32| within(x, y, 300..313, 520..541) && is_letter(x, y);
    let grid = |x: u32, y: u32| inked(y < 480 && (x % 37 < 2 || y % 37 < 2), 0.68);
    let page = document(scan(2.0, |x, y| text(x, y, PRINT) * grid(x, y) * inked(is_entry(x, y), 0.62)));
    assert!(ink(&page, is_entry) > 0.95);
}

#[test]
fn what_was_dropped_is_noted_and_darker_keeps_it() {
    let soft = blurred(5, |x, y| text(x, y, 0.65));
    let spoiled = || scan(2.0, |x, y| back(x, y, 0.72) * if y / 40 == 10 { soft(x, y) } else { text(x, y, PRINT) });
    let kept = |contrast| ink(&convert(spoiled(), Binarize::Document, contrast), |x, y| y / 40 == 10 && is_text(x, y));
    assert!(kept(Contrast::Normal) < 0.05 && kept(Contrast::Darker) > 0.8);
    assert!(notes_doubt(spoiled()));
    // One smudge is no writing.
    assert!(!notes_doubt(scan(1.0, |x, y| text(x, y, PRINT) * patch(x, y, 40..48, 40..48, 0.93))));
}

#[test]
fn a_faint_grid_is_dropped() {
    let grid = |x: u32, y: u32| inked(x % 37 < 2 || y % 37 < 2, 0.85);
    assert_only_text(&document(scan(2.0, |x, y| text(x, y, PRINT) * grid(x, y))));
}

#[test]
fn the_faint_rules_of_a_rendered_table_are_kept() {
    let is_rule = |x: u32, y: u32| (60..660).contains(&x) && y % 40 == 30;
    let page = document(picture(|x, y| if is_rule(x, y) { 240.0 } else { 255.0 * text(x, y, 0.0) }));
    assert_eq!((ink(&page, is_rule), ink(&page, is_text)), (1.0, 1.0));
    // What is too faint to be seen is not.
    let page = document(picture(|x, y| if is_rule(x, y) { 249.0 } else { 255.0 * text(x, y, 0.0) }));
    assert_eq!(ink(&page, is_rule), 0.0);
}

#[test]
fn words_in_a_grainy_shadow_are_kept() {
    let shade = |x: u32| 1.0 - 0.72 * (f64::from(x) / 500.0).min(1.0);
    let page = document(scan(5.0, |x, y| text(x, y, 0.35) * shade(x)));
    assert!(ink(&page, |x, y| x > 500 && is_text(x, y)) > 0.9);
    assert!(ink(&page, |x, y| !is_beside_text(x, y)) < 0.002);
}

#[test]
fn pencil_beside_print_is_kept() {
    for lines in [2..3, 3..9] {
        let share = |y: u32| if lines.contains(&(y / 40)) { PENCIL } else { PRINT };
        assert_only_text(&document(scan(2.0, |x, y| text(x, y, share(y)))));
    }
}

#[test]
fn pencil_on_the_lines_of_a_form_is_kept() {
    let is_line = |x: u32, y: u32| within(x, y, 300..640, 80..480) && (22..24).contains(&(y % 40));
    let light = |x, y| if is_line(x, y) { PRINT } else { text(x, y, if x < 300 { PRINT } else { 0.8 }) };
    let is_pencil = |x: u32, y: u32| x >= 300 && y % 40 < 17 && is_text(x, y);
    for grain in [0.0, 2.0] {
        assert!(ink(&document(scan(grain, light)), is_pencil) > 0.95, "{grain}");
    }
    let turned = document(sized(HEIGHT, WIDTH, |x, y| 230.0 * light(y, x) + 2.0 * noise(x, y)));
    assert!(ink(&turned, |x, y| is_pencil(y, x)) > 0.95);
}

#[test]
fn pencil_is_not_dropped_with_a_grid_that_it_touches() {
    let grid = |x: u32, y: u32| inked(x % 37 < 2 || y % 37 < 2, 0.87);
    let page = document(scan(2.0, |x, y| text(x, y, if x < 300 { PRINT } else { PENCIL }).min(grid(x, y))));
    assert!(ink(&page, is_text) > 0.97);
}

#[test]
fn print_that_fills_the_picture_is_not_taken_for_grain() {
    let is_bar = |x: u32, _| x % 7 < 3;
    let page = document(scan(0.0, |x, y| inked(is_bar(x, y), 0.5)));
    assert!(ink(&page, is_bar) > 0.99 && ink(&page, |x, y| !is_bar(x, y)) < 0.01);
}

#[test]
fn dense_pencil_is_not_taken_for_grain() {
    let is_dense = |x: u32, y: u32| x < 480 && is_letter(x, y % 24);
    assert!(ink(&document(scan(1.0, |x, y| inked(is_dense(x, y), 0.86))), is_dense) > 0.95);
}

#[test]
fn a_blank_sheet_stays_blank() {
    for grain in [0.4, 1.0, 4.0, 10.0] {
        for paper in [1.0, 0.3] {
            let page = document(scan(grain * paper, |x, _| paper * (1.0 - f64::from(x) / 2000.0)));
            assert!(ink(&page, |_, _| true) < 0.0001, "{grain} on {paper}");
        }
    }
}

#[test]
fn any_shape_of_picture_gives_a_page_of_its_size() {
    for (width, height) in [(1, 1), (1, 300), (300, 1), (2, 17), (63, 9), (64, 64), (65, 130), (257, 3)] {
        for coarseness in [1, 3, 20] {
            let page = document(sized(width, height, |x, y| 128.0 + 70.0 * noise(x / coarseness, y / coarseness)));
            assert_eq!((page.width(), page.height()), (width, height));
        }
    }
}

#[test]
fn two_pale_strokes_through_the_print_do_not_make_pencil_dirt() {
    let is_entry = |x: u32, y: u32| within(x, y, 300..340, 520..541) && is_letter(x, y);
    let is_stroke = |x, y: u32| within(x, y % 80, 100..620, 3..7) && (80..240).contains(&y);
    let page = document(scan(2.0, |x, y| text(x, y, PRINT) * inked(is_entry(x, y) || is_stroke(x, y), 0.8)));
    assert!(ink(&page, is_entry) > 0.95);
}
