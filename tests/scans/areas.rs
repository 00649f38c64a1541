//! What becomes of shapes that are wider than a stroke.

use huff_fax::page::Page;

use crate::draw::*;

/// The greys of a photograph, as shares of the paper's.
fn scenery(x: u32, y: u32) -> f64 {
    0.45 + 0.35 * (f64::from(x) / 9.0).sin() * (f64::from(y) / 11.0).cos()
}

/// Squares of 20 pixels along the diagonal of a rectangle are as dark as `light` says.
#[track_caller]
fn assert_tones(page: &Page, (left, top): (u32, u32), squares: u32, light: impl Fn(u32, u32) -> f64) {
    for (x, y) in (0..squares).map(|i| (left + 20 * i, top + 20 * i)) {
        let wanted = 1.0 - (0..400).map(|i| light(x + i % 20, y + i / 20)).sum::<f64>() / 400.0;
        let black = ink_within(page, x..x + 20, y..y + 20);
        assert!((black - wanted).abs() < 0.07, "{black} for {wanted} at {x}, {y}");
    }
}

#[test]
fn a_filled_bubble_differs_from_an_empty_one() {
    for (radius, fill) in [(11.0, 0.5), (16.0, 0.45), (16.0, 0.75), (35.0, 0.6)] {
        let distance = |x: u32, y: u32| (f64::from(x % 100) - 46.0).hypot(f64::from(y) - 515.0);
        let is_letter = |x: u32, y: u32| within(x % 100, y, 42..51, 509..522) && (x % 100 < 44 || y % 6 < 2);
        let is_print = |x, y| (radius..radius + 2.0).contains(&distance(x, y)) || is_letter(x, y) || is_text(x, y);
        let pencil = |x, y| inked(x < 400 && distance(x, y) < radius, fill);
        // The light falls off across the page.
        let light = |x, y| inked(is_print(x, y), PRINT) * pencil(x, y) * (1.0 - f64::from(x) / 1500.0);
        let page = document(scan(2.0, light));
        for bubble in 0..7 {
            let black = ink(&page, |x, y| x / 100 == bubble && distance(x, y) < radius - 1.0 && !is_letter(x, y));
            assert!(if bubble < 4 { black > 0.8 * (1.0 - fill) } else { black < 0.08 }, "{black} in {radius}, {fill}");
        }
    }
}

#[test]
fn a_marker_hides_what_is_under_it() {
    for (xs, ys) in [(150..500, 152..190), (400..WIDTH, 152..190), (150..500, 150..350)] {
        // Its strokes overlap in streaks.
        let streaks = |y: u32| [0.08, 0.3, 0.19][y as usize / 23 % 3];
        let page = document(scan(2.0, |x, y| text(x, y, PRINT) * patch(x, y, xs.clone(), ys.clone(), streaks(y))));
        assert_eq!(ink_within(&page, xs.start + 1..xs.end - 1, ys.start + 1..ys.end - 1), 1.0, "{xs:?}, {ys:?}");
    }
    let page = document(scan(4.0, |x, y| text(x, y, PRINT) * patch(x, y, 150..500, 152..190, 0.31)));
    assert_eq!(ink_within(&page, 151..499, 153..189), 1.0);
}

#[test]
fn a_marker_hides_a_part_of_a_photograph() {
    let photograph = |x, y| inked(within(x, y, 200..600, 100..400), 0.4 + scenery(x, y) / 2.0);
    let page = document(scan(1.0, |x, y| photograph(x, y) * patch(x, y, 300..500, 200..260, 0.25)));
    assert_eq!(ink_within(&page, 302..498, 202..258), 1.0);
}

#[test]
fn light_print_stays_white() {
    // On a banner at the edge and on one within the page, which is black or grey.
    for (ys, ground, print) in [(0..112, PRINT, 1.0), (0..112, PRINT, 0.5), (150..230, 0.55, 1.0)] {
        let is_banner = |y: u32| ys.contains(&y);
        let banner = |x, y| if is_text(x, y) { print } else { ground };
        let page = document(scan(2.0, |x, y| if is_banner(y) { banner(x, y) } else { text(x, y, PRINT) }));
        assert!(ink(&page, |x, y| is_banner(y) && is_text(x, y)) < 0.05, "{print} on {ground}");
        assert!(ink(&page, |x, y| is_banner(y) && !is_beside_text(x, y)) > 0.99, "{print} on {ground}");
    }
}

