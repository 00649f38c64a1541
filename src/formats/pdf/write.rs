//! PDF files with one CCITT image on each page.
//!
//! A page goes out as soon as it is given. Only the positions of the objects wait for the end.

use std::io::{self, Write};

use pdf_writer::writers::{Catalog, DocumentInfo};
use pdf_writer::{Chunk, Content, Filter, Finish, Name, Rect, Ref, TextStr};

use super::date::Date;
use crate::ccitt::Params;
use crate::formats::fax_page::FaxPage;
use crate::formats::paper::Paper;
use crate::page::{Resolution, pdf_keys};

/// Version 1.6 brought `UserUnit`. The second line marks the file as binary.
const HEADER: &[u8] = b"%PDF-1.6\n%\xE2\xE3\xCF\xD3\n";
const CATALOG: Ref = Ref::new(1);
const PAGE_TREE: Ref = Ref::new(2);
/// A page, its content stream and its image.
const OBJECTS_PER_PAGE: usize = 3;
const IMAGE_NAME: Name = Name(pdf_keys::IMAGE.as_bytes());

/// The longest side of a page that Acrobat shows, in units. A longer page needs a larger unit.
const MAX_UNITS: f64 = 14_400.0;
/// How far the image stays inside the page, in pixels. Renderers round its edges outwards, so one that lay
/// on a pixel boundary would gain a row or column, and be resampled.
const INSET: f64 = 0.02;

pub(crate) struct PdfWriter<W> {
    out: W,
    position: u64,
    /// Where each object starts, from number 1.
    offsets: Vec<u64>,
    paper: Option<Paper>,
    /// The first sender and the first date. They stand for the whole document, unless it has a second sender.
    sender: Option<String>,
    date: Option<Date>,
    has_several_senders: bool,
}

impl<W: Write> PdfWriter<W> {
    pub(crate) fn new(out: W, paper: Option<Paper>) -> Self {
        // The catalog and the page tree are written last, but pages must know their numbers.
        Self { out, position: 0, offsets: vec![0; 2], paper, sender: None, date: None, has_several_senders: false }
    }

