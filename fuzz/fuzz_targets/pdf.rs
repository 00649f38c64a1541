//! PDFs. An input that is no PDF is taken for the content of a small page, where every change reaches the renderer.
#![no_main]

use std::io::Cursor;
use std::time::Duration;
use std::{panic, thread};

use huff_fax::formats::{Reader, RenderOptions};
use huff_fax::prepare;

/// Everything but the content: a font, a translucent state, a shading and a form for it to name.
const HEAD: &str = "%PDF-1.7
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 72 72]/Contents 5 0 R/Resources<<
  /Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>
  /ExtGState<</G<</ca 0.5/CA 0.5/BM/Multiply>>/M<</SMask<</S/Luminosity/G 4 0 R>>>>>>
  /Shading<</S<</ShadingType 2/ColorSpace/DeviceGray/Coords[0 0 72 0]/Function<</FunctionType 2/Domain[0 1]/N 1>>>>>>
  /XObject<</X 4 0 R>>
>>>> endobj
4 0 obj <</Subtype/Form/BBox[0 0 36 36]/Group<</S/Transparency>>/Length 20>> stream
0.5 g 4 4 20 20 re f
endstream endobj
";

libfuzzer_sys::fuzz_target!(init: allow_panics_of_other_crates(), |input: &[u8]| {
    if input.starts_with(b"%PDF-") { draw(input) } else { draw(&with_content(input)) }
});

fn with_content(content: &[u8]) -> Vec<u8> {
    let start = format!("{HEAD}5 0 obj <</Length {}>> stream\n", content.len());
    [start.as_bytes(), content, b"\nendstream endobj\ntrailer <</Root 1 0 R>>\n"].concat()
}

fn draw(file: &[u8]) {
    let mut options = huff_fax_fuzz::read_options();
    options.limits.max_pdf_time = Duration::from_secs(2);
    let mut render = RenderOptions::default();
    render.system_fonts = false;
    let Ok(reader) = Reader::with_render_options(Cursor::new(file), &options, &render) else { return };
    for stored in reader.flatten().take(2) {
        if let Ok((page, _)) = stored.to_page(&prepare::Options::default()) {
            huff_fax_fuzz::check(&page);
        }
    }
}

/// A panic of the parser or of a decoder comes back as an error, as documented. One in huff-fax itself is a fault.
fn allow_panics_of_other_crates() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let is_foreign = panic.location().is_some_and(|location| location.file().contains("registry"));
        if !is_foreign || thread::current().name() != Some("huff-fax-pdf") {
            abort(panic);
        }
    }));
}