#[test]
fn light_and_dark_print_on_one_tint_can_both_be_read() {
    let is_tint = |x, y| within(x, y, 60..660, 140..220);
    let is_word = |x: u32, y| !(300..400).contains(&x) && is_text(x, y);
    let tint = |x, y| [0.5, if x < 300 { 1.0 } else { 0.05 }][usize::from(is_word(x, y))];
    let page = document(scan(1.0, |x, y| if is_tint(x, y) { tint(x, y) } else { 1.0 }));
    for (xs, is_light) in [(100..290, true), (400..610, false)] {
        let is_line = |x, y| within(x, y, xs.clone(), 160..181);
        let (print, ground) =
            (ink(&page, |x, y| is_line(x, y) && is_text(x, y)), ink(&page, |x, y| is_line(x, y) && !is_text(x, y)));
        assert!(
            if is_light { print < 0.05 && ground > 0.95 } else { print > 0.95 && ground < 0.1 },
            "{print}, {ground}"
        );
    }
}

#[test]
fn the_dark_ground_of_an_emblem_stays_black() {
    let is_cross = |x: u32, y: u32| within(x, y, 310..410, 80..480) || within(x, y, 160..560, 230..330);
    let page = document(scan(0.0, |x, y| if is_cross(x, y) { 1.0 } else { 0.15 }));
    assert!(ink(&page, is_cross) < 0.01 && ink(&page, |x, y| !is_cross(x, y)) > 0.999);
}

#[test]
fn a_grey_heading_is_solid() {
    // Heavy stems with thin arms.
    let is_heading =
        |x: u32, y: u32| within(x, y, 100..600, 10..70) && (x % 100 < 22 || x % 100 < 60 && !(22..58).contains(&y));
    let page = document(scan(2.0, |x, y| text(x, y, PRINT) * inked(is_heading(x, y), 0.55)));
    assert!(ink(&page, is_heading) > 0.98);
}

#[test]
fn highlights_and_sharp_shadows_leave_the_text_alone() {
    for (grain, top) in [(0.0, 155), (0.0, 158), (2.0, 156)] {
        let highlight = |x, y| patch(x, y, 150..500, top..top + 29, 0.75);
        assert_only_text(&document(scan(grain, |x, y| text(x, y, PRINT) * highlight(x, y))));
    }
    assert_only_text(&document(scan(2.0, |x, y| text(x, y, 0.2) * patch(x, y, 396..WIDTH, 0..HEIGHT, 0.4))));
}

#[test]
fn stains_and_the_faintest_tints_are_paper() {
    let distance = |x: u32, y: u32| (f64::from(x) - 360.0).hypot(f64::from(y) - 280.0);
    let stain = |x, y| 0.55 + 0.45 * ((distance(x, y) - 60.0) / 50.0).clamp(0.0, 1.0);
    assert_only_text(&document(scan(2.0, |x, y| text(x, y, PRINT) * stain(x, y))));
    assert_only_text(&document(scan(2.0, |x, y| text(x, y, PRINT) * patch(x, y, 200..500, 490..545, 0.89))));
}

#[test]
fn a_wide_tint_shows_its_tone_in_lines() {
    for tone in [0.8, 0.5] {
        let page = document(scan(2.0, |x, y| text(x, y, PRINT) * patch(x, y, 200..500, 492..546, tone)));
        assert!((ink_within(&page, 200..500, 492..546) - (1.0 - tone)).abs() < 0.05, "{tone}");
        assert!((493..545).all(|y| (202..498).all(|x| is_black(&page, x, y) == is_black(&page, 350, y))), "{tone}");
    }
}

#[test]
fn print_on_a_tint_has_clear_paper_around_it() {
    // A wide cell, and a narrow one.
    for (tint, words) in [(60..660, 100..300), (290..370, 320..340)] {
        let is_word = |x, y| within(x, y, words.clone(), 200..240) && is_text(x, y);
        let page = document(scan(2.0, |x, y| inked(is_word(x, y), PRINT) * patch(x, y, tint.clone(), 170..250, 0.6)));
        let is_near = |x: u32, y: u32| !is_beside_text(x, y) && (is_word(x + 2, y) || is_word(x, y + 2));
        assert!(ink(&page, is_word) > 0.99 && ink(&page, is_near) == 0.0, "{tint:?}");
        assert!(ink_within(&page, tint.end - 26..tint.end - 14, 184..236) > 0.25, "{tint:?}");
    }
}

#[test]
fn a_tint_puts_no_dash_between_words() {
    let is_word = |x: u32, y| within(x, y, 100..600, 200..240) && x % 100 < 80 && is_text(x, y);
    let page = document(scan(2.0, |x, y| inked(is_word(x, y), PRINT) * patch(x, y, 60..660, 170..250, 0.7)));
    assert_eq!(ink(&page, |x, y| within(x, y, 100..560, 200..221) && x % 100 >= 80), 0.0);
}

