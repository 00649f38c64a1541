//! PDF files with one CCITT image on each page.
//!
//! A page goes out as soon as it is given. Only the positions of the objects wait for the end.

use std::io::{self, Write};

use pdf_writer::writers::Catalog;
use pdf_writer::{Chunk, Content, Filter, Finish, Name, Rect, Ref};

use crate::page::Resolution;

/// Version 1.6 brought `UserUnit`. The second line marks the file as binary.
const HEADER: &[u8] = b"%PDF-1.6\n%\xE2\xE3\xCF\xD3\n";
const CATALOG: Ref = Ref::new(1);
const PAGE_TREE: Ref = Ref::new(2);
/// A page, its content stream and its image.
const OBJECTS_PER_PAGE: usize = 3;
const IMAGE_NAME: Name = Name(b"Fax");

/// The longest side of a page that Acrobat shows, in units. A longer page needs a larger unit.
const MAX_UNITS: f64 = 14_400.0;
/// How far the image stays inside the page, in pixels. Renderers round its edges outwards, so one that lay
/// on a pixel boundary would gain a row or column, and be resampled.
const INSET: f64 = 0.02;

/// A coded page, and the `CCITTFaxDecode` parameters that describe it.
pub(crate) struct PdfImage<'a> {
    /// The stream with its end mark. Its black runs are black.
    pub(crate) data: &'a [u8],
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// 0 for MH, positive for MR, negative for MMR.
    pub(crate) k: i32,
    pub(crate) end_of_line: bool,
    pub(crate) encoded_byte_align: bool,
    pub(crate) resolution: Resolution,
}

pub(crate) struct PdfWriter<W> {
    out: W,
    position: u64,
    /// Where each object starts, from number 1.
    offsets: Vec<u64>,
}

impl<W: Write> PdfWriter<W> {
    pub(crate) fn new(out: W) -> Self {
        // The catalog and the page tree are written last, but pages must know their numbers.
        Self { out, position: 0, offsets: vec![0; 2] }
    }

    /// Adds a page of the image's own size.
    pub(crate) fn write_page(&mut self, image: &PdfImage) -> io::Result<()> {
        let [page_id, content_id, image_id] = [(); OBJECTS_PER_PAGE].map(|()| {
            self.offsets.push(0);
            Ref::new(self.offsets.len() as i32)
        });
        let layout = Layout::of(image);

        self.write_object(page_id, |chunk| {
            let mut page = chunk.page(page_id);
            page.parent(PAGE_TREE).media_box(layout.media_box).contents(content_id);
            if layout.user_unit > 1.0 {
                page.user_unit(layout.user_unit);
            }
            page.resources().x_objects().pair(IMAGE_NAME, image_id);
        })?;
        self.write_object(content_id, |chunk| {
            let mut content = Content::new();
            content.transform(layout.image_matrix).x_object(IMAGE_NAME);
            chunk.stream(content_id, &content.finish());
        })?;
        self.write_object(image_id, |chunk| {
            let (width, height) = (image.width as i32, image.height as i32);
            let mut object = chunk.image_xobject(image_id, image.data);
            object.width(width).height(height).bits_per_component(1).color_space().device_gray();
            object.filter(Filter::CcittFaxDecode);
            let mut parameters = object.decode_parms();
            parameters.k(image.k).columns(width).rows(height);
            if image.end_of_line {
                parameters.end_of_line(true);
            }
            if image.encoded_byte_align {
                parameters.encoded_byte_align(true);
            }
        })
    }

    /// Writes the list of pages and the cross-reference table, and gives the writer back.
    pub(crate) fn finish(mut self) -> io::Result<W> {
        let objects = self.offsets.len() as i32;
        let pages = (PAGE_TREE.get() + 1..objects + 1).step_by(OBJECTS_PER_PAGE).map(Ref::new);
        self.write_object(PAGE_TREE, |chunk| chunk.pages(PAGE_TREE).count(pages.len() as i32).kids(pages).finish())?;
        self.write_object(CATALOG, |chunk| chunk.indirect(CATALOG).start::<Catalog>().pages(PAGE_TREE).finish())?;

        // An entry of the table has ten digits for the offset.
        if self.position >= 10_000_000_000 {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, "a PDF cannot be larger than 10 GB"));
        }
        let size = objects + 1;
        let mut table = format!("xref\n0 {size}\n0000000000 65535 f \n");
        table.extend(self.offsets.iter().map(|offset| format!("{offset:010} 00000 n \n")));
        table += &format!("trailer\n<< /Size {size} /Root {} 0 R >>\n", CATALOG.get());
        table += &format!("startxref\n{}\n%%EOF\n", self.position);
        self.out.write_all(table.as_bytes())?;
        self.out.flush()?;
        Ok(self.out)
    }

    fn write_object(&mut self, id: Ref, build: impl FnOnce(&mut Chunk)) -> io::Result<()> {
        if self.position == 0 {
            self.write_bytes(HEADER)?;
        }
        self.offsets[id.get() as usize - 1] = self.position;
        let mut chunk = Chunk::new();
        build(&mut chunk);
        self.write_bytes(chunk.as_bytes())
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.position += bytes.len() as u64;
        self.out.write_all(bytes)
    }
}

