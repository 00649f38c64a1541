//! Where a JPEG ends among others, and which of those belong to it.

use crate::formats::exif::multi_picture_count;
use crate::jpeg::Jpeg;
use crate::jpeg::marker::{self, Segments};

/// The length of the JPEG that `data` starts with. One that is cut short ends where the next begins.
pub(in crate::formats::picture) fn len(data: &[u8]) -> Option<usize> {
    let mut segments = Segments::new(data);
    let mut has_scan = false;
    loop {
        let found = segments.next()?.marker;
        let end = data.len() - segments.rest.len();
        match found {
            marker::EOI => return Some(end),
            marker::SOI if has_scan => return Some(end - 2),
            _ => has_scan |= found == marker::SOS,
        }
    }
}

/// Whether a JPEG that has all its scans lacks its EOI, so that [`len`] may have taken in what follows it.
pub(in crate::formats::picture) fn lacks_end(picture: &[u8]) -> bool {
    picture.starts_with(&[0xFF, marker::SOI]) && Jpeg::parse(&[picture]).is_ok_and(|jpeg| !jpeg.ends_well)
}

/// What a camera has put in a JPEG's header.
#[derive(Default)]
pub(in crate::formats::picture) struct Camera {
    pub(in crate::formats::picture) has_exif: bool,
    /// JPEGs that follow as part of this one, by CIPA's Multi-Picture Format: previews, gain maps, other views.
    pub(in crate::formats::picture) attached_pictures: u32,
}

impl Camera {
    /// Finds nothing in a picture that is no JPEG.
    pub(in crate::formats::picture) fn of(picture: &[u8]) -> Self {
        let mut camera = Self::default();
        if !picture.starts_with(&[0xFF, marker::SOI]) {
            return camera;
        }
        for segment in Segments::new(picture).take_while(|segment| !marker::is_frame(segment.marker)) {
            camera.has_exif |= segment.marker == marker::APP1 && segment.body.starts_with(b"Exif\0");
            if let (marker::APP2, Some(index)) = (segment.marker, segment.body.strip_prefix(b"MPF\0")) {
                camera.attached_pictures = multi_picture_count(index).saturating_sub(1);
            }
        }
        camera
    }
}
