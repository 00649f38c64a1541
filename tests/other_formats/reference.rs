//! A plain JBIG encoder, pixel by pixel as in the flow charts of T.82. It can write what no other program does.

use std::sync::LazyLock;

/// LSZ, NLPS, NMPS and SWTCH.
static STATES: LazyLock<Vec<[u32; 4]>> = LazyLock::new(|| {
    let lines = include_str!("../../tables/probability.txt").lines().filter(|line| line.starts_with(char::is_numeric));
    let state = |line: &str| {
        let fields: Vec<&str> = line.split_whitespace().collect();
        [(1, 16), (2, 10), (3, 10), (4, 10)].map(|(i, radix)| u32::from_str_radix(fields[i], radix).unwrap())
    };
    lines.map(state).collect()
});

/// The bottom of the interval is kept as one long number, a bit to a byte, so that a carry is plain addition.
struct Coder {
    bottom: Vec<u8>,
    size: u32,
}

impl Coder {
    fn new() -> Self {
        Self { bottom: vec![0; 16], size: 0x1_0000 }
    }

    fn add(&mut self, mut carry: u32) {
        for bit in self.bottom.iter_mut().rev() {
            if carry == 0 {
                break;
            }
            carry += u32::from(*bit);
            *bit = carry as u8 & 1;
            carry >>= 1;
        }
    }

    fn encode(&mut self, (state, mps): &mut (u32, bool), symbol: bool) {
        let [lsz, nlps, nmps, switch] = STATES[*state as usize];
        self.size -= lsz;
        if symbol == *mps && self.size >= 0x8000 {
            return;
        }
        if (symbol == *mps) == (self.size < lsz) {
            self.add(self.size);
            self.size = lsz;
        }
        (*state, *mps) = if symbol == *mps { (nmps, *mps) } else { (nlps, *mps ^ (switch == 1)) };
        while self.size < 0x8000 {
            self.size *= 2;
            self.bottom.push(0);
        }
    }

    /// The number in the interval that ends in the most zeros, stuffed, and without those zeros.
    fn finish(mut self) -> Vec<u8> {
        let low = self.bottom[self.bottom.len() - 16..].iter().fold(0, |low, &bit| low << 1 | u32::from(bit));
        let round = (low + self.size - 1) & !0xFFFF;
        self.add(if round < low { round + 0x8000 } else { round } - low);
        let byte = |bits: &[u8]| bits.iter().zip(0..).map(|(bit, i)| bit << (7 - i)).sum();
        let mut bytes: Vec<u8> = self.bottom.chunks(8).map(byte).collect();
        while bytes.pop_if(|byte| *byte == 0).is_some() {}
        bytes.into_iter().flat_map(|byte| if byte == 0xFF { vec![0xFF, 0] } else { vec![byte] }).collect()
    }
}

/// Pixels, row by row; `true` is black.
#[derive(Clone, Debug)]
pub struct Image(pub Vec<Vec<bool>>);

impl Image {
    pub fn packed(&self) -> Vec<u8> {
        let byte = |pixels: &[bool]| pixels.iter().zip(0..).map(|(&black, i)| u8::from(black) << (7 - i)).sum::<u8>();
        self.0.iter().flat_map(|row| row.chunks(8).map(byte)).collect()
    }

    /// The artificial test image of T.82, 7.2.1.
    pub fn of_the_standard() -> Self {
        let mut rows = vec![vec![false; 1960]; 1951];
        let mut register: u32 = 1;
        for (y, row) in rows.iter_mut().enumerate().skip(192) {
            for x in 0..row.len() {
                // In the lower part, each eight pixels of noise are repeated three times.
                if y >= 1023 && x / 8 % 4 != 0 {
                    row[x] = row[x - 8];
                    continue;
                }
                register = register << 1 | (register ^ register >> 2 ^ register >> 11 ^ register >> 15) & 1;
                row[x] = register & 3 == 0;
            }
        }
        Self(rows)
    }
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub stripe_rows: usize,
    pub two_rows: bool,
    pub typical_prediction: bool,
    pub resets: bool,
    /// From which row on the adaptive pixel lies how far left and up.
    pub moves: Vec<(usize, i8, u8)>,
}

impl Settings {
    pub fn stripes_of(stripe_rows: usize) -> Self {
        Self { stripe_rows, two_rows: false, typical_prediction: false, resets: false, moves: Vec::new() }
    }
}

pub fn encode(image: &Image, settings: &Settings) -> Vec<u8> {
    let Settings { stripe_rows, two_rows, typical_prediction, resets, ref moves } = *settings;
    let rows = &image.0;
    let mut out = vec![0, 0, 1, 0];
    out.extend([rows[0].len(), rows.len(), stripe_rows].iter().flat_map(|&size| (size as u32).to_be_bytes()));
    out.extend([127, 255, 0, u8::from(two_rows) << 6 | u8::from(typical_prediction) << 3]);

    const USUAL: (isize, isize) = (2, -1);
    let (mut estimates, mut adaptive, mut was_typical, mut first_row) = ([(0, false); 1024], USUAL, false, 0);
    for top in (0..rows.len()).step_by(stripe_rows) {
        if resets {
            (estimates, adaptive, was_typical, first_row) = ([(0, false); 1024], USUAL, false, top);
        }
        let mut coder = Coder::new();
        for y in top..rows.len().min(top + stripe_rows) {
            for &(_, left, up) in moves.iter().filter(|(row, ..)| *row == y) {
                out.extend([&[0xFF, 6], &((y - top) as u32).to_be_bytes()[..], &[left as u8, up]].concat());
                adaptive = if (left, up) == (0, 0) { USUAL } else { (-isize::from(left), -isize::from(up)) };
            }
            let at = |x: usize, (right, down): (isize, isize)| {
                let y = y.checked_add_signed(down).filter(|&y| y >= first_row);
                y.and_then(|y| rows[y].get(x.checked_add_signed(right)?)) == Some(&true)
            };
            if typical_prediction {
                let is_typical = (0..rows[y].len()).all(|x| rows[y][x] == at(x, (0, -1)));
                coder.encode(&mut estimates[if two_rows { 0x195 } else { 0xE5 }], is_typical == was_typical);
                was_typical = is_typical;
                if is_typical {
                    continue;
                }
            }
            let template = if two_rows {
                [(-3, -1), (-2, -1), (-1, -1), (0, -1), (1, -1), adaptive, (-4, 0), (-3, 0), (-2, 0), (-1, 0)]
            } else {
                [(-1, -2), (0, -2), (1, -2), (-2, -1), (-1, -1), (0, -1), (1, -1), adaptive, (-2, 0), (-1, 0)]
            };
            for (x, &pixel) in rows[y].iter().enumerate() {
                let context = template.iter().fold(0, |context, &place| context << 1 | usize::from(at(x, place)));
                coder.encode(&mut estimates[context], pixel);
            }
        }
        out.extend(coder.finish());
        out.extend([0xFF, if resets { 3 } else { 2 }]);
    }
    out
}