/// The size of a page, and the place of its image.
struct Layout {
    /// Points in a unit: a power of two, so that dividing by it rounds nothing.
    user_unit: f32,
    media_box: Rect,
    image_matrix: [f32; 6],
}

impl Layout {
    fn of(image: &PdfImage) -> Self {
        let axes = [(image.width, image.resolution.x_dpi()), (image.height, image.resolution.y_dpi())];
        let [x_points, y_points] = axes.map(|(pixels, dpi)| f64::from(pixels) * 72.0 / dpi);
        let user_unit = ((x_points.max(y_points) / MAX_UNITS).ceil() as u32).next_power_of_two();
        let [(width, left), (height, bottom)] =
            [(x_points, image.width), (y_points, image.height)].map(|(points, pixels)| {
                let units = points / f64::from(user_unit);
                (round_down(units), (INSET * units / f64::from(pixels)) as f32)
            });
        Self {
            user_unit: user_unit as f32,
            media_box: Rect::new(0.0, 0.0, width, height),
            image_matrix: [width - 2.0 * left, 0.0, 0.0, height - 2.0 * bottom, left, bottom],
        }
    }
}

/// A number that is not above `exact` even once it is printed: renderers round a page's size in pixels up.
fn round_down(exact: f64) -> f32 {
    let nearest = exact as f32;
    if exact.fract() == 0.0 { nearest } else { nearest.next_down() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blank(width: u32, height: u32, resolution: Resolution) -> PdfImage<'static> {
        PdfImage {
            data: b"\xFF\0\x10\x01",
            width,
            height,
            k: -1,
            end_of_line: false,
            encoded_byte_align: false,
            resolution,
        }
    }

    #[test]
    fn each_axis_has_its_own_resolution() {
        let Rect { x2, y2, .. } = Layout::of(&blank(1728, 2376, Resolution::STANDARD)).media_box;
        assert_eq!(format!("{x2:.1} x {y2:.1}"), "609.9 x 1745.6");
        let letter = Layout::of(&blank(2550, 3300, Resolution::new(300.0, 300.0).unwrap()));
        assert_eq!((letter.media_box, letter.user_unit), (Rect::new(0.0, 0.0, 612.0, 792.0), 1.0));
    }

    #[test]
    fn a_printed_size_rounds_up_to_the_same_pixels() {
        for height in 1..19_000 {
            let printed = Layout::of(&blank(1728, height, Resolution::STANDARD)).media_box.y2.to_string();
            assert_eq!((printed.parse::<f64>().unwrap() * 98.0 / 72.0).ceil(), height.into());
        }
    }

    #[test]
    fn a_long_page_gets_a_larger_unit() {
        let layout = Layout::of(&blank(1728, 98 * 500, Resolution::STANDARD));
        assert_eq!((layout.user_unit, layout.media_box.y2), (4.0, 500.0 * 72.0 / 4.0));
    }

    #[test]
    fn the_table_points_at_each_object() {
        let mut writer = PdfWriter::new(Vec::new());
        (0..2).for_each(|_| writer.write_page(&blank(8, 8, Resolution::FINE)).unwrap());
        let file = writer.finish().unwrap();
        let text: String = file.iter().map(|&byte| if byte.is_ascii() { byte.into() } else { '?' }).collect();
        let table = &text[text.lines().nth_back(1).unwrap().parse().unwrap()..];
        assert!(table.starts_with("xref\n0 9\n") && text.contains("/Kids [3 0 R 6 0 R]"));
        for (number, entry) in (1..=8).zip(table.lines().skip(3)) {
            assert!(text[entry[..10].parse().unwrap()..].starts_with(&format!("{number} 0 obj")));
        }
    }
}
