//! Each kind of graphics, against tones worked out from the standard, and against poppler and mupdf.

use std::time::Duration;

use assert_cmd::Command;

use huff_fax::formats::Page;
use huff_fax::prepare::Binarize;

use crate::make::{Pdf, form, image, stream};
use crate::view::{draw, draw_with, ink, square};

/// A page, and the share of ink around some points of it.
struct Scene {
    name: &'static str,
    pdf: Pdf,
    probes: Vec<(u32, u32, f64)>,
}

const RAMP: &str = "/ColorSpace /DeviceGray /Function << /FunctionType 2 /Domain [0 1] /C0 [0] /C1 [1] /N 1 >>";
const GROUP: &str = "/Group << /S /Transparency /CS /DeviceGray >>";
const GREY: &str = "/ColorSpace /DeviceGray /BitsPerComponent 8";
const SQUARE_AND_HOLE: &str = "10 10 80 80 re 30 30 40 40 re";

fn scene(name: &'static str, pdf: Pdf, probes: &[(u32, u32, f64)]) -> Scene {
    Scene { name, pdf, probes: probes.into() }
}

fn shapes() -> Vec<Scene> {
    let dashed = "20 w [20 20] 0 d 0 20 m 100 20 l S [] 0 d 1 J 30 70 m 70 70 l S";
    let triangle = "q 0 0 m 100 0 l 0 100 l h W n 0 0 100 50 re f Q 80 80 20 20 re f";
    let glyph = stream("", "10 0 0 0 10 10 d1 0 0 10 5 re f");
    let bitmap = stream("", b"10 0 0 0 10 10 d1 10 0 0 10 0 0 cm BI /IM true /W 2 /H 2 /BPC 1 ID \x7F\xBF EI");
    let type_3 = "/Font << /T << /Type /Font /Subtype /Type3 /FontBBox [0 0 10 10] /FontMatrix [0.1 0 0 0.1 0 0] \
        /FirstChar 97 /LastChar 98 /Widths [10 10] /Encoding << /Differences [97 /a /b] >> /CharProcs << /a 4 0 R /b 5 0 R >> >> >>";
    vec![
        scene("non-zero", Pdf::new(format!("{SQUARE_AND_HOLE} f")), &[(20, 20, 1.0), (50, 50, 1.0), (5, 5, 0.0)]),
        scene("even-odd", Pdf::new(format!("{SQUARE_AND_HOLE} f*")), &[(20, 20, 1.0), (50, 50, 0.0)]),
        scene("dashes and caps", Pdf::new(dashed), &[(10, 20, 1.0), (30, 20, 0.0), (50, 20, 1.0), (26, 70, 1.0)]),
        scene("clip", Pdf::new(triangle), &[(20, 20, 1.0), (85, 40, 0.0), (20, 60, 0.0), (90, 90, 1.0)]),
        scene(
            "nested clips",
            Pdf::new(format!("{SQUARE_AND_HOLE} W* n 0 0 m 100 0 l 0 100 l h W n 0 0 100 100 re f")),
            &[(20, 20, 1.0), (40, 40, 0.0), (80, 80, 0.0)],
        ),
        scene(
            "text as a clip",
            Pdf::new("BT 7 Tr /F 130 Tf 30 2 Td (I) Tj ET 0 0 100 50 re f"),
            &[(48, 25, 1.0), (48, 75, 0.0), (15, 25, 0.0)],
        ),
        scene(
            "form",
            Pdf::new("/X Do")
                .resources("/XObject << /X 4 0 R >>")
                .object(form("/Matrix [0.5 0 0 0.5 50 0]", "-99 -99 999 999 re f")),
            &[(75, 25, 1.0), (25, 25, 0.0), (75, 75, 0.0)],
        ),
        scene(
            "Type 3 font",
            Pdf::new("BT /T 40 Tf 10 10 Td (ab) Tj ET").resources(type_3).object(glyph).object(bitmap),
            &[(30, 20, 1.0), (30, 40, 0.0), (60, 40, 1.0), (80, 40, 0.0), (80, 20, 1.0)],
        ),
    ]
}