#[test]
fn a_photograph_is_dithered_and_the_text_is_not() {
    let is_photograph = |x, y| within(x, y, 400..640, 112..312);
    // Smooth or detailed.
    for coarseness in [1, 5] {
        let tone = |x: u32, y: u32| scenery(x / coarseness, y / coarseness);
        let page = document(scan(2.0, |x, y| if is_photograph(x, y) { tone(x, y) } else { text(x, y, PRINT) }));
        assert_tones(&page, (404, 116), 9, tone);
        assert_eq!(ink(&page, |x, y| (x < 380 || y > 330) && !is_beside_text(x, y)), 0.0);
    }
}

#[test]
fn a_photograph_without_an_outline_keeps_its_tones() {
    assert_tones(&document(picture(|x, y| 255.0 * scenery(x, y))), (0, 0), 28, scenery);
    let soft = |x: u32, y: u32| scenery(x / 5, y / 5);
    assert_tones(&document(picture(|x, y| 255.0 * soft(x, y))), (0, 0), 28, soft);
    // This one fades into the paper.
    let fading = |x: u32, y: u32| ((f64::from(x) - 360.0).hypot(f64::from(y) - 370.0) / 60.0 - 1.8).clamp(0.0, 1.0);
    let tone = |x, y| 0.8 * scenery(x, y) * (1.0 - fading(x, y)) + fading(x, y);
    let page = document(scan(1.0, |x, y| if y < 200 { text(x, y, PRINT) } else { tone(x, y) }));
    assert_tones(&page, (300, 310), 6, |x, y| tone(x, y) * 1.03);
}

#[test]
fn text_on_a_blotchy_ground_is_no_photograph() {
    let is_blotch = |x, y| within(x, y, 60..660, 60..500);
    let tone = |x, y| inked(is_blotch(x, y), 0.35 + scenery(x / 8, y / 8) / 2.0);
    let page = document(scan(1.0, |x, y| text(x, y, PRINT) * tone(x, y)));
    assert!(ink(&page, is_text) > 0.99 && ink(&page, |x, y| is_text(x + 2, y) && !is_beside_text(x, y)) < 0.02);
}

#[test]
fn a_blurred_marker_hides_what_is_under_it() {
    for (blur, half_width) in [(12.0, 15.0), (24.0, 19.0), (32.0, 30.0)] {
        let out =
            |x: u32, y: u32| ((f64::from(x) - 330.0).abs() - 170.0).max((f64::from(y) - 170.0).abs() - half_width);
        let marker = |x, y| 0.3 + 0.7 * (0.5 + out(x, y) / blur).clamp(0.0, 1.0);
        let page = document(scan(2.0, |x, y| text(x, y, PRINT) * marker(x, y)));
        assert_eq!(ink_within(&page, 180..480, 161..180), 1.0, "{blur}");
    }
}

#[test]
fn a_marker_hides_light_print_on_a_dark_screen() {
    for ground in [0.0, 30.0] {
        let screen = |x, y| if is_text(x, y) { 230.0 } else { ground };
        let page = document(picture(|x, y| {
            screen(x, y) * patch(x, y, 155..495, 152..190, 0.18) * patch(x, y, 0..WIDTH, 270..310, 0.4)
        }));
        assert_eq!(ink_within(&page, 160..490, 152..190), 1.0, "on {ground}");
        // Grey print is not hidden.
        assert!(ink(&page, |x, y| y > 190 && is_text(x, y)) < 0.03, "on {ground}");
    }
}

#[test]
fn pale_scribbles_in_bubbles_are_no_dirt() {
    let distance = |x: u32, y: u32| (f64::from(x % 100) - 46.0).hypot(f64::from(y % 80) - 40.0);
    let is_letter = |x: u32, y: u32| within(x % 100, y % 80, 42..51, 34..47) && (x % 100 < 44 || y % 80 % 6 < 2);
    let is_print = |x, y| x < 700 && ((22.0..24.0).contains(&distance(x, y)) || is_letter(x, y));
    // Open strokes, and strokes that nearly run together.
    for (pitch, width) in [(8, 3), (7, 6)] {
        let is_scribble = |x: u32, y| x < 300 && distance(x, y) < 20.0 && x % pitch < width;
        let page =
            document(scan(2.0, blurred(2, |x, y| inked(is_print(x, y), PRINT) * inked(is_scribble(x, y), 0.78))));
        for bubble in 0..49 {
            let is_inside = |x, y| x / 100 + y / 80 * 7 == bubble && (10.0..19.0).contains(&distance(x, y));
            let black = ink_of_box(&page, (bubble % 7 * 100, bubble / 7 * 80), is_inside);
            assert!(if bubble % 7 < 3 { black > 0.15 } else { black == 0.0 }, "{black} in {bubble} at {pitch}");
        }
    }
}

