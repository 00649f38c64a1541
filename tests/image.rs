//! Pages in the `image` crate.
#![cfg(feature = "formats")]

use std::fs::{self, File};

use huff_fax::formats::{self, GreyPage, Page, Picture, ReadOptions, Reader};
use image::{DynamicImage, GrayImage, ImageBuffer, ImageError, Luma, RgbaImage};

fn sample(name: &str) -> String {
    format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn black_is_zero_and_white_is_255() {
    let page = Page::new(3, 2, vec![0b1000_0000, 0b0110_0000]).unwrap();
    let image = GrayImage::from(&page);
    assert_eq!(image.as_raw(), &[0, 255, 255, 255, 0, 0]);
    assert_eq!(Picture::try_from(image).unwrap(), Picture::Bilevel(page.clone()));
    assert_eq!(Picture::try_from(DynamicImage::from(page.clone())).unwrap(), Picture::Bilevel(page));
}

#[test]
fn colours_and_deep_greys_become_brightness_on_white() {
    let greys = |pixels: &[u8]| Picture::Grey(GreyPage::new(2, 1, pixels.into()).unwrap());
    let colours = RgbaImage::from_raw(2, 1, vec![255, 0, 0, 255, 0, 0, 0, 0]).unwrap();
    assert_eq!(Picture::try_from(DynamicImage::from(colours)).unwrap(), greys(&[77, 255]));
    let deep = ImageBuffer::<Luma<u16>, _>::from_raw(2, 1, vec![0x4040, 0xFFFF]).unwrap();
    assert_eq!(Picture::try_from(DynamicImage::from(deep)).unwrap(), greys(&[0x40, 255]));
    assert!(Picture::try_from(GrayImage::new(0, 5)).is_err() && GreyPage::try_from(GrayImage::new(5, 0)).is_err());
}

#[test]
fn image_opens_faxes_once_it_has_the_hooks() {
    let mut strict = ReadOptions::default();
    strict.strict = true;
    assert!(image::open(sample("letter-netpbm.g3")).is_err());
    formats::register_image_hooks(&strict);

    let png = Reader::new(File::open(sample("letter.png")).unwrap(), &strict).unwrap().next().unwrap();
    let letter = DynamicImage::from(png.unwrap().decode().unwrap().0);
    for name in ["letter-netpbm.g3", "letter-mmr.tif", "three-pages.tif"] {
        assert!(image::open(sample(name)).unwrap() == letter, "{name}");
    }
    assert!(image::load_from_memory(&fs::read(sample("letter-mh.tif")).unwrap()).unwrap() == letter);
    assert!(matches!(image::open(sample("noisy-letter.g3")), Err(ImageError::Decoding(_))));
}