fn transparency() -> Vec<Scene> {
    let with_state = |content: &str, state: &str| {
        Pdf::new(content).resources(&format!("/ExtGState << /G << {state} >> >> /XObject << /X 4 0 R >>"))
    };
    let blended = |mode: &str| with_state("0.6 g 0 0 50 100 re f /G gs 0.4 g 0 0 100 50 re f", &format!("/BM /{mode}"));
    let masked = |kind: &str, mask| {
        with_state("/G gs 0 0 100 100 re f", &format!("/SMask << /S /{kind} /G 4 0 R >>")).object(form(GROUP, mask))
    };
    vec![
        scene(
            "opacity",
            with_state("0 0 50 100 re f /G gs 1 g 0 0 100 50 re f", "/ca 0.5"),
            &[(25, 25, 0.5), (75, 25, 0.0)],
        ),
        scene(
            "group",
            with_state("/G gs /X Do", "/ca 0.5").object(form(GROUP, "0 0 50 50 re f")),
            &[(25, 25, 0.5), (75, 75, 0.0)],
        ),
        scene(
            "overlap in a group",
            with_state("/G gs /X Do", "/ca 0.5")
                .object(form(GROUP, "0 0 60 60 re f 30 30 60 60 re f 1 g 0 0 20 20 re f")),
            &[(45, 45, 0.5), (75, 75, 0.5), (10, 10, 0.0)],
        ),
        scene("multiply", blended("Multiply"), &[(25, 25, 0.76), (75, 25, 0.6)]),
        scene("screen", blended("Screen"), &[(25, 25, 0.24)]),
        scene("difference", blended("Difference"), &[(25, 25, 0.8)]),
        scene(
            "luminosity mask",
            masked("Luminosity", "1 g 0 0 50 50 re f 0.5 g 50 0 50 50 re f"),
            &[(25, 25, 1.0), (75, 25, 0.5), (50, 75, 0.0)],
        ),
        scene("alpha mask", masked("Alpha", "0 g 0 0 50 50 re f"), &[(25, 25, 1.0), (75, 75, 0.0)]),
    ]
}

fn patterns() -> Vec<Scene> {
    let shading = |entries: &str| Pdf::new("/S sh").resources(&format!("/Shading << /S << {entries} {RAMP} >> >>"));
    let mesh = "/ShadingType 4 /ColorSpace /DeviceGray /BitsPerCoordinate 8 /BitsPerComponent 8 /BitsPerFlag 8 /Decode [0 100 0 100 0 1]";
    let tiled = |content: &str, paint_type: u8, cell: &str| {
        let entries = format!(
            "/PatternType 1 /PaintType {paint_type} /TilingType 1 /BBox [0 0 20 20] /XStep 40 /YStep 40 /Resources << >>"
        );
        Pdf::new(content)
            .resources("/Pattern << /P 4 0 R >> /ColorSpace << /C [/Pattern /DeviceGray] >>")
            .object(stream(&entries, cell))
    };
    let axial =
        format!("/Pattern << /P << /PatternType 2 /Shading << /ShadingType 2 /Coords [0 0 0 100] {RAMP} >> >> >>");
    vec![
        scene("axial", shading("/ShadingType 2 /Coords [0 0 100 0]"), &[(25, 50, 0.75), (50, 20, 0.5), (75, 50, 0.25)]),
        scene("radial", shading("/ShadingType 3 /Coords [50 50 0 50 50 50]"), &[(75, 50, 0.5), (5, 5, 0.0)]),
        scene(
            "bounded",
            shading("/ShadingType 2 /Coords [0 0 100 0] /BBox [0 0 100 50]"),
            &[(50, 25, 0.5), (50, 75, 0.0)],
        ),
        scene(
            "mesh",
            Pdf::new("/S sh")
                .resources("/Shading << /S 4 0 R >>")
                .object(stream(mesh, [0, 0, 0, 0, 0, 255, 0, 255, 0, 0, 255, 255])),
            &[(25, 25, 0.5), (80, 80, 0.0)],
        ),
        scene(
            "shading pattern",
            Pdf::new("/Pattern cs /P scn 0 0 50 100 re f").resources(&axial),
            &[(25, 25, 0.75), (25, 75, 0.25), (75, 25, 0.0)],
        ),
        scene(
            "coloured tiles",
            tiled("0.5 g 0 0 100 50 re f /Pattern cs /P scn 0 0 100 100 re f", 1, "0 0 20 20 re f"),
            &[(10, 10, 1.0), (50, 90, 1.0), (30, 10, 0.5), (70, 70, 0.0)],
        ),
        scene(
            "uncoloured tiles",
            tiled("/C cs 0.5 /P scn 0 0 100 100 re f", 2, "0 0 20 20 re f"),
            &[(50, 50, 0.5), (30, 50, 0.0)],
        ),
    ]
}

