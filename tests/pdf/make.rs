//! Small PDFs, written out as text.

use std::io::Write;

/// A PDF whose pages are all alike. The objects that are added are numbered from 4.
#[derive(Clone)]
pub struct Pdf {
    catalog: String,
    page: String,
    resources: String,
    pages: usize,
    /// From number 3, which is the content.
    objects: Vec<Vec<u8>>,
}

pub fn stream(entries: &str, data: impl AsRef<[u8]>) -> Vec<u8> {
    let data = data.as_ref();
    [format!("<< {entries} /Length {} >>\nstream\n", data.len()).as_bytes(), data, b"\nendstream"].concat()
}

pub fn form(entries: &str, content: &str) -> Vec<u8> {
    stream(&format!("/Type /XObject /Subtype /Form /BBox [0 0 100 100] {entries}"), content)
}

pub fn image(width: u32, height: u32, entries: &str, data: impl AsRef<[u8]>) -> Vec<u8> {
    stream(&format!("/Type /XObject /Subtype /Image /Width {width} /Height {height} {entries}"), data)
}

pub fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

impl Pdf {
    /// A page of 100 x 100 points, on which `/F` is Helvetica.
    pub fn new(content: impl AsRef<[u8]>) -> Self {
        Self::with_stream(stream("", content))
    }

    pub fn with_stream(content: Vec<u8>) -> Self {
        let (catalog, page, resources) = Default::default();
        Self { catalog, page, resources, pages: 1, objects: vec![content] }
    }

    pub fn catalog(self, entries: &str) -> Self {
        Self { catalog: entries.into(), ..self }
    }

    pub fn page(self, entries: &str) -> Self {
        Self { page: entries.into(), ..self }
    }

    pub fn resources(self, entries: &str) -> Self {
        Self { resources: entries.into(), ..self }
    }

    pub fn pages(self, pages: usize) -> Self {
        Self { pages, ..self }
    }

    pub fn object(mut self, object: impl Into<Vec<u8>>) -> Self {
        self.objects.push(object.into());
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        let Self { catalog, page, resources, pages, .. } = self;
        let helvetica = "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>";
        let fonts = if resources.contains("/Font") { "" } else { helvetica };
        let first_page = 3 + self.objects.len();
        let kids: String = (first_page..first_page + pages).map(|number| format!("{number} 0 R ")).collect();
        let page =
            format!("<< /Type /Page /Parent 2 0 R /Contents 3 0 R /Resources << {fonts} {resources} >> {page} >>");
        let head = [
            format!("<< /Type /Catalog /Pages 2 0 R {catalog} >>"),
            format!("<< /Type /Pages /Kids [{kids}] /Count {pages} /MediaBox [0 0 100 100] >>"),
        ];
        let objects = head.iter().map(String::as_bytes).chain(self.objects.iter().map(Vec::as_slice));

        let mut file = b"%PDF-1.7\n".to_vec();
        let size = first_page + pages;
        let mut table = format!("xref\n0 {size}\n0000000000 65535 f \n");
        for (number, object) in (1..).zip(objects.chain(std::iter::repeat_n(page.as_bytes(), *pages))) {
            table += &format!("{:010} 00000 n \n", file.len());
            file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
        }
        table += &format!("trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file.len());
        [file, table.into_bytes()].concat()
    }
}