/// As [`ink`], but it looks only at 80 x 80 pixels from a corner.
fn ink_of_box(page: &Page, (left, top): (u32, u32), chosen: impl Fn(u32, u32) -> bool) -> f64 {
    let pixels = (0..80 * 80).map(|i| (left + i % 80, top + i / 80)).filter(|&(x, y)| chosen(x, y));
    pixels.clone().filter(|&(x, y)| is_black(page, x, y)).count() as f64 / pixels.count() as f64
}

#[test]
fn one_white_figure_on_a_tint_can_be_read() {
    for tone in [0.5, 0.72] {
        let is_figure = |x, y| within(x, y, 320..340, 200..240) && is_text(x, y);
        let cell = |x, y| if is_figure(x, y) { 1.0 } else { patch(x, y, 200..460, 180..244, tone) };
        let page = document(scan(2.0, blurred(3, |x, y| if y < 280 { cell(x, y) } else { text(x, y, PRINT) })));
        assert!(ink(&page, is_figure) < 0.15, "{tone}");
        assert!(ink(&page, |x, y| within(x, y, 316..338, 196..225) && !is_beside_text(x, y)) > 0.95, "{tone}");
    }
}

#[test]
fn the_gap_between_a_tint_and_a_line_is_no_white_print() {
    let page = document(scan(1.0, |x, y| text(x, y, PRINT) * patch(x, y, 60..660, 110..197, 0.62)));
    assert_eq!(ink_within(&page, 100..620, 186..197), 0.0);
}

#[test]
fn figures_in_a_block_of_tints_are_not_drowned_in_dots() {
    let tone = |x: u32, y: u32| inked(within(x, y, 160..560, 64..464), 0.4 + f64::from((x / 80 + y / 64) % 5) / 12.0);
    let is_word = |x, y| within(x, y, 340..380, 200..240) && is_text(x, y);
    let page = document(scan(1.0, |x, y| tone(x, y) * inked(is_word(x, y), PRINT)));
    assert!(ink(&page, is_word) > 0.97);
    assert_eq!(ink(&page, |x, y| within(x, y, 340..373, 200..221) && !is_beside_text(x, y)), 0.0);
}

#[test]
fn an_empty_bubble_at_the_edge_of_a_shadow_stays_empty() {
    let distance = |x: u32, y: u32| (f64::from(x % 100) - 46.0).hypot(f64::from(y) - 515.0);
    let is_print = |x, y| (16.0..18.0).contains(&distance(x, y)) || is_text(x, y);
    let page = document(scan(1.0, |x, y| inked(is_print(x, y), PRINT) * inked(x > 330, 0.6)));
    assert_eq!(ink(&page, |x, y| distance(x, y) < 14.0), 0.0);
}

#[test]
fn a_large_bubble_with_a_large_letter_shows_its_tone() {
    let distance = |x: u32, y: u32| (f64::from(x) - 360.0).hypot(f64::from(y) - 280.0);
    let is_letter = |x: u32, y: u32| within(x, y, 350..358, 255..305) || within(x, y, 340..380, 298..305);
    let is_print = |x, y| (48.0..54.0).contains(&distance(x, y)) || is_letter(x, y);
    let page = document(scan(1.0, |x, y| inked(is_print(x, y), PRINT) * inked(distance(x, y) < 50.0, 0.68)));
    assert!(ink(&page, |x, y| distance(x, y) < 44.0 && !is_letter(x, y)) > 0.2);
}

#[test]
fn a_band_that_winds_across_print_keeps_its_tone() {
    let off_course = |x: u32, y: u32| (f64::from(y) - 280.0 - 200.0 * (f64::from(x) / 200.0).cos()).abs();
    let is_band = |x, y| (40..680).contains(&x) && off_course(x, y) < 22.0;
    let is_road = |x: u32, y: u32| x % 60 < 3 && (30..530).contains(&y);
    let page = document(scan(2.0, |x, y| inked(is_band(x, y), 0.5) * inked(is_road(x, y), PRINT)));
    for left in (60..660).step_by(60) {
        let black = ink(&page, |x, y| (left + 10..left + 50).contains(&x) && off_course(x, y) < 15.0);
        assert!(black > 0.35, "{black} at {left}");
    }
}