    pub(in crate::formats) fn write_page(&mut self, page: &FaxPage) -> io::Result<()> {
        let FaxPage { data, params, resolution, metadata, .. } = page;
        let sender = metadata.image_description.as_ref().map(ToString::to_string);
        let date = metadata.date_time.as_ref().and_then(|text| Date::parse(&text.to_string()));
        self.has_several_senders |= self.sender.is_some() && sender.is_some() && self.sender != sender;
        (self.sender, self.date) = (self.sender.take().or(sender.clone()), self.date.or(date));
        let [page_id, content_id, image_id] = [(); OBJECTS_PER_PAGE].map(|()| self.new_id());
        let layout = PageBox::of(params, *resolution, self.paper);

        self.write_object(page_id, |chunk| {
            let mut page = chunk.page(page_id);
            page.parent(PAGE_TREE).media_box(layout.media_box).contents(content_id);
            if layout.user_unit > 1.0 {
                page.user_unit(layout.user_unit);
            }
            page.resources().x_objects().pair(IMAGE_NAME, image_id);

            let key = |name: &'static str| Name(name.as_bytes());
            let mut own = page.insert(key(pdf_keys::OWN)).dict();
            own.insert(key(pdf_keys::SIZE)).array().items([params.columns as i32, params.rows as i32]);
            own.insert(key(pdf_keys::RESOLUTION)).array().items([resolution.x_dpi() as f32, resolution.y_dpi() as f32]);
            for (name, text) in [(pdf_keys::SENDER, sender), (pdf_keys::DATE, date.map(|date| date.to_string()))] {
                if let Some(text) = text {
                    own.pair(key(name), TextStr(&text));
                }
            }
        })?;
        self.write_object(content_id, |chunk| {
            let mut content = Content::new();
            content.transform(layout.image_matrix).x_object(IMAGE_NAME);
            chunk.stream(content_id, &content.finish());
        })?;
        self.write_object(image_id, |chunk| {
            let (width, height) = (params.columns as i32, params.rows as i32);
            let mut object = chunk.image_xobject(image_id, data);
            object.width(width).height(height).bits_per_component(1).color_space().device_gray();
            object.filter(Filter::CcittFaxDecode);
            let mut parameters = object.decode_parms();
            parameters.k(params.k).columns(width).rows(height);
            if params.end_of_line {
                parameters.end_of_line(true);
            }
            if params.encoded_byte_align {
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
        let info = self.write_info()?;

        // An entry of the table has ten digits for the offset.
        if self.position >= 10_000_000_000 {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, "a PDF cannot be larger than 10 GB"));
        }
        let size = self.offsets.len() + 1;
        let mut table = format!("xref\n0 {size}\n0000000000 65535 f \n");
        table.extend(self.offsets.iter().map(|offset| format!("{offset:010} 00000 n \n")));
        table += &format!("trailer\n<< /Size {size} /Root {} 0 R /Info {} 0 R >>\n", CATALOG.get(), info.get());
        table += &format!("startxref\n{}\n%%EOF\n", self.position);
        self.out.write_all(table.as_bytes())?;
        self.out.flush()?;
        Ok(self.out)
    }

    fn write_info(&mut self) -> io::Result<Ref> {
        let (sender, date) = if self.has_several_senders { (None, None) } else { (self.sender.take(), self.date) };
        let id = self.new_id();
        self.write_object(id, |chunk| {
            let mut info = chunk.indirect(id).start::<DocumentInfo>();
            info.producer(TextStr(pdf_keys::PRODUCER));
            if let Some(sender) = sender {
                // Viewers show the author, and programs written for tiff2pdf look in the subject.
                info.author(TextStr(&sender)).subject(TextStr(&sender));
            }
            if let Some(date) = date {
                info.creation_date(date.into());
            }
        })?;
        Ok(id)
    }

    fn new_id(&mut self) -> Ref {
        self.offsets.push(0);
        Ref::new(self.offsets.len() as i32)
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
struct PageBox {
    /// Points in a unit: a power of two, so that dividing by it rounds nothing.
    user_unit: f32,
    media_box: Rect,
    image_matrix: [f32; 6],
}

impl PageBox {
    fn of(params: &Params, resolution: Resolution, paper: Option<Paper>) -> Self {
        let axes = [(params.columns, resolution.x_dpi()), (params.rows, resolution.y_dpi())];
        let points = axes.map(|(pixels, dpi)| f64::from(pixels) * 72.0 / dpi);
        paper.map_or_else(|| Self::at_own_size(params, points), |paper| Self::on_sheet(points, paper.sheet_for(points)))
    }

    fn on_sheet([width, height]: [f64; 2], [sheet_width, sheet_height]: [f64; 2]) -> Self {
        let scale = (sheet_width / width).min(sheet_height / height).min(1.0);
        let (width, height) = (width * scale, height * scale);
        let matrix = [width, 0.0, 0.0, height, (sheet_width - width).max(0.0) / 2.0, (sheet_height - height).max(0.0)];
        Self {
            user_unit: 1.0,
            media_box: Rect::new(0.0, 0.0, sheet_width as f32, sheet_height as f32),
            image_matrix: matrix.map(|value| value as f32),
        }
    }

    fn at_own_size(params: &Params, [x_points, y_points]: [f64; 2]) -> Self {
        let user_unit = ((x_points.max(y_points) / MAX_UNITS).ceil() as u32).next_power_of_two();
        let [(width, left), (height, bottom)] =
            [(x_points, params.columns), (y_points, params.rows)].map(|(points, pixels)| {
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

    fn blank(columns: u32, rows: u32, resolution: Resolution) -> FaxPage {
        let params = Params { rows, ..Params::new(crate::ccitt::Coding::Mmr, columns) };
        FaxPage {
            data: b"\xFF\0\x10\x01".into(),
            params,
            resolution,
            damaged_rows: Vec::new(),
            metadata: Box::default(),
        }
    }

    fn layout(width: u32, height: u32, resolution: Resolution, paper: Option<Paper>) -> PageBox {
        PageBox::of(&blank(width, height, resolution).params, resolution, paper)
    }

    #[test]
    fn a_sheet_shrinks_a_page_and_keeps_its_shape() {
        let place = |width, height, resolution, paper| {
            let PageBox { media_box, image_matrix: [width, _, _, height, left, bottom], .. } =
                layout(width, height, resolution, Some(paper));
            [media_box.x2, media_box.y2, width, height, left, bottom].map(|points| points.round() as u32)
        };
        let dpi_300 = Resolution::new(300.0, 300.0).unwrap();
        assert_eq!(place(1728, 1143, Resolution::STANDARD, Paper::A4), [595, 842, 595, 820, 0, 22]);
        assert_eq!(place(1728, 2744, Resolution::FINE, Paper::Letter), [612, 792, 479, 792, 66, 0]);
        assert_eq!(place(1728, 196, Resolution::FINE, Paper::Legal), [612, 1008, 610, 72, 1, 936]);
        assert_eq!(place(3300, 2550, dpi_300, Paper::Letter), [792, 612, 792, 612, 0, 0]);
    }

    #[test]
    fn each_axis_has_its_own_resolution() {
        let Rect { x2, y2, .. } = layout(1728, 2376, Resolution::STANDARD, None).media_box;
        assert_eq!(format!("{x2:.1} x {y2:.1}"), "609.9 x 1745.6");
        let letter = layout(2550, 3300, Resolution::new(300.0, 300.0).unwrap(), None);
        assert_eq!((letter.media_box, letter.user_unit), (Rect::new(0.0, 0.0, 612.0, 792.0), 1.0));
    }

    #[test]
    fn a_printed_size_rounds_up_to_the_same_pixels() {
        for height in 1..19_000 {
            let printed = layout(1728, height, Resolution::STANDARD, None).media_box.y2.to_string();
            assert_eq!((printed.parse::<f64>().unwrap() * 98.0 / 72.0).ceil(), height.into());
        }
    }

    #[test]
    fn a_long_page_gets_a_larger_unit() {
        let layout = layout(1728, 98 * 500, Resolution::STANDARD, None);
        assert_eq!((layout.user_unit, layout.media_box.y2), (4.0, 500.0 * 72.0 / 4.0));
    }

    #[test]
    fn the_table_points_at_each_object() {
        let mut writer = PdfWriter::new(Vec::new(), None);
        (0..2).for_each(|_| writer.write_page(&blank(8, 8, Resolution::FINE)).unwrap());
        let file = writer.finish().unwrap();
        let text: String = file.iter().map(|&byte| if byte.is_ascii() { byte.into() } else { '?' }).collect();
        let table = &text[text.lines().nth_back(1).unwrap().parse().unwrap()..];
        assert!(table.starts_with("xref\n0 10\n") && text.contains("/Kids [3 0 R 6 0 R]"));
        for (number, entry) in (1..=9).zip(table.lines().skip(3)) {
            assert!(text[entry[..10].parse().unwrap()..].starts_with(&format!("{number} 0 obj")));
        }
    }
}
