//! Bar codes, matrix codes and check boxes are solid in any colour.

use std::time::Duration;

use assert_cmd::Command;

use crate::make::{Pdf, image};
use crate::view::{black_runs, draw, draw_with, fitted, is_black};

const COLOURS: [[u8; 3]; 4] = [[0, 0, 0], [0, 60, 160], [200, 40, 40], [130, 130, 130]];

/// The dark modules as shapes, and as an image with no margin and a little noise. A module is `across` by `down` points.
fn both_ways(modules: &[Vec<bool>], (across, down): (f64, f64), colour: [u8; 3]) -> [Pdf; 2] {
    const PIXELS: usize = 4;

    let (width, height) = (modules[0].len(), modules.len());
    let mut shapes = colour.map(|part| format!("{} ", f64::from(part) / 255.0)).concat() + "rg ";
    for (x, y) in (0..width * height).map(|at| (at % width, at / width)).filter(|&(x, y)| modules[y][x]) {
        shapes +=
            &format!("{} {} {across} {down} re f ", 20.0 + x as f64 * across, 20.0 + (height - 1 - y) as f64 * down);
    }
    let pixel = |at: usize| {
        let is_dark = modules[at / (PIXELS * width) / PIXELS][at % (PIXELS * width) / PIXELS];
        if is_dark { colour } else { [250; 3] }.map(|part| part + (at % 5) as u8)
    };
    let pixels: Vec<u8> = (0..width * height * PIXELS * PIXELS).flat_map(pixel).collect();
    let object =
        image((PIXELS * width) as u32, (PIXELS * height) as u32, "/ColorSpace /DeviceRGB /BitsPerComponent 8", pixels);
    let placed = Pdf::new(format!("{} 0 0 {} 20 20 cm /I Do", width as f64 * across, height as f64 * down));
    [Pdf::new(shapes), placed.resources("/XObject << /I 4 0 R >>").object(object)]
}

#[test]
fn a_matrix_code_has_the_same_pixels_in_any_colour() {
    let modules: Vec<Vec<bool>> =
        (0..15_u32).map(|y| (0..15).map(|x| (x * x + 3 * y * y + x * y) % 7 < 4).collect()).collect();
    let [black, _] = both_ways(&modules, (4.0, 4.0), COLOURS[0]).map(|pdf| draw(&pdf));
    for colour in COLOURS {
        for (way, page) in both_ways(&modules, (4.0, 4.0), colour).map(|pdf| draw(&pdf)).iter().enumerate() {
            // An image is smoothed as it is enlarged, which may round a corner.
            let differences: u32 = page.pixels().iter().zip(black.pixels()).map(|(a, b)| (a ^ b).count_ones()).sum();
            assert!(differences <= 300 * way as u32, "{colour:?}, way {way}: {differences}");
        }
    }
}

#[test]
fn a_pale_box_has_four_solid_sides_however_it_is_drawn() {
    for content in [
        "0.8 G 20.5 20.5 11 11 re S",
        "0.8 g 20 20 12 12 re f 1 g 21 21 10 10 re f",
        "0.7 0.8 1 rg 20 20 12 12 re 21 21 10 10 re f*",
    ] {
        let page = draw(&Pdf::new(content));
        for at in 4..32 {
            assert_eq!(black_runs((0..300).map(|x| is_black(&page, x, 204 + at))), [3, 3], "{content}");
            assert_eq!(black_runs((0..300).map(|y| is_black(&page, 60 + at, y))), [3, 3], "{content}");
        }
    }
}

fn output(command: &mut Command) -> Vec<u8> {
    command.timeout(Duration::from_secs(300)).assert().success().get_output().stdout.clone()
}

#[test]
#[ignore = "needs zint and zbarimg"]
fn real_codes_are_read_back() {
    const TEXT: &str = "RX-20931/0.25mg";

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.pbm");
    for (kind, module) in [("CODE128", (1.2, 40.0)), ("QRCODE", (2.0, 2.0)), ("QRCODE", (5.0, 5.0))] {
        let dump = String::from_utf8(output(Command::new("zint").args(["--dump", "-b", kind, "-d", TEXT]))).unwrap();
        let bits = |digit: u32| [8, 4, 2, 1].map(|bit| digit & bit != 0);
        let row = |line: &str| line.chars().filter_map(|digit| digit.to_digit(16)).flat_map(bits).collect();
        let modules: Vec<Vec<bool>> = dump.lines().map(row).collect();
        for (colour, pdf) in
            COLOURS.into_iter().flat_map(|colour| both_ways(&modules, module, colour).map(|pdf| (colour, pdf)))
        {
            let page = draw_with(&pdf.page("/MediaBox [0 0 612 792]"), &fitted());
            std::fs::write(
                &path,
                [format!("P4 {} {}\n", page.width(), page.height()).as_bytes(), page.pixels()].concat(),
            )
            .unwrap();
            let found = output(Command::new("zbarimg").args(["--quiet", "--raw", "--nodbus"]).arg(&path));
            assert_eq!(found.trim_ascii(), TEXT.as_bytes(), "{kind} in {colour:?}");
        }
    }
}
