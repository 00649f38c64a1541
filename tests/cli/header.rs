//! The header line.

use super::*;

fn headed(desk: &Desk, arguments: &str, header: &str) -> (Vec<Page>, Done) {
    let done = desk.run_with(&[], &format!("encode {arguments} --no-system-fonts -o headed.tif --header"), |command| {
        command.arg(header).env("SOURCE_DATE_EPOCH", "1927857900").env("TZ", "UTC");
    });
    (desk.pages("headed.tif"), done)
}

#[test]
fn the_line_has_rows_of_its_own() {
    let desk = Desk::with(&["three-pages.tif"]);
    desk.write("page.pbm", &pbm("letter"));
    for arguments in ["three-pages.tif", "page.pbm", "page.pbm --resolution standard --coding mr"] {
        desk.ok(&format!("encode {arguments} -o plain.tif"));
        for (page, plain) in headed(&desk, arguments, "Ågjy|[|]").0.iter().zip(desk.pages("plain.tif")) {
            let (line, below) = page.pixels().split_at(page.pixels().len() - plain.pixels().len());
            assert!(below == plain.pixels() && page.resolution == plain.resolution, "{arguments}");
            let rows: Vec<bool> = line.chunks(page.stride()).map(|row| row.iter().any(|&byte| byte != 0)).collect();
            assert_eq!(rows.len(), (22.0 / 72.0 * page.resolution.unwrap().y_dpi()).ceil() as usize);
            assert!(rows.contains(&true) && !rows[0] && !rows[rows.len() - 1]);
        }
    }
}

#[test]
fn pages_are_counted_over_all_inputs() {
    let desk = Desk::with(&["three-pages.tif"]);
    desk.write("cover.txt", b"one\x0Ctwo");
    let inputs = "cover.txt three-pages.tif";
    let counted = headed(&desk, inputs, "{page} of {pages}").0;
    for (page, text) in [(0, "1 of 5"), (3, "4 of 5")] {
        assert!(counted[page] == headed(&desk, inputs, text).0[page] && counted[4] != desk.pages("headed.tif")[4]);
    }
}

#[test]
#[cfg(unix)]
fn the_date_is_local() {
    let desk = Desk::with(&["letter.png"]);
    let stated = headed(&desk, "letter.png", "2031-02-02 23:05").0;
    desk.run_with(&[], "encode letter.png -o local.tif --header", |command| {
        command.arg("{date} {time}").env("SOURCE_DATE_EPOCH", "1927857900").env("TZ", "EST5");
    });
    assert!(desk.pages("local.tif") == stated);
    assert!(headed(&desk, "letter.png", "{date} {time}").0 == headed(&desk, "letter.png", "2031-02-03 04:05").0);
}

#[test]
fn long_parts_shrink_and_never_meet() {
    let desk = Desk::with(&["letter-mh.tif"]);
    for [left, middle, right] in [[1, 1, 1], [70, 10, 2], [2, 10, 70], [60, 60, 60]] {
        let header = [left, middle, right].map(|count| "l".repeat(count)).join("|");
        let (pages, done) = headed(&desk, "letter-mh.tif", &header);
        let row: Vec<bool> = (0..1728).map(|x| is_black(&pages[0], x, 38)).collect();
        let stems = row.split(|&black| !black).filter(|run| !run.is_empty()).count();
        assert_eq!((stems, done.status), (left + middle + right, 0));
    }
}

#[test]
fn a_header_that_cannot_be_read_is_reported() {
    let desk = Desk::with(&["letter-mh.tif"]);
    for header in ["x".repeat(400), "漢".into()] {
        let done = headed(&desk, "letter-mh.tif", &header).1;
        assert!(done.status == 3 && done.err.contains("header"), "{}", done.err);
        desk.fails(
            &format!("encode letter-mh.tif --strict --no-system-fonts -o no.tif --header {header}"),
            1,
            "header",
        );
    }
    desk.fails("encode letter-mh.tif -o no.tif --header {name}", 2, "{name}");
}