fn images() -> Vec<Scene> {
    let shown = |matrix: &str, object| {
        Pdf::new(format!("{matrix} cm /I Do")).resources("/XObject << /I 4 0 R >>").object(object)
    };
    // Black at the top left, grey at the top right, and white below.
    let quarters = |entries: &str| {
        let greys: Vec<u8> = (0..40 * 40).map(|at| [[0, 128], [255, 255]][at / 800][at % 40 / 20]).collect();
        image(40, 40, &format!("{GREY} {entries}"), greys)
    };
    let on_grey = "0.5 g 0 0 100 100 re f 0 g 100 0 0 100 0 0";
    let stencil = || image(16, 16, "/ImageMask true", [0, 255].repeat(16));
    vec![
        scene("image", shown("60 0 0 60 0 0", quarters("")), &[(15, 45, 1.0), (45, 45, 0.5), (15, 15, 0.0)]),
        scene("turned image", shown("0 60 -60 0 60 0", quarters("")), &[(15, 15, 1.0), (15, 45, 0.5), (45, 45, 0.0)]),
        scene("skewed image", shown("50 0 50 60 0 0", quarters("")), &[(50, 45, 1.0), (75, 45, 0.5), (15, 45, 0.0)]),
        scene("stencil", shown(on_grey, stencil()), &[(25, 50, 1.0), (75, 50, 0.5)]),
        scene("colour key", shown(on_grey, quarters("/Mask [255 255]")), &[(25, 75, 1.0), (25, 25, 0.5)]),
        scene(
            "explicit mask",
            shown(on_grey, quarters("/Mask 5 0 R")).object(stencil()),
            &[(25, 25, 0.0), (75, 25, 0.5)],
        ),
        scene(
            "soft mask",
            shown(on_grey, quarters("/SMask 5 0 R")).object(image(1, 1, GREY, [128])),
            &[(25, 75, 0.75), (25, 25, 0.25)],
        ),
    ]
}

fn scenes() -> impl Iterator<Item = Scene> {
    [shapes(), transparency(), patterns(), images()].into_iter().flatten()
}

/// The page with as much ink as its greys are dark.
fn dithered(pdf: &Pdf) -> Page {
    let mut options = square();
    options.binarize = Some(Binarize::Photo);
    draw_with(pdf, &options)
}

#[test]
fn each_kind_has_the_tones_that_the_standard_gives_it() {
    let mut wrong = Vec::new();
    for Scene { name, pdf, probes } in scenes() {
        for (way, page, tolerance) in [("dithered", dithered(&pdf), 0.05), ("by default", draw(&pdf), 0.13)] {
            for &(x, y, expected) in &probes {
                let found = ink(&page, x - 3..x + 3, y - 3..y + 3);
                if (found - expected).abs() > tolerance {
                    wrong.push(format!("{name}, {way}, at ({x}, {y}): {found:.2} for {expected}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
#[ignore = "needs pdftoppm and mutool"]
fn each_kind_looks_as_poppler_and_mupdf_draw_it() {
    const SIDE: usize = 300;

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.pdf");
    let mut wrong = Vec::new();
    for Scene { name, pdf, .. } in scenes() {
        std::fs::write(&path, pdf.bytes()).unwrap();
        let ours = dithered(&pdf);
        for peer in ["pdftoppm -gray -r 216", "mutool draw -q -c gray -F pgm -r 216 -o -"] {
            let mut words = peer.split(' ');
            let output = Command::new(words.next().unwrap())
                .timeout(Duration::from_secs(300))
                .args(words)
                .arg(&path)
                .output()
                .unwrap()
                .stdout;
            assert!(output.starts_with(b"P5\n300 300\n"), "{peer} on {name}");
            let greys = &output[output.len() - SIDE * SIDE..];
            for (x, y) in (0..100).map(|cell| (cell % 10 * 10, cell / 10 * 10)) {
                let rows = greys.chunks(SIDE).skip(3 * (90 - y)).take(30);
                let theirs = 1.0
                    - rows.flat_map(|row| &row[3 * x..][..30]).map(|&grey| f64::from(grey)).sum::<f64>()
                        / (900.0 * 255.0);
                let found = ink(&ours, x as u32..x as u32 + 10, y as u32..y as u32 + 10);
                if (found - theirs).abs() > 0.15 {
                    wrong.push(format!("{name} at ({x}, {y}): {found:.2}, {peer}: {theirs:.2}"));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
