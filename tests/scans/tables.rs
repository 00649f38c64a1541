//! What lies around a sheet, and what only looks so.

use crate::draw::*;

fn is_sheet(x: u32, y: u32) -> bool {
    within(x + y / 40, y + x / 50, 70..660, 50..520)
}

fn on(table: impl Fn(u32, u32) -> f64) -> huff_fax::page::Page {
    document(scan(3.0, |x, y| if is_sheet(x, y) { text(x, y, PRINT) } else { table(x, y) }))
}

#[test]
fn the_table_around_a_sheet_becomes_white() {
    let wood = |x: u32, y: u32| 0.25 + 0.06 * (f64::from(y) / 2.0 + f64::from(x) / 60.0).sin();
    let granite = |x: u32, y: u32| 0.35 + 0.07 * noise(1 + x / 3, y / 3);
    let dusty = |x: u32, y: u32| if x % 97 < 3 && y % 71 < 3 { 0.8 } else { 0.05 };
    let tables: [&dyn Fn(u32, u32) -> f64; 4] = [&wood, &granite, &dusty, &|_, _| 0.7];
    for table in tables {
        assert_only_text(&on(table));
    }
}

#[test]
fn writing_on_the_table_is_kept() {
    let is_note = |x, y| within(x, y, 200..300, 520..560) && is_letter(x, y - 5);
    assert!(ink(&on(|x, y| if is_note(x, y) { 0.1 } else { 0.6 }), is_note) > 0.95);

    let is_caption = |x, y| within(x, y, 200..260, 520..560) && is_letter(x, y - 10);
    let page = on(|x, y| if is_caption(x, y) { 0.9 } else { 0.1 });
    assert!(ink(&page, is_caption) < 0.05);
    assert!(ink(&page, |x, y| within(x, y, 200..250, 530..551) && !is_caption(x, y)) > 0.95);
}

#[test]
fn a_box_at_the_edge_of_the_sheet_is_not_the_table() {
    let is_box = |x, y| within(x, y, 0..130, 200..260);
    let page = document(scan(2.0, |x, y| if is_sheet(x, y) && !is_box(x, y) { text(x, y, PRINT) } else { 0.1 }));
    assert_eq!(ink_within(&page, 90..128, 202..258), 1.0);
}

#[test]
fn bars_at_the_edge_stay_black() {
    let cut_off = |x, y| within(x, y, 400..WIDTH, 495..540);
    let header_and_footer = |_, y: u32| !(60..500).contains(&y);
    let corner = |x: u32, y: u32| x + y < 150;
    let shapes: [&dyn Fn(u32, u32) -> bool; 3] = [&cut_off, &header_and_footer, &corner];
    for (number, is_bar) in shapes.into_iter().enumerate() {
        let page = document(scan(2.0, |x, y| text(x, y, PRINT) * inked(is_bar(x, y), PRINT)));
        assert!(ink(&page, is_bar) > 0.99, "{number}");
    }
}

#[test]
fn a_lettered_frame_stays_black() {
    let is_frame = |x, y| !within(x, y, 90..630, 70..490);
    let is_label = |x: u32, y: u32| !(40..520).contains(&y) && is_letter(x, y + 35);
    let page =
        document(scan(0.0, |x, y| if is_frame(x, y) { inked(!is_label(x, y), PRINT) } else { text(x, y, PRINT) }));
    assert_eq!(ink_within(&page, 0..80, 100..460), 1.0);
}

#[test]
fn pencil_outside_a_printed_frame_is_kept() {
    let is_frame = |x, y| within(x, y, 50..670, 45..515) && !within(x, y, 75..645, 68..492);
    let is_note = |x, y| within(x, y, 200..500, 520..560) && is_letter(x, y - 10);
    let page = document(scan(1.0, |x, y| inked(is_text(x, y) || is_frame(x, y), PRINT) * inked(is_note(x, y), 0.86)));
    assert!(ink(&page, is_note) > 0.95 && ink(&page, is_frame) > 0.99);
}

#[test]
fn the_part_of_a_sheet_in_a_hard_shadow_is_not_the_table() {
    let shadow = |y: u32| inked(y > 350, 0.4);
    let page = document(scan(2.0, |x, y| {
        shadow(y) * if is_sheet(x, y) { text(x, y, if y > 350 { 0.68 } else { PRINT }) } else { 0.2 }
    }));
    assert!(ink(&page, is_text) > 0.97);
}

#[test]
fn a_marker_across_a_sheet_is_not_the_table() {
    let marker = |x, y| patch(x, y, 0..WIDTH, 230..310, 0.3);
    let page = document(scan(1.0, |x, y| if is_sheet(x, y) { text(x, y, PRINT) * marker(x, y) } else { 0.1 }));
    assert_eq!(ink_within(&page, 100..620, 234..306), 1.0);
}

#[test]
fn the_margin_around_a_printed_frame_is_not_the_table() {
    let is_frame = |x, y| within(x, y, 130..590, 104..430) && !within(x, y, 154..566, 128..406);
    let is_note = |x, y| within(x, y, 300..320, 440..480) && is_letter(x, y - 10);
    let sheet = |x, y| inked(is_frame(x, y) || within(x, y, 180..540, 160..390) && is_text(x, y), PRINT);
    let page = document(scan(1.0, |x, y| if is_sheet(x, y) { sheet(x, y) * inked(is_note(x, y), 0.75) } else { 0.3 }));
    assert!(ink(&page, is_note) > 0.95 && ink(&page, is_frame) > 0.99);
}

#[test]
fn a_title_on_a_header_that_is_darker_than_the_table_is_kept() {
    let is_title = |x, y| within(x, y, 200..400, 80..120) && is_text(x, y);
    let sheet = |x, y| if y > 140 { text(x, y, PRINT) } else { inked(!is_title(x, y), 0.05) };
    let page = document(scan(2.0, |x, y| if is_sheet(x, y) { sheet(x, y) } else { 0.35 }));
    assert!(ink(&page, is_title) < 0.05);
    assert!(ink(&page, |x, y| within(x, y, 200..390, 80..101) && !is_beside_text(x, y)) > 0.95);
}
