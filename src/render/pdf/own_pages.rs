//! What this crate notes in the PDFs that it writes, so that their pages read back exactly.

use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::hayro_syntax::object::{self, DateTime, Dict};
use hayro_interpret::hayro_syntax::page::Page;

use super::objects::{image_size, text_string};
use crate::page::pdf_keys::{DATE, IMAGE, OWN, PRODUCER, RESOLUTION, SENDER, SIZE};
use crate::page::{Metadata, Resolution, Text};

/// A page that is a fax, however little of its sheet that takes.
pub(super) struct OwnPage {
    pub(super) metadata: Metadata,
    /// That of the fax, which may have been shrunk to fit its sheet.
    pub(super) resolution: Option<Resolution>,
}

impl OwnPage {
    /// Gives `None` for another program's page, whose author is no sender.
    pub(super) fn of(pdf: &Pdf, page: &Page) -> Option<Self> {
        let Some(own) = page.raw().get::<Dict>(OWN) else { return Self::of_first_version(pdf, page) };
        let text = |key| own.get::<object::String>(key).map(|text| Text::new(text_string(&text)));
        let metadata = Metadata { image_description: text(SENDER), date_time: text(DATE), ..Metadata::default() };

        // Another program may since have put a coarser image in the place of ours.
        let image = page.resources().x_objects.get::<object::Stream>(IMAGE);
        let size = image.and_then(|image| image_size(image.dict())).map(<[u32; 2]>::from);
        let resolution = own.get::<[f64; 2]>(RESOLUTION).filter(|_| size == own.get(SIZE));
        Some(Self { metadata, resolution: resolution.and_then(|[x_dpi, y_dpi]| Resolution::new(x_dpi, y_dpi)) })
    }

    /// Version 0.1 wrote one sender and date for the whole file, and named itself only if there was one of them.
    fn of_first_version(pdf: &Pdf, page: &Page) -> Option<Self> {
        let information = pdf.metadata();
        let is_own = match &information.producer {
            Some(producer) => producer.starts_with(PRODUCER.as_bytes()),
            None => page.resources().x_objects.keys().all(|name| *name == *IMAGE.as_bytes()),
        };
        let date = |at: &DateTime| {
            let DateTime { year, month, day, hour, minute, second, .. } = at;
            Text::new(format!("{year:04}:{month:02}:{day:02} {hour:02}:{minute:02}:{second:02}"))
        };
        let is_named = information.producer.is_some();
        let metadata = Metadata {
            image_description: information
                .author
                .as_ref()
                .filter(|_| is_named)
                .map(|author| Text::new(text_string(author))),
            date_time: information.creation_date.as_ref().filter(|_| is_named).map(date),
            ..Metadata::default()
        };
        (is_own && page.resources().x_objects.contains_key(IMAGE)).then_some(Self { metadata, resolution: None })
    }
}
