//! The pages to measure: a folder of PBM files, and three extreme ones made here.

use std::path::Path;
use std::{fs, io};

pub struct Page {
    pub width: u32,
    pub height: u32,
    /// Packed rows; 1 is black.
    pub pixels: Vec<u8>,
}

impl Page {
    pub fn stride(&self) -> usize {
        self.width.div_ceil(8) as usize
    }

    fn draw(width: u32, height: u32, mut is_black: impl FnMut(usize, usize) -> bool) -> Self {
        let stride = width.div_ceil(8) as usize;
        let mut pixels = vec![0; stride * height as usize];
        for (y, row) in pixels.chunks_mut(stride).enumerate() {
            for x in 0..width as usize {
                row[x / 8] |= u8::from(is_black(x, y)) << (7 - x % 8);
            }
        }
        Self { width, height, pixels }
    }
}

/// Every raw PBM file in `folder`, by name.
pub fn read_folder(folder: &Path) -> io::Result<Vec<Page>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pbm"));
    paths.sort();
    let not_pbm = |path: &Path| io::Error::other(format!("{} is not one raw PBM image", path.display()));
    paths.iter().map(|path| parse(&fs::read(path)?).ok_or_else(|| not_pbm(path))).collect()
}

fn parse(file: &[u8]) -> Option<Page> {
    let lines = file.strip_prefix(b"P4")?.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#"));
    let words = lines.flat_map(|line| line.split(u8::is_ascii_whitespace)).filter(|word| !word.is_empty());
    let mut numbers = words.map(|word| str::from_utf8(word).ok()?.parse::<u32>().ok());
    let (width, height) = (numbers.next()??, numbers.next()??);
    let stride = width.div_ceil(8) as usize;
    let pixels = &file[file.len().checked_sub(stride * height as usize)?..];
    Some(Page::draw(width, height, |x, y| pixels[y * stride + x / 8] << (x % 8) >= 0x80))
}

pub fn blank() -> Page {
    Page::draw(1728, 2376, |_, _| false)
}

/// Smooth greys through Floyd-Steinberg error diffusion: a change at almost every other pixel.
pub fn dithered_photo() -> Page {
    let mut errors = vec![vec![0.0; 1730]; 2377];
    Page::draw(1728, 2376, |x, y| {
        let (u, v) = (x as f32 / 170.0, y as f32 / 230.0);
        let darkness = 0.45 + 0.25 * (u + v.cos()).sin() + 0.18 * (1.7 * v - 0.4 * u).sin() + errors[y][x + 1];
        let error = darkness - f32::from(u8::from(darkness > 0.5));
        for (row, column, share) in [(y, x + 2, 7.0), (y + 1, x, 3.0), (y + 1, x + 1, 5.0), (y + 1, x + 2, 1.0)] {
            errors[row][column] += error * share / 16.0;
        }
        darkness > 0.5
    })
}

/// Ruled lines, diagonals and circles, far apart.
pub fn wide_drawing() -> Page {
    Page::draw(20_000, 3000, |x, y| {
        let radius = ((x % 4700) as f32 - 2000.0).hypot(y as f32 - 1500.0);
        x % 3100 < 4 || y % 700 < 3 || (x + 2 * y) % 6100 < 7 || (radius < 1400.0 && radius % 450.0 < 3.0)
    })
}
